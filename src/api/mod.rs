//! The library's public face: opaque wrappers, so that everything behind them is free to change.

mod assumptions;
mod error;
mod inputs;
mod results;
mod solver;

pub use error::Error;
pub use inputs::{Policy, Program};
pub use results::{Answer, Outcome};
pub use solver::{Engine, Solver};
