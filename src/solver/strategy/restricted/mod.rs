//! Restricted search: it assumes what need not hold, and solves the smaller problem that is left.
//!
//! Its answers are answers of the whole problem, and they are all that leaves it. Its clauses, bounds and refutations
//! rest on the assumptions, so they stay in a pool of its own.

mod pruned;
mod streamlined;
mod subsearch;

pub use self::pruned::Pruned;
pub use self::streamlined::Streamlined;
pub use self::subsearch::Solver;
