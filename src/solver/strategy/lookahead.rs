//! DPLL as a strategy. Under costs it goes on from each model with a lower bound.

use std::sync::Arc;

use super::contract::{AnyEngine, Strategy, offer};
use super::pool::{Goal, Pool};
use crate::solver::config::Config;
use crate::solver::dpll::Dpll;
use crate::solver::engine::Checked;
use crate::solver::heuristic::Guidance;
use crate::solver::outcome::Statistics;
use crate::solver::problem::Problem;
use crate::solver::search::Status;

pub struct LookaheadSearch {
    engine: Box<AnyEngine>,
    limit: Option<Vec<i64>>,
    has_won: bool,
}

impl LookaheadSearch {
    pub fn new(problem: &Arc<Problem>, guidance: Option<Guidance>, config: &Config) -> Self {
        let search = Dpll::new(problem, guidance, config);
        Self {
            engine: Checked::new(search, problem, config),
            limit: None,
            has_won: false,
        }
    }
}

impl Strategy for LookaheadSearch {
    fn run(&mut self, pool: &Pool, work: u64) -> f64 {
        let limit = pool.bounds().limit.clone();
        if let Some(bound) = limit.filter(|limit| self.limit.as_ref() != Some(limit)) {
            self.engine.search.set_bound(&bound);
            self.limit = Some(bound);
        }
        match self.engine.solve(self.engine.work() + work) {
            Status::Model => {
                let is_accepted = offer(&mut self.engine, pool);
                self.has_won = is_accepted && pool.goal == Goal::Model;
                return is_accepted.into();
            }
            Status::Exhausted | Status::Core(_) => pool.exhaust(),
            Status::Paused => {}
        }
        pool.deepen(self.engine.search.fewest_open())
    }

    fn statistics(&self) -> Statistics {
        self.engine.search.statistics()
    }

    fn winner(&mut self, _: &Pool) -> Option<&mut AnyEngine> {
        self.has_won.then_some(&mut *self.engine)
    }
}
