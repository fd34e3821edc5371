//! What a way of searching must do to take turns with others.

use super::pool::Pool;
use crate::solver::engine::Checked;
use crate::solver::observations::Observations;
use crate::solver::outcome::Statistics;
use crate::solver::problem::Model;
use crate::solver::search::Search;
use crate::solver::sequence::choices;

pub type AnyEngine<'a> = Box<Checked<dyn Search + 'a>>;

pub trait Strategy<'a>: Send {
    /// Does about `work` more, or less if it has an answer to be reported. Returns its gain: 1 for a better
    /// answer, and for a higher lower bound or a deeper assignment the share of the gap that this closes.
    ///
    /// It learns of the others, and tells them what it finds, only through the pool.
    fn run(&mut self, pool: &Pool, work: u64) -> f64;

    /// Its work rises with every turn.
    fn statistics(&self) -> Statistics;

    fn observe(&self, _observations: &mut Observations) {}

    /// An engine that can go on to enumerate, if this strategy reached the pool's goal.
    fn into_engine(self: Box<Self>, _pool: &Pool) -> Option<AnyEngine<'a>> {
        None
    }
}

/// Offers the model that `engine` has just found. Returns whether it is accepted.
pub fn offer<S: Search + ?Sized>(engine: &mut Checked<S>, pool: &Pool) -> bool {
    let mut model = Model::new(&engine.problem, engine.search.values());
    if pool.best().is_none() && !engine.problem.atoms.is_empty() {
        model.decisions = choices(&engine.problem, engine.search.state());
    }
    engine.search.state_mut().work += model.values.len() as u64 / 4;
    pool.offer(model)
}
