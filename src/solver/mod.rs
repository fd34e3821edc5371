//! The solver: one propagation core, with DPLL and CDCL search over it.

mod advice;
mod options;
mod outcome;

use std::ops::ControlFlow;

pub use advice::{Advisor, Insistence, Preference};
pub use options::{Engine, OptMode, Options, Reasoning, Style};
pub use outcome::{Answer, Outcome, Statistics, Unsupported};

use crate::program::Program;

/// Searches `program`, and hands each answer to `on_answer`. `should_stop` is polled often.
pub fn solve(
    program: &Program,
    options: &Options,
    advisor: Option<&mut dyn Advisor>,
    should_stop: &dyn Fn() -> bool,
    on_answer: &mut dyn FnMut(&Answer<'_>) -> ControlFlow<()>,
) -> Result<Outcome, Unsupported> {
    let _ = (program, options, advisor, should_stop, on_answer);
    Err(Unsupported("any statement"))
}
