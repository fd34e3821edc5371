//! Conflict-driven search for a model, and then for ever cheaper ones.
//!
//! While answers come easily it tries a bound some way below the limit, behind a
//! guard, and doubles that step each time.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::contract::{AnyEngine, Strategy, offer};
use super::pool::{Goal, Pool};
use super::rounds::Rounds;
use super::walker::Walker;
use crate::solver::cdcl::Cdcl;

use crate::solver::engine::Checked;

use crate::solver::lit::Lit;
use crate::solver::observations::Observations;
use crate::solver::options::Neighbourhood;
use crate::solver::outcome::Statistics;
use crate::solver::problem::ClauseSink;

use crate::solver::search::{Search, Status};

struct Trial {
    guard: Lit,
    level: usize,
    bound: Vec<i64>,
}

pub struct BranchAndBound {
    engine: Box<Checked<Cdcl>>,
    walker: Option<Walker>,
    limit: Option<Vec<i64>>,
    trial: Option<Trial>,
    /// How far below the limit the next trial aims, by level. With 0 there is none.
    steps: Vec<i64>,
    /// The conflicts at the last change of bound.
    conflicts: u64,
    rounds: Rounds,
    seen_clauses: usize,
    has_won: bool,
    /// What the engine had counted before this call.
    before: Statistics,
}

impl BranchAndBound {
    /// A general `engine` is under the call's assumptions, and had counted `before` when the call began.
    pub fn new(
        engine: Box<Checked<Cdcl>>,
        before: Statistics,
        known: &BTreeMap<String, Neighbourhood>,
    ) -> Self {
        let (problem, start) = (&Arc::clone(&engine.problem), engine.search.statistics());
        Self {
            walker: Walker::new(problem, &engine.config, before.work)
                .filter(|_| !problem.atoms.is_empty()),
            rounds: Rounds::new(&engine, known),
            engine,
            limit: None,
            trial: None,
            steps: vec![0; problem.objective.offsets.len()],
            conflicts: start.conflicts,
            seen_clauses: 0,
            has_won: false,
            before,
        }
    }

    fn follow_pool(&mut self, pool: &Pool) {
        let limit = pool.bounds().limit.clone();
        let limit = limit.filter(|limit| self.limit.as_ref() != Some(limit));
        if let Some(limit) = &limit {
            self.engine.search.set_bound(limit);
            self.limit = Some(limit.clone());
            self.next_trial(pool);
        }
        if let Some(best) = pool.best() {
            self.walker = None;
            self.rounds.steer(&mut self.engine, &best, limit.is_some());
        }
    }

    /// Ends the trial, and begins one on the first level that has a step.
    fn next_trial(&mut self, pool: &Pool) {
        let search = &mut self.engine.search;
        self.conflicts = search.statistics().conflicts;
        if let Some(trial) = self.trial.take() {
            search.assume(&[]);
            search.add_clause(&[!trial.guard]);
        }
        let (objective, lower) = (&self.engine.problem.objective, pool.bounds().lower.clone());
        let Some(limit) = &self.limit else {
            return;
        };
        for level in 0..limit.len() {
            let least = if lower[..level] == limit[..level] {
                lower[level]
            } else {
                objective.offsets[level]
            };
            let step = self.steps[level].min((limit[level] - least + 1) / 2);
            if step > 0 {
                let mut bound = limit[..=level].to_vec();
                bound[level] -= step;
                let (guard, bound) = (
                    search.new_lit(),
                    objective.complete_bound(&bound).unwrap_or_default(),
                );
                search.set_trial_bound(guard, &bound);
                search.assume(&[guard]);
                self.trial = Some(Trial {
                    guard,
                    level,
                    bound,
                });
                return;
            }
        }
    }

    fn is_easy(&self) -> bool {
        self.engine.search.statistics().conflicts
            < self.conflicts + self.engine.config.tuning.step_conflicts
    }

    fn on_model(&mut self, pool: &Pool) -> bool {
        let is_easy = self.is_easy();
        match &self.trial {
            Some(trial) => {
                self.steps[trial.level] =
                    self.steps[trial.level].saturating_mul(2).min(i64::MAX / 4)
            }
            None if is_easy => self.steps.fill(1),
            None => {}
        }
        let before = pool.best();
        let is_accepted = offer(&mut self.engine, pool);
        if let Some((new, old)) = pool.best().zip(before).filter(|_| is_accepted) {
            self.rounds
                .on_gain(&new.costs, &old.costs, self.engine.work());
        }
        self.has_won = is_accepted && pool.goal == Goal::Model;
        is_accepted
    }

    fn give_up_trial(&mut self, pool: &Pool) {
        self.trial
            .iter()
            .for_each(|trial| self.steps[trial.level] /= 8);
        self.next_trial(pool);
    }
}

impl Strategy for BranchAndBound {
    fn run(&mut self, pool: &Pool, work: u64) -> f64 {
        pool.exchange(&mut self.engine.search, &mut self.seen_clauses);
        self.follow_pool(pool);
        let engine = &mut *self.engine;
        self.walker = self.walker.take().and_then(|walker| {
            walker.take_turn(&mut engine.search, &engine.problem, &engine.config)
        });
        match engine.solve(engine.work() + work) {
            Status::Model => return self.on_model(pool).into(),
            Status::Exhausted if engine.search.is_general() => pool.refute(Vec::new()),
            Status::Core(core) if engine.search.is_general() => pool.refute(core),
            Status::Exhausted => pool.exhaust(),
            Status::Core(_) => {
                if let Some(Trial { level, bound, .. }) = &self.trial {
                    let mut lower = [
                        &bound[..=*level],
                        &engine.problem.objective.offsets[level + 1..],
                    ]
                    .concat();
                    lower[*level] += 1;
                    pool.raise_lower(&lower);
                }
                self.give_up_trial(pool);
            }
            Status::Paused if self.trial.is_some() && !self.is_easy() => self.give_up_trial(pool),
            Status::Paused => {}
        }
        pool.deepen(self.engine.search.fewest_open())
    }

    fn observe(&self, observations: &mut Observations) {
        self.engine.search.observe(observations);
        self.rounds
            .branchings
            .observe(&mut observations.neighbourhoods);
    }

    fn statistics(&self) -> Statistics {
        self.engine.search.statistics().since(self.before)
    }

    fn winner(&mut self, _: &Pool) -> Option<&mut AnyEngine> {
        self.has_won.then_some(&mut *self.engine)
    }

    fn into_engine(self: Box<Self>) -> Option<Box<Checked<Cdcl>>> {
        Some(self.engine)
    }
}
