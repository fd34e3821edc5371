//! A linear relaxation, for the bounds and refutations by counting that resolution is slow to find.
//!
//! It is solved once for each level of costs, as soon as the levels above are at their optimum. Loops and other global
//! constraints are left out, which only weakens it.

mod certificate;
mod cliques;
mod linear_program;

use std::sync::Arc;

use self::certificate::Certificate;
use self::cliques::cliques;
use self::linear_program::LinearProgram;
use super::contract::Strategy;
use super::pool::{Goal, Pool};
use crate::solver::config::Config;
use crate::solver::lit::Lit;
use crate::solver::outcome::Statistics;
use crate::solver::problem::{Linear, Problem, Term};
use crate::solver::proof::Proof;
use crate::solver::propagate::Propagation;
use crate::solver::trail::{Embedding, Restriction};

/// Ordering a matrix cannot be interrupted, and each term takes over a hundred bytes on the way, so it must be small.
const MOST_TERMS: usize = 100_000;
/// The work of setting up, for each constraint, and of ordering, for each term.
const SETUP_WORK: u64 = 100;
const ORDERING_WORK: u64 = 30;
/// What a turn counts as in which it only looks at the limit, so that it does not look all the time.
const IDLE_WORK: u64 = 200_000;

/// The constraints that are open at the root.
struct Rows {
    part: Problem,
    embedding: Embedding,
    rows: Vec<Linear>,
}

enum Stage {
    New,
    /// For the next level to be the first that is open.
    Waiting,
    Ready(Box<LinearProgram>),
    /// As `Waiting`, but meanwhile it forbids what the falling limit makes too dear.
    Solved(Certificate),
    Done,
}

pub struct Relaxation {
    problem: Arc<Problem>,
    config: Config,
    rows: Option<Rows>,
    stage: Stage,
    level: usize,
    /// The limit on this level, and the number of literals, when it last forbade any.
    forbidden: (i64, usize),
    work: u64,
}

impl Relaxation {
    /// Clauses and at-most-one constraints alone always have a fractional solution, so without costs it takes a count.
    pub fn can_prove(problem: &Problem, goal: Goal) -> bool {
        let (constraints, linears) = (&problem.constraints, &problem.constraints.linears);
        let counts = linears
            .rows
            .iter()
            .any(|row| row.slack >= 2 * linears.terms[row.end as usize - 1].weight);
        (counts || goal == Goal::Optimum)
            && constraints.implications.total()
                + constraints.clauses.total()
                + linears.terms.len()
                + constraints.var_count
                <= MOST_TERMS
    }

    pub fn setup_work(problem: &Problem) -> u64 {
        SETUP_WORK * (problem.constraints.count() + problem.constraints.linears.terms.len()) as u64
    }

    pub fn new(problem: &Arc<Problem>, config: &Config) -> Self {
        Self {
            problem: Arc::clone(problem),
            config: config.clone(),
            rows: None,
            stage: Stage::New,
            level: 0,
            forbidden: (i64::MAX, 0),
            work: 0,
        }
    }

    fn collect_rows(&mut self) -> Option<Rows> {
        let (tuning, budget) = (&self.config.tuning, self.next_work());
        let mut host = Propagation::new(&self.problem, tuning, &self.config.halt);
        (host.settle() && !host.halt.is_raised()).then_some(())?;
        let paid = host.paid();
        let mut restriction = Restriction::new(&host.assignment);
        let part = restriction.problem(&self.problem, &host, paid, &[Lit::TRUE], tuning);
        let (cliques, work) = cliques(&part.constraints, budget);
        self.work += host.work + restriction.work + work;
        let (mut rows, proof) = (Vec::new(), Proof::new(&part, tuning));
        part.constraints.for_each(&mut |terms, bound| {
            rows.extend((terms.len() > 2).then(|| Linear {
                terms: terms.to_vec(),
                bound,
            }));
        });
        for clique in cliques {
            proof.are_exclusive(&clique);
            rows.push(Linear {
                terms: clique.iter().map(|&lit| (!lit, 1)).collect(),
                bound: clique.len() as i64 - 1,
            });
        }
        Some(Rows {
            embedding: restriction.into_embedding(),
            part,
            rows,
        })
    }

    /// Moves on to the first level that is open. The limits on those above become rows.
    fn advance(&mut self, pool: &Pool) {
        let (Some(Rows { part, rows, .. }), bounds) = (&mut self.rows, pool.bounds()) else {
            return;
        };
        let (limit, first) = (bounds.limit.clone().unwrap_or_default(), self.level);
        while self.level + 1 < limit.len() && limit[self.level] == bounds.lower[self.level] {
            let terms: Vec<_> = costs(part, self.level)
                .iter()
                .map(|&(lit, weight)| (!lit, weight))
                .collect();
            let spare = limit[self.level] - part.objective.offsets[self.level];
            rows.push(Linear {
                bound: terms.iter().map(|term| term.1).sum::<i64>() - spare,
                terms,
            });
            self.level += 1;
        }
        drop(bounds);
        if self.level > first || matches!(self.stage, Stage::Waiting) {
            let size: usize = rows.iter().map(|row| row.terms.len()).sum();
            self.work += ORDERING_WORK * size as u64;
            let program = (size <= MOST_TERMS)
                .then(|| LinearProgram::new(rows, part.var_count()))
                .flatten();
            self.stage = program.map_or(Stage::Done, |program| Stage::Ready(Box::new(program)));
            self.forbidden = (i64::MAX, 0);
        }
    }

    fn solve(&mut self, pool: &Pool) -> f64 {
        let (Some(Rows { part, rows, .. }), Stage::Ready(program)) = (&self.rows, &self.stage)
        else {
            return 0.0;
        };
        let costs = if pool.goal == Goal::Optimum {
            costs(part, self.level)
        } else {
            Vec::new()
        };
        let (multipliers, work) = program.solve(&costs, &self.config.halt);
        self.work += work;
        if Certificate::new(rows, &multipliers, &[], part.var_count()).bound() > 0 {
            pool.exhaust();
        }
        if pool.goal != Goal::Optimum {
            self.stage = Stage::Done;
            return 0.0;
        }
        let certificate = Certificate::new(rows, &multipliers, &costs, part.var_count());
        let mut lower = pool.bounds().lower[..self.level].to_vec();
        lower.extend(&part.objective.offsets[self.level..]);
        lower[self.level] += certificate.bound();
        self.stage = Stage::Solved(certificate);
        pool.raise_lower(&lower)
    }

    fn forbid(&mut self, pool: &Pool) {
        let (
            Some(Rows {
                part, embedding, ..
            }),
            Stage::Solved(certificate),
        ) = (&self.rows, &self.stage)
        else {
            return;
        };
        let limit = pool
            .bounds()
            .limit
            .as_ref()
            .map_or(i64::MAX, |limit| limit[self.level]);
        if limit < self.forbidden.0 {
            self.work += part.var_count() as u64;
            let dear: Vec<_> = certificate
                .too_dear(limit - part.objective.offsets[self.level])
                .collect();
            if dear.len() > self.forbidden.1 {
                pool.share(dear.iter().map(|&lit| vec![!embedding.lit(lit)]));
            }
            self.forbidden = (limit, dear.len());
        }
    }
}

fn costs(problem: &Problem, level: usize) -> Vec<Term> {
    problem
        .objective
        .levels
        .get(level)
        .iter()
        .map(|cost| (cost.lit, cost.weight))
        .collect()
}

impl Strategy for Relaxation {
    fn run(&mut self, pool: &Pool, _: u64) -> f64 {
        self.work += 1;
        if let Stage::New = self.stage {
            self.rows = self.collect_rows();
            self.stage = if self.rows.is_some() {
                Stage::Waiting
            } else {
                Stage::Done
            };
        }
        let is_paid_for = matches!(self.stage, Stage::Ready(_));
        self.advance(pool);
        let gain = if is_paid_for { self.solve(pool) } else { 0.0 };
        self.forbid(pool);
        if let Stage::Done = self.stage {
            self.rows = None;
        }
        gain
    }

    fn statistics(&self) -> Statistics {
        Statistics {
            work: self.work,
            ..Statistics::default()
        }
    }

    fn weight(&self) -> f64 {
        (!matches!(self.stage, Stage::Done)).into()
    }

    fn next_work(&self) -> u64 {
        match &self.stage {
            Stage::New => Self::setup_work(&self.problem),
            Stage::Ready(program) => program.expected_work(),
            _ => IDLE_WORK,
        }
    }
}
