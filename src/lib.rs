//! The DORS framework for Answer Set Programming: ground with stable names, solve, and learn from past solves.
//!
//! The commands `dors`, `dors-ground`, `dors-solve`, `dors-learn` and `dors-policy` do all of it. This library lets a Rust
//! program ground and solve, with or without a [`Policy`]: once with a [`Solver`], or call after call with a [`LiveSolver`].
//!
//! ```
//! // What a grounder makes of `{a; b}. :- a, b.`
//! let aspif = "asp 1 0 0\n1 1 2 1 2 0 0\n1 0 0 0 2 1 2\n4 1 a 1 1\n4 1 b 1 2\n0\n";
//! let program = dors::Program::read(aspif.as_bytes())?;
//!
//! let mut answers = Vec::new();
//! let outcome = dors::Solver::new().models(0).solve(&program, |answer| {
//!     answers.push(answer.shown().collect::<Vec<_>>().join(" "));
//! })?;
//!
//! answers.sort();
//! assert_eq!(answers, ["", "a", "b"]);
//! assert!(outcome.exhausted);
//! # Ok::<(), dors::Error>(())
//! ```

mod api;
mod augment;
#[doc(hidden)]
pub mod cli;
mod explain;
mod files;
#[cfg(test)]
mod fuzz;
mod ground;
mod grounder;
mod invocation;
mod locking;
mod migrate;
mod policy;
mod postp;
mod program;
#[cfg(feature = "python")]
mod python;
mod solver;
mod source;
mod train;

pub use api::{
    Answer, Engine, Error, Fate, Grounding, LiveSolver, Outcome, Policy, Program, Solver,
};
