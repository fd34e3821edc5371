//! Raises the lower bound by unsatisfiable cores: OLL with stratification, shrinking and hardening, level by level.

mod softs;

use std::sync::Arc;

use self::softs::Softs;
use super::contract::{AnyEngine, Strategy, offer};
use super::pool::{Goal, Pool};
use crate::solver::cdcl::Cdcl;
use crate::solver::config::Config;
use crate::solver::engine::Checked;
use crate::solver::lit::{Key, Lit};
use crate::solver::outcome::Statistics;
use crate::solver::problem::{Model, Problem};

use crate::solver::search::{Search, Status};

/// A core from which assumptions are dropped one by one.
struct Shrinking {
    /// The first `needed` have been tried, and the next is being tried.
    core: Vec<Lit>,
    needed: usize,
    /// The work at which this attempt is given up.
    deadline: u64,
}

pub struct Cores {
    engine: Box<Checked<Cdcl>>,
    /// The levels before this one are at their optimum.
    level: usize,
    lower: Vec<i64>,
    softs: Softs,
    /// The least weight of the stratum.
    stratum: i64,
    /// The gap between the bounds when softs were last hardened.
    hardened_gap: i64,
    assumptions: Vec<Lit>,
    shrinking: Option<Shrinking>,
    /// The work that shrinking may still take.
    shrink_credit: f64,
    count: u64,
    seen_clauses: usize,
    /// The costs of the answer whose signs it decides by.
    followed: Vec<i64>,
}

impl Cores {
    /// With `is_exact` the engine can go on to enumerate.
    pub fn new(problem: &Arc<Problem>, config: &Config, is_exact: bool) -> Self {
        let mut engine = Checked::cdcl(problem, None, config);
        engine.search.settle();
        let mut cores = Self {
            softs: Softs::new(&problem.objective, 0, &mut engine.search, is_exact),
            engine,
            level: 0,
            lower: problem.objective.offsets.clone(),
            stratum: i64::MAX,
            hardened_gap: i64::MAX,
            assumptions: Vec::new(),
            shrinking: None,
            shrink_credit: 0.0,
            count: 0,
            seen_clauses: 0,
            followed: Vec::new(),
        };
        cores.next_round();
        cores
    }

    /// After a model: relaxes the cores that were found or, without any, takes in lighter softs.
    fn next_round(&mut self) {
        let search = &mut self.engine.search;
        self.softs.harden(i64::MAX, search);
        if self.softs.has_pending() && self.stratum < i64::MAX {
            self.softs.relax(search);
        } else if let Some(weight) = self.softs.heaviest_below(self.stratum) {
            // The higher levels are mostly constraints that the optimum keeps, so one search for all beats one for each weight.
            let power = if self.level + 1 < self.lower.len() {
                3
            } else {
                1
            };
            self.stratum =
                (weight as f64 / self.engine.config.tuning.stratum_ratio.powi(power)) as i64 + 1;
            self.stratum = self.stratum.min(weight);
        }
        self.assume_stratum();
    }

    fn assume_stratum(&mut self) {
        self.assumptions = self.softs.assumptions(self.stratum);
        self.engine.search.assume(&self.assumptions);
    }

    /// Tells the lower bound, hardens by the limit, and leaves a level whose bounds have met. Returns the gain.
    fn meet_pool(&mut self, pool: &Pool) -> f64 {
        let mut gain = 0.0;
        loop {
            self.lower[self.level] = self.softs.lower;
            gain += pool.raise_lower(&self.lower);
            let limit = pool
                .bounds()
                .limit
                .clone()
                .filter(|limit| limit[..self.level] == self.lower[..self.level]);
            let gap = limit.map_or(i64::MAX, |limit| limit[self.level] - self.softs.lower);
            // Hardening passes over all softs, so it waits until the gap has shrunk by a good part.
            if pool.bounds().is_exhausted
                || self.engine.config.halt.is_raised()
                || gap > 0 && gap >= self.hardened_gap - self.hardened_gap / 8
            {
                return gain;
            }
            let search = &mut self.engine.search;
            self.hardened_gap = gap;
            if gap == 0 {
                self.softs.relax(search);
            }
            self.softs.harden(gap, search);
            if gap > 0 {
                self.assumptions.retain(|&lit| self.softs.weight(!lit) > 0);
                search.assume(&self.assumptions);
            } else if self.level + 1 < self.lower.len()
                && self.softs.lower == self.lower[self.level]
            {
                self.level += 1;
                self.softs = Softs::new(
                    &self.engine.problem.objective,
                    self.level,
                    search,
                    pool.goal == Goal::LowerBound,
                );
                (self.stratum, self.hardened_gap) = (i64::MAX, i64::MAX);
                self.next_round();
            } else if self.softs.lower == self.lower[self.level] {
                self.assume_stratum();
                return gain;
            }
        }
    }

    /// A model for one level would leave the lower ones to chance, so it takes the signs of the best answer.
    /// With one level that only slows the proof.
    fn follow_best(&mut self, pool: &Pool) {
        let is_news = |best: &Arc<Model>| best.costs.len() > 1 && best.costs != self.followed;
        if let Some(best) = pool.best().filter(is_news) {
            self.followed.clone_from(&best.costs);
            let search = &mut self.engine.search;
            search.charge(best.values.len() as u64 / 8);
            search.adopt_phases(&best.values, true);
        }
    }

    /// Tries `core` without its literal at `needed`, if that is worth it. Otherwise pays for it.
    fn shrink(&mut self, core: Vec<Lit>, needed: usize) {
        if core.len() > 2 && needed < core.len() && self.shrink_credit > 0.0 {
            self.engine
                .search
                .assume(&[&core[..needed], &core[needed + 1..]].concat());
            let allowed = (self.shrink_credit / (core.len() - needed) as f64) as u64;
            let deadline = self.engine.work() + allowed.max(self.engine.config.tuning.shrink_work);
            self.shrinking = Some(Shrinking {
                core,
                needed,
                deadline,
            });
            return;
        }
        self.count += 1;
        let costly: Vec<_> = core.iter().map(|&lit| !lit).collect();
        self.softs.pay(&costly);
        // The assumptions before the core's first literal keep their places, so that they need not be propagated again.
        // Those between its literals were just found to be harmless, so they move behind the ones that are still untried.
        let mut members = core;
        members.sort_unstable();
        let is_member = |lit: &Lit| members.binary_search(lit).is_ok();
        let first = self.assumptions.iter().position(is_member).unwrap_or(0);
        let end = self
            .assumptions
            .iter()
            .rposition(is_member)
            .map_or(first, |last| last + 1);
        let passed: Vec<_> = self.assumptions.drain(first..end).collect();
        self.assumptions.extend(
            passed
                .into_iter()
                .filter(|lit| !is_member(lit) || self.softs.weight(!*lit) >= self.stratum),
        );
        self.engine.search.charge(self.assumptions.len() as u64 / 2);
        self.engine.search.assume(&self.assumptions);
    }

    fn step(&mut self, pool: &Pool, work_limit: u64) -> bool {
        let (before, shrinking) = (self.engine.work(), self.shrinking.take());
        let status = self.engine.solve(
            shrinking
                .as_ref()
                .map_or(work_limit, |attempt| attempt.deadline.min(work_limit)),
        );
        let spent = (self.engine.work() - before) as f64;
        self.shrink_credit += if shrinking.is_some() {
            -spent
        } else {
            spent * self.engine.config.tuning.shrink_effort
        };
        let is_accepted = status == Status::Model && offer(&mut self.engine, pool);
        match (status, shrinking) {
            (Status::Exhausted, _) => pool.exhaust(),
            (Status::Model, None) => self.next_round(),
            (Status::Paused, None) => {}
            (Status::Core(core), None) => {
                let var_count = self.engine.problem.var_count();
                pool.note_core(
                    core.iter()
                        .filter(|lit| lit.var().index() < var_count)
                        .map(|&lit| !lit)
                        .collect(),
                );
                let mut core = core;
                // The lightest literals limit the gain, so they are the first to be dropped.
                core.sort_by_key(|&lit| self.softs.weight(!lit));
                self.shrink(core, 0);
            }
            (
                Status::Core(mut smaller),
                Some(Shrinking {
                    mut core, needed, ..
                }),
            ) => {
                smaller.sort_unstable();
                let stays = |lit: &Lit| smaller.binary_search(lit).is_ok();
                let needed = core[..needed].iter().filter(|lit| stays(lit)).count();
                core.retain(stays);
                self.shrink(core, needed);
            }
            (Status::Paused, Some(attempt)) if self.engine.work() < attempt.deadline => {
                self.shrinking = Some(attempt)
            }
            (_, Some(attempt)) => self.shrink(attempt.core, attempt.needed + 1),
        }
        is_accepted
    }
}

impl Strategy for Cores {
    fn run(&mut self, pool: &Pool, work: u64) -> f64 {
        pool.exchange(&mut self.engine.search, &mut self.seen_clauses);
        self.follow_best(pool);
        let (work_limit, mut gain) = (self.engine.work() + work, 0.0);
        loop {
            if self.shrinking.is_none() {
                gain += self.meet_pool(pool);
            }
            if pool.is_finished()
                || self.engine.work() >= work_limit
                || self.engine.config.halt.is_raised()
            {
                return gain;
            }
            self.engine.search.charge(1);
            gain += f64::from(self.step(pool, work_limit + 1));
        }
    }

    fn statistics(&self) -> Statistics {
        Statistics {
            cores: self.count,
            ..self.engine.search.statistics()
        }
    }

    /// All softs are hardened by now, so that only models at the lower bound are left.
    fn winner(&mut self, pool: &Pool) -> Option<&mut AnyEngine> {
        if pool.goal != Goal::LowerBound {
            return None;
        }
        self.meet_pool(pool);
        self.engine.search.assume(&[]);
        self.engine.search.settle();
        Some(&mut *self.engine)
    }
}
