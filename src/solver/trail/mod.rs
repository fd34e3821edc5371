//! The partial assignment with its reasons, and what it takes to extend it or to read a smaller problem off it.

mod arena;
mod assignment;
mod propagator;
mod restriction;

pub use self::arena::{Arena, ClauseRef, Retention};
pub use self::assignment::{Assignment, Conflict, Level, PropagatorId, Reason};
pub use self::propagator::Propagator;
pub use self::restriction::{Embedding, Restriction};
