//! Picks the next decision. `#heuristic` statements come before advice, and advice before activity and saved phases.

use super::order::Order;
use super::phases::Phases;
use crate::solver::advice::Insistence;
use crate::solver::heuristic::Directives;
use crate::solver::heuristic::Guidance;
use crate::solver::lit::{Key, Lit, Var};
use crate::solver::options::Tuning;
use crate::solver::problem::Problem;
use crate::solver::propagate::{Level, Propagation};

/// Advice that may fade starts with the activity of between one and two times this many conflicts.
const ADVICE_HEAD_START: f64 = 10.0;

/// A tier holds a `#heuristic` level above these bits, and the rank of the advice in them.
const ADVICE_BITS: u32 = 16;
const ADVICE_MASK: i32 = (1 << ADVICE_BITS) - 1;

pub struct Decider<'a> {
    pub order: Order,
    pub phases: Phases,
    directives: Option<Directives>,
    guidance: Option<Guidance<'a>>,
    random: fastrand::Rng,
    preferred: Vec<Var>,
    pub advised: u64,
}

impl<'a> Decider<'a> {
    pub fn new(
        state: &Propagation,
        problem: &Problem,
        guidance: Option<Guidance<'a>>,
        tuning: &Tuning,
        seed: u64,
    ) -> Self {
        let var_count = state.assignment.var_count();
        let mut random = fastrand::Rng::with_seed(seed);
        let mut phases = problem.phases.clone();
        let mut activities = initial_activities(state);
        activities
            .iter_mut()
            .for_each(|a| *a *= 0.5 + random.f32() / 2.0);
        let mut order = Order::new(&activities);
        if let Some(guidance) = &guidance {
            for (phase, hint) in phases.iter_mut().zip(guidance.hints.iter()) {
                *phase = hint.sign.unwrap_or(*phase);
            }
            let priority = |&var: &Var| guidance.hints[var].priority;
            let groups = || guidance.ranked.chunk_by(|a, b| priority(a) == priority(b));
            let count = groups().count();
            for (rank, group) in groups().rev().enumerate() {
                let height = (rank + 1) as f64 / count as f64;
                for &var in group {
                    match guidance.insistence {
                        Insistence::Firm => {
                            order.set_tier(var, (height * f64::from(ADVICE_MASK)).ceil() as i32)
                        }
                        _ => order.bump(var, (1.0 + height) * ADVICE_HEAD_START),
                    }
                }
            }
        }
        Self {
            order,
            phases: Phases::new(phases, tuning.rephase_interval),
            directives: Directives::new(&problem.directives, var_count),
            guidance,
            random,
            preferred: Vec::new(),
            advised: 0,
        }
    }

    /// `None` if every variable has a value.
    pub fn choose(&mut self, state: &mut Propagation, use_target: bool) -> Option<Lit> {
        let assignment = &state.assignment;
        if assignment.is_total() {
            return None;
        }
        let position = assignment.level().depth() + 1;
        if let Some(guidance) = &mut self.guidance
            && let Some(lit) = guidance.choose(position, assignment, &mut self.random)
        {
            self.advised += 1;
            return Some(lit);
        }
        if let Some(directives) = &mut self.directives {
            directives.update(assignment, |var, old, new| {
                let advice = self.order.tier(var) & ADVICE_MASK;
                self.order
                    .set_tier(var, i32::from(new.level) << ADVICE_BITS | advice);
                if assignment.level() == Level::ROOT {
                    self.order
                        .bump(var, f64::from(new.init) - f64::from(old.init));
                }
            });
        }
        let var = self.order.first(assignment, &mut state.work)?;
        let mut sign = self.phases.pick(var, use_target);
        if let Some(guidance) = &self.guidance {
            let advised = guidance.hints.get(var.index()).and_then(|hint| hint.sign);
            if guidance.insistence != Insistence::Fading {
                sign = advised.unwrap_or(sign);
            }
            self.advised +=
                u64::from(advised == Some(sign) || self.order.tier(var) & ADVICE_MASK > 0);
        }
        let demanded = self.directives.as_ref().and_then(|d| d.setting(var).sign);
        let lit = var.lit(demanded.unwrap_or(sign));
        self.guidance
            .iter_mut()
            .for_each(|guidance| guidance.note_choice(lit));
        Some(lit)
    }

    /// Decides `vars` first, unless there is advice to follow.
    pub fn prefer(&mut self, vars: Vec<Var>) {
        if self.guidance.is_none() {
            self.preferred.iter().for_each(|&var| {
                self.order
                    .set_tier(var, self.order.tier(var) & !ADVICE_MASK)
            });
            vars.iter()
                .for_each(|&var| self.order.set_tier(var, self.order.tier(var) | 1));
            self.preferred = vars;
        }
    }

    pub fn bump(&mut self, var: Var) {
        let factor = self.directives.as_ref().and_then(|d| d.setting(var).factor);
        self.order.bump(var, factor.map_or(1.0, f64::from));
    }

    pub fn backtrack(&mut self, state: &mut Propagation, level: Level) {
        let undone = &state.assignment.trail()[state.assignment.end_of(level)..];
        state.work += undone.len() as u64;
        for &lit in undone {
            self.phases.save(lit);
            self.order.insert(lit.var());
        }
        state.backtrack(level);
        if let Some(directives) = &mut self.directives {
            directives.backtrack(&state.assignment);
        }
    }

    /// The highest level whose decisions a restart from `root` would only make again.
    pub fn reusable_level(&mut self, state: &mut Propagation, root: Level) -> Level {
        let Some(next) = self.order.first(&state.assignment, &mut state.work) else {
            return state.assignment.level();
        };
        let levels = root.depth() + 1..=state.assignment.level().depth();
        let kept = levels.map(Level::new).take_while(|&level| {
            self.order
                .precedes(state.assignment.decision(level).var(), next)
        });
        kept.last().unwrap_or(root)
    }

    pub fn drop_advice(&mut self) {
        for var in self
            .guidance
            .take_if(|guidance| guidance.is_hedged)
            .into_iter()
            .flat_map(|guidance| guidance.ranked)
        {
            self.order
                .set_tier(var, self.order.tier(var) & !ADVICE_MASK);
        }
    }
}

/// Below the worth of one conflict: variables that imply much either way come first.
fn initial_activities(state: &Propagation) -> Vec<f32> {
    let vars = (0..state.assignment.var_count()).map(Var::new);
    let implied = |lit| state.clauses.implied_by(lit).len() as f32;
    let scores = vars.map(|var| {
        let (positive, negative) = (implied(var.lit(true)), implied(var.lit(false)));
        1024.0 * positive * negative + positive + negative + 1.0
    });
    let mut scores: Vec<_> = scores.collect();
    let highest = scores.iter().copied().fold(1.0, f32::max);
    scores.iter_mut().for_each(|score| *score /= highest);
    scores
}
