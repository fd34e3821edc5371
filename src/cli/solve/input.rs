//! The ground program that a solve is given: whole, or step by step.

use std::io::Read;
use std::path::Path;

use crate::cli::frame::Failure;
use crate::cli::signals::{self, Stoppable};
use crate::files;
use crate::program::{Naming, Program, Steps};

/// Waits for the next step, and fails if a signal comes first.
pub type NextStep<'a> = Box<dyn FnMut() -> Result<Option<Program>, Failure> + 'a>;

pub struct Input<'a> {
    /// `None` if `imax` allows for no step.
    pub first: Option<Program>,
    /// `None` if no further step can come.
    pub later: Option<NextStep<'a>>,
    /// Whether `first` is a narrowed program, and `later` gives the whole one.
    pub is_narrowed: bool,
}

impl Input<'static> {
    /// The one ground program that `files` name.
    pub fn open(files: &[impl AsRef<Path>]) -> Result<Self, Failure> {
        let [path] = files else {
            return Err("expected one ground program; ground several source files with: dors-ground FILE... | dors-solve".into());
        };
        let input = files::open(path.as_ref())?;
        Self::read(input, &files::display_name(path.as_ref()))
    }

    pub fn read(input: impl Read + 'static, name: &str) -> Result<Self, Failure> {
        signals::catch_interrupts();
        let mut steps = Steps::new(Stoppable(input), name, Naming::Named)?;
        let first = steps.next_step()?;
        let is_incremental = steps.is_incremental();
        let later: NextStep<'_> = Box::new(move || Ok(steps.next_step()?));
        Ok(Self {
            first,
            later: is_incremental.then_some(later),
            is_narrowed: false,
        })
    }
}
