//! The commands that solve: dors-solve in the place of clasp, and dors in that of clingo.

mod clasp;
pub mod dors;
pub mod dors_solve;
mod flags;
mod json;
mod printer;
mod report;
mod session;
mod spelling;
mod text;
mod values;
