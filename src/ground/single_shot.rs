//! Grounding in one go, for a caller that takes no steps: the Python module, and `--mode=gringo`.

use std::io::{self, Write};

use super::worker::cancellable;
use super::{GroundError, GroundOptions, Job, Unnamed};
use crate::augment::Depth;
use crate::files;
use crate::grounder::{Cancel, Family};
use crate::program::ReadError;
use crate::source::{Source, SourceError};

/// What `finish` makes of the program with all its markers. Programs that take control of the search are refused.
#[cfg(feature = "python")]
pub fn marked<T: Send + 'static>(
    source: Source,
    options: &GroundOptions,
    cancel: Cancel<'_>,
    finish: fn(Unnamed) -> T,
) -> Result<T, GroundError> {
    let options = options.clone();
    cancellable(cancel, move |cancel| {
        let (job, grounder) = Job::with_grounder(source, &options)?;
        let refusal = "this is a multi-shot program; the command `dors` runs it, and `dors.Control` solves in steps";
        if let Some(place) = super::job::find(
            &job.source,
            |kind| kind.is_incmode() || kind.is_main_script(),
            refusal,
        ) {
            return Err(SourceError::from(place.on_one_line()).into());
        }
        job.ground(grounder, Depth::Marked, cancel).map(finish)
    })
}

impl Unnamed {
    /// The facts of all predicates that are shown or have an undecided atom. Naming drops the hidden ones.
    pub fn facts(&self) -> Vec<String> {
        let facts = self
            .ground
            .outputs
            .iter()
            .filter(|it| it.condition.is_empty());
        let atoms = facts.filter(|it| !it.text.starts_with(&self.legend.prefix));
        atoms.map(|it| it.text.to_owned()).collect()
    }
}

/// Copies to standard output what the grounder makes of the program as it is written. Returns the warnings.
pub fn relay(
    source: Source,
    options: &GroundOptions,
    cancel: Cancel<'_>,
) -> Result<Vec<String>, GroundError> {
    let options = options.clone();
    cancellable(cancel, move |cancel| {
        let (mut job, mut grounder) = Job::with_grounder(source, &options)?;
        // It may be clingo 6, and what is copied cannot be taken back.
        if grounder.family == Family::Clingo {
            grounder = grounder.confirm()?;
        }
        job.adapt(&grounder)?;
        let numbers = job.check_numbers(&grounder)?;
        let attempt = job.attempt(
            &grounder,
            job.augment(Depth::Untouched)?,
            cancel,
            |output, _, _| {
                let out = &mut io::stdout();
                let copied = io::copy(output, out).and_then(|_| out.flush());
                Ok(copied.map_err(|error| files::Error::writing("-".as_ref(), error))?)
            },
        )?;
        match attempt.outcome.result {
            Err(ReadError::File(error)) => Err(SourceError::from(error).into()),
            _ if attempt.is_good() => {
                Ok([job.warnings(), numbers, job.messages(&attempt)].concat())
            }
            _ => Err(job.failure(&grounder, &attempt)),
        }
    })
}
