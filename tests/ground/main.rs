//! dors-ground, with the real grounders and clasp as the oracle.

mod clingo6;
mod command;
#[path = "../common/mod.rs"]
mod common;
mod corpus;
mod cost;
mod dialects;
mod explain;
mod first_release;
mod first_release_api;
mod gringo3;
mod grounders;
mod includes;
mod input;
mod lparse;
mod named;
mod names;
mod overflow;
mod profile;
mod promises;
mod random_programs;
mod recorded;
mod scripts;
mod steps;
mod streamliners;
