//! What the two engines have in common, as the loop over answers sees them.

use super::core::{Core, Level, Reason};
use super::lit::Lit;
use super::outcome::Statistics;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The assignment is total, and `expand` has nothing against it.
    Model,
    Exhausted,
    /// The work is used up. Where a search pauses has no effect on how it goes on.
    Paused,
}

pub trait Search {
    /// Goes on until the core's work reaches `work_limit`.
    fn search(&mut self, work_limit: u64) -> Status;

    fn core(&self) -> &Core;

    fn core_mut(&mut self) -> &mut Core;

    fn backtrack(&mut self, level: Level);

    /// Takes in a clause that the program entails and the model falsifies.
    fn refute(&mut self, clause: &[Lit]);

    /// From now on only models that cost at most `bound` count.
    fn tighten(&mut self, bound: &[i64]);

    fn drop_advice(&mut self);

    fn statistics(&self) -> Statistics;

    /// Leaves the last decision for its opposite.
    fn flip(&mut self) {
        let level = self.core().assignment.level();
        if level == Level::ROOT {
            self.core_mut().exhausted = true;
            return;
        }
        let decision = self.core().assignment.decision(level);
        self.backtrack(level.below());
        self.core_mut()
            .assignment
            .assign(!decision, Reason::Flipped);
    }

    /// Moves past the model. Nothing is recorded: the decisions that stay in force keep it out.
    fn skip_model(&mut self) {
        self.core_mut().floor = self.core().assignment.level();
        self.flip();
    }

    /// Moves past all models that agree with this one on `projection`, by deciding those literals first.
    fn skip_projection(&mut self, projection: &[Lit]) {
        let assignment = &self.core().assignment;
        let values = projection
            .iter()
            .map(|&l| l.with_value(assignment.is_true(l)));
        let mut values: Vec<_> = values.collect();
        values.sort_by_key(|&lit| assignment.level_of(lit));
        self.backtrack(self.core().floor);
        let core = self.core_mut();
        for lit in values {
            if core.assignment.is_open(lit) {
                core.assignment.decide(lit);
                let consistent = core.expand().is_ok();
                debug_assert!(consistent, "a part of a model has no conflict");
            }
        }
        self.skip_model();
    }
}
