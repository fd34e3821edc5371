//! The ground program, and its readers and writers.

pub(crate) mod graph;
mod literal;
mod model;
mod rules;
mod symbols;

pub use literal::{Atom, Literal, Weight};
pub use model::{
    Edge, EncodingRecord, External, ExternalValue, Heuristic, Minimize, Modifier, Program,
};
pub use rules::{Body, HeadKind, Rule, Rules};
pub use symbols::{Names, Output, Outputs};
