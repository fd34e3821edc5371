//! What a way of searching must do to take turns with others.

use super::pool::Pool;
use crate::solver::cdcl::Cdcl;
use crate::solver::engine::Checked;
use crate::solver::observations::Observations;
use crate::solver::outcome::Statistics;
use crate::solver::search::Search;

pub type AnyEngine = Checked<dyn Search>;

pub trait Strategy: Send {
    /// Does about `work` more, or less if it has an answer to be reported. Returns its gain: 1 for a better
    /// answer, and for a higher lower bound or a deeper assignment the share of the gap that this closes.
    ///
    /// It learns of the others, and tells them what it finds, only through the pool.
    fn run(&mut self, pool: &Pool, work: u64) -> f64;

    /// Its work rises with every turn.
    fn statistics(&self) -> Statistics;

    /// A factor on its share in the schedule. With 0 it has nothing more to do.
    fn weight(&self) -> f64 {
        1.0
    }

    /// If its next turn cannot be cut short, the work that this will take. The turn waits until the others have had theirs
    /// for as much, so an easy problem never pays for it.
    fn next_work(&self) -> u64 {
        0
    }

    fn observe(&self, _observations: &mut Observations) {}

    /// An engine that can go on to enumerate, if this strategy reached the pool's goal.
    fn winner(&mut self, _pool: &Pool) -> Option<&mut AnyEngine> {
        None
    }

    /// The engine, if it may have learned something for the next call.
    fn into_engine(self: Box<Self>) -> Option<Box<Checked<Cdcl>>> {
        None
    }
}

/// Offers the model that `engine` has just found. Returns whether it is accepted.
pub fn offer<S: Search + ?Sized>(engine: &mut Checked<S>, pool: &Pool) -> bool {
    let model = engine.model(pool.records_decisions && pool.best().is_none());
    engine.search.charge(model.values.len() as u64 / 4);
    pool.offer(model)
}
