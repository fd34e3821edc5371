//! A whole search, with all its strategies, on what a partial assignment leaves of the problem.

use std::sync::Arc;

use crate::solver::lit::Lit;
use crate::solver::options::Tuning;
use crate::solver::outcome::Statistics;
use crate::solver::problem::{Model, Problem};
use crate::solver::propagate::Propagation;
use crate::solver::strategy::contract::Strategy;
use crate::solver::strategy::pool::{Goal, Pool};
use crate::solver::trail::{Embedding, Restriction};

/// Until it has an answer to improve on, a search stalls this many times later.
const FIRST_ANSWER_PATIENCE: u64 = 30;

/// Makes the search for a smaller problem, from a seed.
pub type Solver<'a> = Box<dyn Fn(&Arc<Problem>, u64) -> Box<dyn Strategy + 'a> + Send + 'a>;

pub struct Subsearch<'a> {
    problem: Arc<Problem>,
    embedding: Embedding,
    pool: Pool,
    strategy: Box<dyn Strategy + 'a>,
    /// The work of everything but the strategy.
    overhead: u64,
    last_gain: u64,
    /// The best answers that it has given to the outer pool.
    pub answers: u64,
}

impl<'a> Subsearch<'a> {
    /// `host` holds the assignment, at a fixpoint. The `guards` are false in every model outside.
    pub fn new(
        whole: &Problem,
        host: &mut Propagation,
        guards: &[Lit],
        solver: &Solver<'a>,
        seed: u64,
        outer: &Pool,
        tuning: &Tuning,
    ) -> Self {
        let paid = host.paid();
        let mut restriction = Restriction::new(&host.assignment);
        let problem = Arc::new(restriction.problem_with_atoms(whole, host, paid, tuning));
        let overhead = restriction.work;
        let mut embedding = restriction.into_embedding();
        guards.iter().for_each(|&guard| embedding.fixed.set(!guard));
        let mut pool = Pool::new(outer.goal, &problem.objective, None);
        pool.records_decisions = outer.records_decisions;
        Self {
            strategy: solver(&problem, seed),
            problem,
            embedding,
            pool,
            overhead,
            last_gain: 0,
            answers: 0,
        }
    }

    /// Takes over a lower limit, and the answer behind it if that is one of the smaller problem too.
    fn follow(&mut self, outer: &Pool) {
        let (limit, own) = (
            outer.bounds().limit.clone(),
            self.pool.bounds().limit.clone(),
        );
        let Some(limit) = limit.filter(|limit| own.is_none_or(|own| *limit < own)) else {
            return;
        };
        self.overhead += (self.embedding.fixed.len() + self.problem.constraints.count()) as u64;
        let part = outer
            .best()
            .and_then(|best| self.embedding.part_of(&best.values));
        if let Some(values) = part.filter(|values| self.problem.constraints.hold_in(values)) {
            self.pool.offer(Model::new(&self.problem, values));
            self.pool.bounds().unreported.clear();
        }
        self.pool.bounds().tighten(limit);
    }

    /// As [`Strategy::run`].
    pub fn run(&mut self, outer: &Pool, work: u64) -> f64 {
        self.follow(outer);
        self.overhead += 1;
        if self.is_exhausted() {
            return 0.0;
        }
        let gain = self.strategy.run(&self.pool, work);
        let Some(found) = std::mem::take(&mut self.pool.bounds().unreported).pop() else {
            // Its lower bounds are no gain for the whole search, but until the first answer its depth is.
            return if outer.best().is_none() && outer.goal == Goal::Model {
                gain
            } else {
                0.0
            };
        };
        self.overhead += self.embedding.fixed.len() as u64 / 4;
        let is_accepted = outer.offer(Model {
            values: self.embedding.extend(&found.values),
            costs: found.costs.clone(),
            decisions: found
                .decisions
                .iter()
                .map(|&lit| self.embedding.lit(lit))
                .collect(),
        });
        if is_accepted {
            (self.answers, self.last_gain) = (self.answers + 1, self.statistics().work);
        }
        is_accepted.into()
    }

    /// Whether the smaller problem has no answer that the outer pool would take.
    pub fn is_exhausted(&self) -> bool {
        self.pool.bounds().is_exhausted
    }

    /// Whether it has no answer at any costs.
    pub fn is_refuted(&self) -> bool {
        self.is_exhausted() && self.pool.bounds().limit.is_none()
    }

    /// Whether it has gained nothing for `patience`, nor for as long as its gains took.
    pub fn has_stalled(&self, patience: u64) -> bool {
        let factor = if self.pool.best().is_some() {
            1
        } else {
            FIRST_ANSWER_PATIENCE
        };
        self.strategy.statistics().work > 2 * self.last_gain + patience * factor
    }

    pub fn statistics(&self) -> Statistics {
        let own = self.strategy.statistics();
        Statistics {
            cores: 0,
            work: own.work + self.overhead,
            ..own
        }
    }
}
