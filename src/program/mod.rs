//! The ground program, and its readers and writers.

pub(crate) mod check;
mod externals;
pub(crate) mod graph;
pub(crate) mod groups;
mod guards;
mod guesses;
mod incmode;
mod literal;
mod model;
mod notes;
mod read;
mod renumber;
mod rules;
pub(crate) mod siblings;
mod steps;
mod symbols;
mod term;
pub(crate) mod theory;
mod write;

pub use guards::Guard;
pub use guesses::guesses;
pub use incmode::Incmode;
pub use literal::{Atom, Literal, Weight};
pub use model::{
    Edge, EncodingRecord, External, ExternalValue, Heuristic, Minimize, Modifier, Program,
};
pub use read::{Naming, ReadError, Steps, read, read_file};
pub use rules::{Body, HeadKind, Rule, Rules};
pub use symbols::{Names, Output, Outputs};
pub use term::{Arguments, Term};
pub use write::{AspifWriter, Format, StepWriter, write};
