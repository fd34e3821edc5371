//! One run of the grounder on a program, and what went wrong with it.

use std::io::{self, Read, Write};

use tempfile::NamedTempFile;

use super::job::{Job, find};
use super::scripts;
use super::{GroundError, MAIN_WITH_STEPS};
use crate::augment::Augmented;
use crate::files;
use crate::grounder::{Cancel, Grounder, Messages, Outcome, Resource, relocate};
use crate::program::ReadError;
use crate::source::{SourceError, SourceFile, StatementKind};

/// How gringo and the clingo package say that a script's function failed.
const SCRIPT_FAILURES: [&str; 2] = ["error: error calling", "File \"<string>\""];

pub struct Attempt<T> {
    pub augmented: Augmented,
    pub outcome: Outcome<T, ReadError>,
    pub is_aspif: bool,
}

impl Job {
    pub(super) fn attempt<T>(
        &self,
        grounder: &Grounder,
        mut augmented: Augmented,
        cancel: Cancel<'_>,
        read: impl FnOnce(&mut dyn Read, &Messages, &Augmented) -> Result<T, ReadError>,
    ) -> Result<Attempt<T>, GroundError> {
        scripts::divert_prints(&self.source, &mut augmented.stream);
        let mut others = [&augmented.flags[..], &self.options.grounder_arguments].concat();
        if self.source.has(|kind| kind.is_script_in("python")) {
            others.extend(grounder.python_option(&others));
        }
        let mut copies = Vec::new();
        for file in &self.source.ground {
            others.push(path_for_grounder(file, &mut copies).map_err(|error| {
                SourceError::from(files::Error::writing(&std::env::temp_dir(), error))
            })?);
        }
        let mut start = Vec::new();
        let read = |output: &mut dyn Read, messages: &Messages| {
            // An error here comes again when the rest is read.
            let _ = output.take(3).read_to_end(&mut start);
            read(&mut start.chain(output), messages, &augmented)
        };
        let arguments = grounder.arguments(&self.options.constants, &others);
        let text = &augmented.stream.text;
        let outcome = (!cancel()).then(|| grounder.run(&arguments, text, cancel, read));
        let mut outcome = outcome
            .filter(|_| !cancel())
            .ok_or(GroundError::Cancelled)??;
        outcome.failure.take_if(|end| grounder.succeeds_with(*end));
        Ok(Attempt {
            augmented,
            outcome,
            is_aspif: start == b"asp",
        })
    }

    /// The grounder's messages, at the user's lines.
    pub(super) fn messages<T>(&self, attempt: &Attempt<T>) -> Vec<String> {
        relocate(&attempt.outcome.messages, &self.source, &attempt.augmented)
    }

    pub(super) fn failure<T>(&self, grounder: &Grounder, attempt: &Attempt<T>) -> GroundError {
        let exhausted = attempt.exhausted();
        let what = match (&attempt.outcome.result, attempt.outcome.failure) {
            (Err(ReadError::MultiStep { .. }), _) => {
                if let Some(place) =
                    find(&self.source, StatementKind::is_main_script, MAIN_WITH_STEPS)
                {
                    return SourceError::from(place).into();
                }
                "wrote several steps, where the program has one".to_owned()
            }
            (_, Some(failure))
                if exhausted.is_some() && failure.signal() == Some(libc::SIGKILL) =>
            {
                let lack = if exhausted == Some(Resource::Time) {
                    "CPU time"
                } else {
                    "memory"
                };
                format!("{failure}, perhaps for lack of {lack}")
            }
            _ if exhausted == Some(Resource::Memory) => "ran out of memory".to_owned(),
            _ if exhausted == Some(Resource::Time) => {
                "was stopped by a signal, as at the limit of CPU time".to_owned()
            }
            (_, Some(failure)) => failure.to_string(),
            (Err(ReadError::Empty(_) | ReadError::CutShort { .. }), None) => {
                "ended before it had written a whole ground program".to_owned()
            }
            (Err(ReadError::SourceText { text, .. }), None) => {
                format!("wrote neither aspif nor the smodels format, but {text:?}")
            }
            (Err(error), None) => format!("wrote no ground program: {error}"),
            (Ok(_), None) => "reported an error".to_owned(),
        };
        // One of our warnings may tell that the program is in another language.
        let mut messages = [self.warnings(), self.messages(attempt)].concat();
        let hint = format!("note: {MAIN_WITH_STEPS}");
        messages.extend(
            find(&self.source, StatementKind::is_main_script, &hint).map(|place| place.to_string()),
        );
        GroundError::Failed {
            command: grounder.command.clone(),
            what,
            messages,
            exhausted,
        }
    }
}

/// The file's own path if it holds just this text. What was piped, packed or otherwise encoded goes through a copy.
fn path_for_grounder(file: &SourceFile, copies: &mut Vec<NamedTempFile>) -> io::Result<String> {
    let own = (file.path.as_ref().and_then(|path| path.canonicalize().ok())).filter(|path| {
        path.is_file() && std::fs::read(path).is_ok_and(|it| it == file.text.as_bytes())
    });
    if let Some(path) = own.as_ref().and_then(|path| path.to_str()) {
        return Ok(path.to_owned());
    }
    let mut copy = NamedTempFile::new()?;
    copy.write_all(file.text.as_bytes())?;
    let path = copy.path().display().to_string();
    copies.push(copy);
    Ok(path)
}

impl<T> Attempt<T> {
    /// The status can be 0 after an error, from the clingo package, or unknown.
    fn reports_an_error(&self) -> bool {
        let mut lines = self.outcome.messages.lines();
        lines.any(|line| line.starts_with("*** ERROR: ("))
    }

    fn exhausted(&self) -> Option<Resource> {
        Resource::lacking(self.outcome.failure, &self.outcome.messages)
    }

    pub fn is_good(&self) -> bool {
        self.outcome.result.is_ok() && !self.has_failed()
    }

    /// Whether the grounder itself says so.
    pub fn has_failed(&self) -> bool {
        self.outcome.failure.is_some() || self.reports_an_error()
    }

    /// Whether the grounder found fault with the text. A script that failed is not worth running again.
    pub fn is_rejected(&self) -> bool {
        let Outcome {
            result,
            messages,
            failure,
        } = &self.outcome;
        !matches!(result, Err(ReadError::MultiStep { .. }))
            && !SCRIPT_FAILURES.iter().any(|words| messages.contains(words))
            && failure.map_or(self.reports_an_error(), |failure| {
                failure.signal().is_none()
            })
            && self.exhausted().is_none()
    }
}
