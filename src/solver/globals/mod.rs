//! Global constraints: those that are no clauses or sums, and bring a propagator of their own.

mod contract;
mod edges;
mod loops;
mod sums;

pub use self::contract::Global;
pub use self::edges::{Edge, Graph};
pub use self::loops::{BodyTerm, LoopGraph};
pub use self::sums::{Sum, Sums};
