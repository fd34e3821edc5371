//! Picks the next decision. `#heuristic` statements come before advice, and advice before activity and saved phases.

use super::order::Order;
use super::phases::Phases;
use crate::solver::advice::Insistence;
use crate::solver::config::Config;
use crate::solver::heuristic::{Directives, Guidance, random_variable};
use crate::solver::lit::{Key, Lit, Values, Var};
use crate::solver::options::Sign;
use crate::solver::problem::Problem;
use crate::solver::propagate::Propagation;
use crate::solver::trail::Level;

/// Advice that may fade starts with the activity of between one and two times this many conflicts.
const ADVICE_HEAD_START: f64 = 10.0;

/// A lower activity is not worth a place in the heap of a new engine.
const LEAST_INHERITED: f32 = 1e-3;

/// A priority in the order holds a `#heuristic` level above these bits, and the rank of the advice in them.
const ADVICE_BITS: u32 = 16;
const ADVICE_MASK: i32 = (1 << ADVICE_BITS) - 1;

pub struct Decider {
    pub order: Order,
    pub phases: Phases,
    directives: Option<Directives>,
    guidance: Option<Guidance>,
    sign: Sign,
    random_decisions: f64,
    random: fastrand::Rng,
    preferred: Vec<Var>,
    pub advised: u64,
}

impl Decider {
    pub fn new(
        state: &Propagation,
        problem: &Problem,
        guidance: Option<Guidance>,
        config: &Config,
    ) -> Self {
        let var_count = state.assignment.var_count();
        let mut random = fastrand::Rng::with_seed(config.seed);
        let mut phases = problem.phases.clone();
        if config.sign == Sign::Rnd {
            phases.fill_with(|| random.bool());
        }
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
                            order.set_priority(var, (height * f64::from(ADVICE_MASK)).ceil() as i32)
                        }
                        _ => order.bump(var, (1.0 + height) * ADVICE_HEAD_START),
                    }
                }
            }
        }
        Self {
            order,
            phases: Phases::new(phases, config.tuning.rephase_interval),
            directives: Directives::new(&problem.directives, var_count),
            guidance,
            sign: config.sign,
            random_decisions: config.random_decisions,
            random,
            preferred: Vec::new(),
            advised: 0,
        }
    }

    /// Takes over the activities and the saved values of an earlier engine. Advice on a value outranks that.
    pub fn inherit(&mut self, activities: &[f32], phases: &Values) {
        for (var, (&activity, &value)) in (0..)
            .map(Var::new)
            .zip(activities.iter().zip(phases.iter()))
        {
            if activity > LEAST_INHERITED {
                self.order.bump(var, activity.into());
            }
            if self
                .guidance
                .as_ref()
                .is_none_or(|guidance| guidance.hints[var].sign.is_none())
            {
                self.phases.save(var.lit(value));
            }
        }
    }

    /// Where the user has chosen the signs, the search for each answer starts from them and not from the last answer.
    pub fn reset_signs(&mut self, initial: &Values) {
        match self.sign {
            Sign::Asp => {}
            Sign::Pos | Sign::Neg => self.phases.adopt(initial, false),
            Sign::Rnd => self
                .phases
                .adopt(&initial.iter().map(|_| self.random.bool()).collect(), false),
        }
    }

    pub fn is_advised(&self) -> bool {
        self.guidance.is_some()
    }

    /// `None` if every variable has a value. The levels up to `root` hold no decisions of its own.
    pub fn choose(
        &mut self,
        state: &mut Propagation,
        root: Level,
        use_target: bool,
    ) -> Option<Lit> {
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
                let advice = self.order.priority(var) & ADVICE_MASK;
                self.order
                    .set_priority(var, i32::from(new.level) << ADVICE_BITS | advice);
                if assignment.level() == root {
                    self.order
                        .bump(var, f64::from(new.init) - f64::from(old.init));
                }
            });
        }
        let var = random_variable(self.random_decisions, assignment, &mut self.random)
            .or_else(|| self.order.first(assignment, &mut state.work))?;
        let mut sign = self.phases.pick(var, use_target);
        if let Some(guidance) = &self.guidance {
            let advised = guidance.hints.get(var.index()).and_then(|hint| hint.sign);
            if guidance.insistence != Insistence::Fading {
                sign = advised.unwrap_or(sign);
            }
            self.advised +=
                u64::from(advised == Some(sign) || self.order.priority(var) & ADVICE_MASK > 0);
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
                    .set_priority(var, self.order.priority(var) & !ADVICE_MASK)
            });
            vars.iter()
                .for_each(|&var| self.order.set_priority(var, self.order.priority(var) | 1));
            self.preferred = vars;
        }
    }

    pub fn bump(&mut self, var: Var) {
        let factor = self.directives.as_ref().and_then(|d| d.setting(var).factor);
        self.order.bump(var, factor.map_or(1.0, f64::from));
    }

    /// The literals before the position `saved_end` of the trail leave their values as phases.
    pub fn backtrack(&mut self, state: &mut Propagation, level: Level, saved_end: usize) {
        let (trail, start) = (state.assignment.trail(), state.assignment.end_of(level));
        state.work += (trail.len() - start) as u64;
        trail[start..saved_end]
            .iter()
            .for_each(|&lit| self.phases.save(lit));
        trail[start..]
            .iter()
            .for_each(|&lit| self.order.insert(lit.var()));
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
                .set_priority(var, self.order.priority(var) & !ADVICE_MASK);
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
