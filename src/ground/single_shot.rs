//! Grounding in the place of clingo: with no more names than the search will read, or with none.

use std::io::{self, Write};

use super::job::find;
use super::worker::cancellable;
use super::{GroundError, GroundOptions, Grounded, Job, Names, Unnamed};
use crate::augment::Depth;
use crate::files;
use crate::grounder::{Cancel, Family, Grounder};
use crate::program::ReadError;
use crate::source::{Source, SourceError, StatementKind};

/// `source` is not parsed yet. Programs that take control of the search are refused.
fn read(source: Source, options: &GroundOptions) -> Result<(Job, Grounder), GroundError> {
    let (job, grounder) = Job::with_grounder(source, options)?;
    let takes_control = |kind: &StatementKind| kind.is_incmode() || kind.is_main_script();
    let refusal = "this is a multi-shot program, which dors does not solve; use clingo for it";
    if let Some(place) = find(&job.source, takes_control, refusal) {
        return Err(SourceError::from(place.on_one_line()).into());
    }
    Ok((job, grounder))
}

/// What `finish` makes of the program with all its markers.
#[cfg(feature = "python")]
pub fn marked<T: Send + 'static>(
    source: Source,
    options: &GroundOptions,
    cancel: Cancel<'_>,
    finish: fn(Unnamed) -> T,
) -> Result<T, GroundError> {
    let options = options.clone();
    cancellable(cancel, move |cancel| {
        let (job, grounder) = read(source, &options)?;
        job.ground(grounder, Depth::Marked, cancel).map(finish)
    })
}

pub fn ground(
    source: Source,
    options: &GroundOptions,
    names: Names,
    cancel: Cancel<'_>,
) -> Result<Grounded, GroundError> {
    let options = options.clone();
    cancellable(cancel, move |cancel| {
        let (job, grounder) = read(source, &options)?;
        let depth = names.depth(&job);
        Ok(job.ground(grounder, depth, cancel)?.into_grounded(depth))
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
            _ if attempt.is_good() => Ok([job.warnings(), job.messages(&attempt)].concat()),
            _ => Err(job.failure(&grounder, &attempt)),
        }
    })
}
