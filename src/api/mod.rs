//! The library's public face: opaque wrappers, so that everything behind them is free to change.

mod atoms;
mod error;
mod inputs;
mod live;
pub(crate) mod near;
mod results;
mod solver;

pub use error::Error;
pub use inputs::{Grounding, Policy, Program};
pub use live::LiveSolver;
pub use results::{Answer, Fate, Outcome};
pub use solver::{Engine, Solver};
