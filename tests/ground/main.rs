//! dors-ground, with the real grounders and clasp as the oracle.

mod command;
#[path = "../common/mod.rs"]
mod common;
mod corpus;
mod grounders;
mod lparse;
mod named;
mod names;
mod promises;
mod random_programs;
