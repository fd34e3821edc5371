//! From source files to a named ground program: parse, augment, ground, `postp`.

mod attempt;
mod error;
mod job;
mod limits;
mod narrowed;
mod partial;
mod probes;
mod scripts;
pub mod single_shot;
mod start;
mod steps;
mod unnamed;
mod whole;
mod worker;

use std::path::PathBuf;

pub use error::GroundError;
pub use job::Job;
pub use narrowed::Narrowed;
pub use partial::Partial;
pub use start::{Names, Start, begin, refuse_main, start};
pub use steps::Steps;
pub use unnamed::Unnamed;

use crate::augment::Depth;
pub use crate::augment::Streamliner;
use crate::grounder::Cancel;
use crate::program::Program;
use crate::source::{Dialect, Source};
pub use worker::cancellable;

const MAIN_WITH_STEPS: &str =
    "this script's `main` takes control, and no solver answers it here, so it may solve only once";
const WITHOUT_MARKERS: &str = "warning: the grounder rejects this program once it has markers, so auxiliary atoms are named without them";

/// How to ground.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GroundOptions {
    /// Names and values, as the grounder's `-c` takes them.
    pub constants: Vec<(String, String)>,
    /// A name, a path or a command line. Without one, the first of the usual grounders that works.
    pub grounder: Option<String>,
    /// The source language, if it is not to be detected.
    pub dialect: Option<Dialect>,
    /// The subclass, in the place of what `%@subclass` gives.
    pub subclass: Option<String>,
    /// The marker predicate of a program that was augmented by hand.
    pub marker: Option<String>,
    /// More arguments for the grounder.
    pub grounder_arguments: Vec<String>,
    /// Files in the program's language, in which each constraint is a streamliner.
    pub(crate) try_files: Vec<PathBuf>,
    /// They are trusted less than those of the files, and the first of them most.
    pub(crate) streamliners: Vec<Streamliner>,
    /// For the learner: [`start`] gives a whole program that shows all its facts, and nothing else.
    pub(crate) shows_facts: bool,
}

impl GroundOptions {
    pub(crate) fn has_streamliners(&self) -> bool {
        !self.try_files.is_empty() || !self.streamliners.is_empty()
    }
}

/// A named ground program, and what was noticed on the way to it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Grounded {
    pub program: Program,
    /// Ours and the grounder's, each ready to print.
    pub warnings: Vec<String>,
}

/// Reads `files`, or standard input if there is none, without parsing them.
pub fn open(files: &[PathBuf], cancel: Cancel<'_>) -> Result<Source, GroundError> {
    let files = files.to_vec();
    cancellable(cancel, move |_| Ok(Source::open(&files)?))
}

/// Grounds a program of one step, and leaves it to be named. `cancel` is asked only while the grounder runs.
pub fn run_grounder(
    files: &[PathBuf],
    options: &GroundOptions,
    cancel: Cancel<'_>,
) -> Result<Unnamed, GroundError> {
    let (job, grounder) = Job::with_grounder(Source::open(files)?, options)?;
    job.ground(grounder, Depth::Marked, cancel)
}
