//! The commands that solve: dors-solve in the place of clasp, and dors in that of clingo.

#[cfg(feature = "python")]
mod application;
mod audience;
mod best;
mod clasp;
#[cfg(feature = "python")]
mod configuration;
pub mod dors;
pub mod dors_solve;
mod explain;
mod failure;
mod flags;
mod input;
mod json;
mod printer;
mod report;
#[cfg(feature = "python")]
mod script;
mod search_flags;
mod session;
mod spelling;
mod summary;
mod text;
mod values;
mod version;

#[cfg(feature = "python")]
pub(crate) use {
    super::signals::is_stopped, application::application, configuration::Configuration,
    report::Report, script::Script, session::lack_of_domain_atoms,
};
