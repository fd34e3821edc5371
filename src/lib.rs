//! The DORS framework for Answer Set Programming: ground with stable names, solve, and learn from past solves.

mod augment;
#[doc(hidden)]
pub mod cli;
mod files;
mod grounder;
mod policy;
mod postp;
mod program;
mod solver;
mod source;
mod train;
