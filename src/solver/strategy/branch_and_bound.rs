//! Conflict-driven search for a model, and then for ever cheaper ones.
//!
//! It decides as the best answer does. While answers come easily it tries a bound some way below the limit, behind a
//! guard, and doubles that step each time.

use std::sync::Arc;

use super::contract::{AnyEngine, Strategy, offer};
use super::pool::{Goal, Pool};
use super::walker::Walker;
use crate::solver::cdcl::{Cdcl, Config};
use crate::solver::engine::Checked;
use crate::solver::heuristic::Guidance;
use crate::solver::lit::Lit;
use crate::solver::observations::Observations;
use crate::solver::outcome::Statistics;
use crate::solver::problem::{ClauseSink, Problem};
use crate::solver::propagate::Level;
use crate::solver::search::{Search, Status};

/// The largest share of the best answer that a round leaves to activity.
const MOST_FREED: f64 = 0.2;

struct Trial {
    guard: Lit,
    tier: usize,
    bound: Vec<i64>,
}

pub struct BranchAndBound<'a> {
    engine: Box<Checked<Cdcl<'a>>>,
    walker: Option<Walker>,
    limit: Option<Vec<i64>>,
    trial: Option<Trial>,
    /// How far below the limit the next trial aims, by tier. With 0 there is none.
    steps: Vec<i64>,
    /// The conflicts at the last change of bound.
    conflicts: u64,
    /// The rounds since the last answer, and the work at which this one ends.
    rounds: u64,
    round_end: u64,
    random: fastrand::Rng,
    seen_clauses: usize,
    has_won: bool,
}

impl<'a> BranchAndBound<'a> {
    pub fn new(problem: &Arc<Problem>, guidance: Option<Guidance<'a>>, config: &Config) -> Self {
        Self {
            walker: Walker::new(problem, config).filter(|_| !problem.atoms.is_empty()),
            engine: Checked::new(Cdcl::new(problem, guidance, config), problem, config),
            limit: None,
            trial: None,
            steps: vec![0; problem.objective.offsets.len()],
            conflicts: 0,
            rounds: 0,
            round_end: 0,
            random: fastrand::Rng::with_seed(config.seed),
            seen_clauses: 0,
            has_won: false,
        }
    }

    fn follow_pool(&mut self, pool: &Pool) {
        let Some(limit) = pool
            .bounds()
            .limit
            .clone()
            .filter(|limit| self.limit.as_ref() != Some(limit))
        else {
            return;
        };
        let search = &mut self.engine.search;
        search.backtrack(Level::ROOT);
        search.set_bound(&limit);
        if let Some(best) = pool.best() {
            self.walker = None;
            search.phases().adopt(&best.values);
            search.phases().followed = best.values.len();
        }
        self.limit = Some(limit);
        self.aim(pool);
        self.round_end = 0;
    }

    /// Rounds take turns. In the odd ones, most guesses of the best answer are decided first. In the second, only its
    /// signs are followed. The other even ones leave it behind, and grow, since the best answer may be a dead end.
    fn begin_round(&mut self, pool: &Pool) {
        let (engine, best) = (&mut *self.engine, pool.best());
        let Some(best) =
            best.filter(|_| engine.work() >= self.round_end && !engine.problem.guesses.is_empty())
        else {
            return;
        };
        self.rounds = if self.round_end == 0 {
            1
        } else {
            self.rounds + 1
        };
        let is_free = self.rounds > 2 && self.rounds.is_multiple_of(2);
        let length = engine
            .config
            .tuning
            .bb_round
            .max(50 * best.values.len() as u64);
        self.round_end = engine.work() + length * if is_free { self.rounds } else { 1 };
        let guesses = engine
            .problem
            .guesses
            .iter()
            .map(|atom| engine.problem.lit(atom.positive()));
        let share = if self.rounds % 2 == 1 {
            1.0 - MOST_FREED * self.random.f64()
        } else {
            0.0
        };
        let kept = guesses.filter(|&lit| best.values.holds(lit) && self.random.f64() < share);
        engine.search.prefer(kept.map(Lit::var).collect());
        let phases = engine.search.phases();
        phases.adopt(if is_free {
            &engine.problem.phases
        } else {
            &best.values
        });
        phases.followed = if is_free { 0 } else { best.values.len() };
    }

    /// Ends the trial, and begins one on the first tier that has a step.
    fn aim(&mut self, pool: &Pool) {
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
        for tier in 0..limit.len() {
            let least = if lower[..tier] == limit[..tier] {
                lower[tier]
            } else {
                objective.offsets[tier]
            };
            let step = self.steps[tier].min((limit[tier] - least + 1) / 2);
            if step > 0 {
                let mut bound = limit[..=tier].to_vec();
                bound[tier] -= step;
                let (guard, bound) = (
                    search.new_lit(),
                    objective.complete_bound(&bound).unwrap_or_default(),
                );
                search.state_mut().set_trial_bound(guard, &bound);
                search.assume(&[guard]);
                self.trial = Some(Trial { guard, tier, bound });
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
                self.steps[trial.tier] = self.steps[trial.tier].saturating_mul(2).min(i64::MAX / 4)
            }
            None if is_easy => self.steps.fill(1),
            None => {}
        }
        let is_accepted = offer(&mut self.engine, pool);
        self.has_won = is_accepted && pool.goal == Goal::Model;
        is_accepted
    }

    fn give_up_trial(&mut self, pool: &Pool) {
        self.trial
            .iter()
            .for_each(|trial| self.steps[trial.tier] /= 8);
        self.aim(pool);
    }
}

impl<'a> Strategy<'a> for BranchAndBound<'a> {
    fn run(&mut self, pool: &Pool, work: u64) -> f64 {
        pool.exchange(&mut self.engine.search, &mut self.seen_clauses);
        self.follow_pool(pool);
        self.begin_round(pool);
        let engine = &mut *self.engine;
        self.walker = self.walker.take().and_then(|walker| {
            walker.take_turn(&mut engine.search, &engine.problem, &engine.config)
        });
        match engine.solve(engine.work() + work) {
            Status::Model => return self.on_model(pool).into(),
            Status::Exhausted => pool.exhaust(),
            Status::Core(_) => {
                if let Some(Trial { tier, bound, .. }) = &self.trial {
                    let mut lower = [
                        &bound[..=*tier],
                        &engine.problem.objective.offsets[tier + 1..],
                    ]
                    .concat();
                    lower[*tier] += 1;
                    pool.raise_lower(&lower);
                }
                self.give_up_trial(pool);
            }
            Status::Paused if self.trial.is_some() && !self.is_easy() => self.give_up_trial(pool),
            Status::Paused => {}
        }
        pool.deepen(self.engine.search.state().fewest_open)
    }

    fn observe(&self, observations: &mut Observations) {
        self.engine.search.observe(observations);
    }

    fn statistics(&self) -> Statistics {
        self.engine.search.statistics()
    }

    fn into_engine(self: Box<Self>, _: &Pool) -> Option<AnyEngine<'a>> {
        self.has_won.then_some(self.engine)
    }
}
