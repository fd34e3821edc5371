//! What the two engines have in common, as strategies and the enumeration see them.

use super::lit::{Lit, Values};
use super::outcome::Statistics;
use super::propagate::{Level, Propagation, Reason};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    /// The assignment is total, and `expand` has nothing against it.
    Model,
    Exhausted,
    /// These assumptions cannot all hold.
    Core(Vec<Lit>),
    /// The work is used up. Where a search pauses has no effect on how it goes on.
    Paused,
}

pub trait Search: Send {
    /// Goes on until its work reaches `work_limit`.
    fn search(&mut self, work_limit: u64) -> Status;

    fn state(&self) -> &Propagation;

    fn state_mut(&mut self) -> &mut Propagation;

    fn backtrack(&mut self, level: Level);

    /// Takes in a clause that the program entails and the model falsifies.
    fn refute(&mut self, clause: &[Lit]);

    /// After `Status::Model`: the values of the problem's variables, eliminated ones included.
    fn values(&self) -> Values;

    /// No other search is left to share clauses with, or to bound the cost of hedged advice, so that advice goes.
    fn go_alone(&mut self);

    /// From now on only models that cost at most `bound` count.
    fn set_bound(&mut self, bound: &[i64]) {
        self.state_mut().set_bound(bound);
    }

    fn statistics(&self) -> Statistics;

    /// Leaves the last decision for its opposite.
    fn flip(&mut self) {
        let level = self.state().assignment.level();
        if level == Level::ROOT {
            self.state_mut().exhausted = true;
            return;
        }
        let decision = self.state().assignment.decision(level);
        self.backtrack(level.below());
        let state = self.state_mut();
        if level.below() == Level::ROOT {
            state.proof.assume(&[!decision]);
        }
        state.assignment.assign(!decision, Reason::Flipped);
    }

    /// Moves past the model. Nothing is recorded: the decisions that stay in force keep it out.
    fn skip_model(&mut self) {
        self.state_mut().backtrack_level = self.state().assignment.level();
        self.flip();
    }

    /// Moves past all models that agree with this one on `projection`, by deciding those literals first.
    fn skip_projection(&mut self, projection: &[Lit]) {
        let assignment = &self.state().assignment;
        let values = projection
            .iter()
            .map(|&l| l.with_value(assignment.is_true(l)));
        let mut values: Vec<_> = values.collect();
        values.sort_by_key(|&lit| assignment.level_of(lit));
        self.backtrack(self.state().backtrack_level);
        let state = self.state_mut();
        for lit in values {
            if state.assignment.is_open(lit) {
                state.assignment.decide(lit);
                let consistent = state.expand().is_ok();
                debug_assert!(consistent, "a part of a model has no conflict");
            }
        }
        self.skip_model();
    }
}
