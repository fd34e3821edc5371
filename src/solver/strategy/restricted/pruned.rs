//! Search without the choices that cost most above their cheapest sibling, such as the long edges of a tour.
//!
//! Each round allows a few more than the last, and always those of the best answer.

use std::sync::Arc;

use super::subsearch::{Solver, Subsearch};
use crate::solver::config::Config;
use crate::solver::outcome::Statistics;
use crate::solver::problem::Problem;
use crate::solver::propagate::Propagation;
use crate::solver::strategy::contract::Strategy;
use crate::solver::strategy::pool::Pool;

/// The factor by which a round widens the last.
const WIDENING: f64 = 1.2;
/// What a stall leaves of its weight until it next finds an answer, and the least that stalls leave.
const DISTRUST: f64 = 0.6;
const LEAST_TRUST: f64 = 0.03;
/// With more than this share allowed, the problem is hardly smaller, and the rounds begin again with more patience.
const WIDEST: f64 = 0.75;

pub struct Pruned<'a> {
    problem: Arc<Problem>,
    config: Config,
    solver: Solver<'a>,
    search: Option<Subsearch<'a>>,
    /// The choices that are allowed for each one that an answer makes.
    width: f64,
    /// Those widths up to this have no better answer.
    narrowest: f64,
    patience: u64,
    /// 0 when no round is left.
    trust: f64,
    /// Of the rounds that have ended.
    past: Statistics,
}

impl<'a> Pruned<'a> {
    pub fn new(problem: &Arc<Problem>, solver: Solver<'a>, config: &Config) -> Self {
        Self {
            problem: Arc::clone(problem),
            config: config.clone(),
            solver,
            search: None,
            width: config.tuning.prune_width,
            narrowest: config.tuning.prune_width,
            patience: config.tuning.stall_work,
            trust: 1.0,
            past: Statistics::default(),
        }
    }

    fn begin(&mut self, pool: &Pool) -> Option<Subsearch<'a>> {
        let (best, choices) = (pool.best()?, &self.problem.objective.choices);
        self.past.work += 1 + choices.len() as u64;
        let made = choices
            .iter()
            .filter(|&&lit| best.values.holds(lit))
            .count()
            .max(1) as f64;
        let is_too_wide = |width: f64| width * made > WIDEST * choices.len() as f64;
        if is_too_wide(self.width) {
            (self.width, self.patience) = (self.narrowest, 2 * self.patience);
            if is_too_wide(self.width) {
                self.trust = 0.0;
            }
            return None;
        }
        let mut host = Propagation::new(&self.problem, &self.config.tuning, &self.config.halt);
        host.settle();
        let dear = choices[(self.width * made) as usize..].iter();
        host.retrace(
            dear.filter(|&&lit| !best.values.holds(lit))
                .map(|&lit| !lit)
                .collect(),
        );
        self.past.work += host.work + self.problem.var_count() as u64;
        let (seed, tuning) = (self.past.work, &self.config.tuning);
        (!host.halt.is_raised()).then(|| {
            Subsearch::new(
                &self.problem,
                &mut host,
                &[],
                &self.solver,
                seed,
                pool,
                tuning,
            )
        })
    }
}

impl Strategy for Pruned<'_> {
    fn run(&mut self, pool: &Pool, work: u64) -> f64 {
        let Some(mut search) = self.search.take().or_else(|| self.begin(pool)) else {
            return 0.0;
        };
        let gain = search.run(pool, work);
        if gain > 0.0 {
            self.trust = 1.0;
        }
        if search.is_exhausted() || search.has_stalled(self.patience) {
            self.past += search.statistics();
            self.width *= WIDENING;
            if search.is_exhausted() {
                self.narrowest = self.width;
            } else {
                self.trust = LEAST_TRUST.max(self.trust * DISTRUST);
            }
        } else {
            self.search = Some(search);
        }
        gain
    }

    fn statistics(&self) -> Statistics {
        let mut all = self.past;
        self.search
            .iter()
            .for_each(|search| all += search.statistics());
        all
    }

    fn weight(&self) -> f64 {
        self.trust
    }
}
