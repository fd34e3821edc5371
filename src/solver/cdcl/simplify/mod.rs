//! Simplification between restarts. Each technique gets a share of the work that search has done since the last time,
//! so an easy problem pays nothing.

mod eliminate;
mod occurrences;
mod probe;
mod vivify;

pub use self::eliminate::Eliminable;
use self::eliminate::Elimination;
use self::probe::probe;
use self::vivify::vivify;
use super::analyze::Analysis;
use crate::solver::lit::{Lit, Values, Var};
use crate::solver::options::Tuning;
use crate::solver::problem::Problem;
use crate::solver::propagate::Propagation;

#[derive(Debug)]
pub struct Simplifier {
    rounds: u64,
    next_round: u64,
    last_work: u64,
    next_probe: usize,
    elimination: Elimination,
}

impl Simplifier {
    pub fn new(eliminable: Eliminable, tuning: &Tuning) -> Self {
        Self {
            rounds: 0,
            next_round: tuning.simplify_interval,
            last_work: 0,
            next_probe: 0,
            elimination: Elimination::new(eliminable),
        }
    }

    /// Counts from here on, in an engine that has inherited its counts.
    pub fn begin_at(&mut self, conflicts: u64, work: u64) {
        self.next_round += conflicts;
        self.last_work = work;
    }

    pub fn is_due(&self, conflicts: u64) -> bool {
        conflicts >= self.next_round
    }

    /// Call at the root.
    pub fn run(
        &mut self,
        state: &mut Propagation,
        analysis: &mut Analysis,
        problem: &Problem,
        assumed: &[Lit],
        conflicts: u64,
        tuning: &Tuning,
    ) {
        self.rounds += 1;
        self.next_round = conflicts + tuning.simplify_interval * (self.rounds + 1);
        let searched = (state.work - self.last_work) as f64;
        let share = |effort: f64| (effort * searched) as u64;
        let may_go_on = |state: &mut Propagation| state.settle() && !state.halt.is_raised();
        if may_go_on(state) {
            probe(
                state,
                analysis,
                &mut self.next_probe,
                share(tuning.probe_effort),
            );
        }
        if may_go_on(state) {
            self.elimination.run(
                state,
                problem,
                assumed,
                share(tuning.eliminate_effort),
                tuning,
            );
        }
        if may_go_on(state) {
            vivify(state, analysis, share(tuning.vivify_effort), tuning);
        }
        self.last_work = state.work;
    }

    pub fn is_eliminated(&self, var: Var) -> bool {
        self.elimination.has_removed(var)
    }

    pub fn eliminated_count(&self) -> u64 {
        self.elimination.count
    }

    /// Gives the eliminated variables their values.
    pub fn extend(&self, values: &mut Values) {
        self.elimination.extend(values);
    }
}
