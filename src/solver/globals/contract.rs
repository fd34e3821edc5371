//! All that the solver needs to know of a global constraint. The translation puts one into `Problem::globals`, and
//! engines, elimination, neighbourhoods and the checker find it there.

use std::fmt::Debug;
use std::sync::Arc;

use crate::solver::halt::Halt;
use crate::solver::lit::Lit;
use crate::solver::trail::{Propagator, PropagatorId, Restriction};

pub trait Global: Debug + Send + Sync {
    /// The literals that it reads. Their variables are never eliminated.
    fn frozen(&self) -> Vec<Lit>;

    /// The state that one engine keeps for it. Its lazy reasons must carry `id`. If one call of it can take long, it
    /// returns when `halt` is raised.
    fn propagator(self: Arc<Self>, id: PropagatorId, halt: &Halt) -> Box<dyn Propagator>;

    /// What is left of it in a neighbourhood, whose assignment is at a fixpoint. `None` if nothing is.
    fn restrict(&self, restriction: &mut Restriction<'_>) -> Option<Arc<dyn Global>>;

    /// For the checker: what follows by the definition from the literals that hold, found without the propagator's code.
    #[cfg(test)]
    fn implied(&self, holds: &dyn Fn(Lit) -> bool) -> Vec<Lit>;
}
