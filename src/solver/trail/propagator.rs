//! What a kind of constraint must do to take part in propagation.

use super::assignment::{Assignment, Conflict};
use crate::solver::lit::Lit;

pub trait Propagator: Send {
    /// Reads the trail on from where it stopped, and assigns what its constraints imply.
    ///
    /// It is called only when the clauses and all cheaper propagators are at a fixpoint. It may return early once it has
    /// assigned something, and is then called again. If it assigns nothing and finds no conflict, then none of its
    /// constraints is violated. It adds its effort to `work`.
    fn propagate(&mut self, assignment: &mut Assignment, work: &mut u64) -> Result<(), Conflict>;

    /// Forgets what is no longer on the trail. The trail ends where all propagators were once at a fixpoint.
    fn backtrack(&mut self, assignment: &Assignment);

    /// Adds to `clause` false literals, all assigned before `lit`, that with `lit` make a clause that holds.
    ///
    /// `tag` is the number in the lazy reason that it gave. It is asked while `lit` is on the trail, or right after the conflict.
    /// A propagator that hands all its explanations to [`Assignment::store`] is never asked.
    fn explain(&self, _lit: Lit, _tag: u32, _assignment: &Assignment, _clause: &mut Vec<Lit>) {}
}
