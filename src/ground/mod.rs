//! From source files to a named ground program: parse, augment, ground, `postp`.

mod error;
mod limits;
pub mod single_shot;
mod unnamed;

use std::io::Read;
use std::path::PathBuf;

pub use error::GroundError;
pub use unnamed::Unnamed;

use crate::augment::{Augmented, Depth, Legend, Subject, Undecided, encoding_record};
use crate::grounder::{Cancel, Family, Grounder, GrounderError, Outcome, relocate};
use crate::postp::{self, Symbol, Symbols};
use crate::program::{self, EncodingRecord, Naming, Program, ReadError};
use crate::source::{
    Diagnostic, Dialect, DialectChoice, Position, Source, SourceError, StatementKind,
};

const MULTI_SHOT: &str = "this is a multi-shot program, and dors grounds and solves one step only";

/// How gringo and the clingo package say that a script's function failed.
const SCRIPT_FAILURES: [&str; 2] = ["error: error calling", "File \"<string>\""];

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
}

/// A named ground program, and what was noticed on the way to it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Grounded {
    pub program: Program,
    /// Ours and the grounder's, each ready to print.
    pub warnings: Vec<String>,
}

/// Grounds `files`, or standard input if there is none. While the grounder runs, `cancel` is asked whether to stop it.
pub fn ground(
    files: &[PathBuf],
    options: &GroundOptions,
    cancel: &(dyn Fn() -> bool + Sync),
) -> Result<Grounded, GroundError> {
    let unnamed = run_grounder(files, options, cancel)?;
    Ok(Grounded {
        program: unnamed.named(),
        warnings: unnamed.warnings,
    })
}

/// [`ground`] without its last step.
pub fn run_grounder(
    files: &[PathBuf],
    options: &GroundOptions,
    cancel: Cancel<'_>,
) -> Result<Unnamed, GroundError> {
    let mut grounder = Grounder::find(options.grounder.as_deref())?;
    Job::load_for(files, options, &mut grounder)?.ground(grounder, Depth::Marked, cancel)
}

impl GroundOptions {
    fn choice_for(&self, grounder: &Grounder) -> DialectChoice {
        let preferred = grounder.dialect();
        (self.dialect).map_or(DialectChoice::Detect { preferred }, DialectChoice::Given)
    }
}

/// A program that has been read.
pub struct Job<'a> {
    pub source: Source,
    options: &'a GroundOptions,
    undecided: Undecided,
    record: EncodingRecord,
}

/// One run of the grounder.
struct Attempt {
    augmented: Augmented,
    outcome: Outcome<Program, ReadError>,
    is_aspif: bool,
}

impl<'a> Job<'a> {
    /// Reads the files, in the language of the options or else that of `choice`.
    pub fn load(
        files: &[PathBuf],
        options: &'a GroundOptions,
        choice: DialectChoice,
    ) -> Result<Self, GroundError> {
        let mut source = Source::open(files)?;
        source.read_as(options.dialect.map_or(choice, DialectChoice::Given))?;
        Ok(Self::of(source, options))
    }

    /// Reads the files for a grounder. If they are not in its language it is asked what it is: `gringo` may be gringo 3.
    pub fn load_for(
        files: &[PathBuf],
        options: &'a GroundOptions,
        grounder: &mut Grounder,
    ) -> Result<Self, GroundError> {
        Self::read_for(Source::open(files)?, options, grounder)
    }

    fn read_for(
        mut source: Source,
        options: &'a GroundOptions,
        grounder: &mut Grounder,
    ) -> Result<Self, GroundError> {
        let mut outcome = source.read_as(options.choice_for(grounder));
        if (outcome.is_err() || source.dialect != grounder.dialect())
            && let Ok(confirmed) = grounder.confirm()
            && std::mem::replace(grounder, confirmed).dialect() != grounder.dialect()
        {
            outcome = source.read_as(options.choice_for(grounder));
        }
        outcome?;
        Ok(Self::of(source, options))
    }

    fn of(source: Source, options: &'a GroundOptions) -> Self {
        let undecided = Undecided::of(&source);
        Self {
            record: encoding_record(&source, &undecided),
            source,
            options,
            undecided,
        }
    }

    pub fn inputs(&self) -> Vec<PathBuf> {
        self.source
            .files
            .iter()
            .filter_map(|file| file.path.clone())
            .collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        self.source
            .warnings
            .iter()
            .map(|warning| format!("warning: {warning}"))
            .collect()
    }

    /// Brings the program into the grounder's language.
    pub fn adapt(&mut self, grounder: &Grounder) -> Result<(), GroundError> {
        match (self.source.dialect, grounder.dialect()) {
            (written, read) if written == read => {}
            (_, Dialect::Gringo) => {
                self.source = self.source.translate(&self.options.constants)?;
                self.undecided = Undecided::of(&self.source);
            }
            (written, _) => {
                return Err(GroundError::WrongLanguage(
                    written.grounder(),
                    grounder.command.clone(),
                ));
            }
        }
        Ok(())
    }

    pub fn augment(&self, depth: Depth) -> Result<Augmented, SourceError> {
        let (constants, hand_marker) = (&self.options.constants, self.options.marker.as_deref());
        Augmented::new(
            Subject {
                source: &self.source,
                undecided: &self.undecided,
                constants,
                hand_marker,
            },
            depth,
        )
    }

    fn ground(
        mut self,
        mut grounder: Grounder,
        depth: Depth,
        cancel: Cancel<'_>,
    ) -> Result<Unnamed, GroundError> {
        if let Some(place) = self.find(
            |kind| matches!(kind, StatementKind::IncludeLibrary(name) if name == "incmode"),
            MULTI_SHOT,
        ) {
            return Err(SourceError::from(place).into());
        }
        let mut attempt = self.first_attempt(&mut grounder, depth, cancel)?;
        let (inputs, mut warnings) = (self.inputs(), self.warnings());
        // lparse corrupts its own memory on some programs, and a marker can turn that into a crash.
        let is_fragile = grounder.dialect() == Dialect::Lparse;
        let has_failed = attempt.is_rejected() || is_fragile && attempt.outcome.failure.is_some();
        if has_failed && depth != Depth::Untouched {
            // The grounder's words about the user's own text are the ones to show.
            let untouched = self.attempt(&grounder, Depth::Untouched, cancel)?;
            if !untouched.is_good() {
                return Err(self.failure(&grounder, &untouched));
            }
            warnings.push("warning: the grounder rejects this program once it has markers, so auxiliary atoms are named without them".to_owned());
            attempt = self.attempt(&grounder, Depth::Unhidden, cancel)?;
        }
        if !attempt.is_good() {
            return Err(self.failure(&grounder, &attempt));
        }
        warnings.extend(relocate(
            &attempt.outcome.messages,
            &self.source,
            &attempt.augmented,
        ));
        warnings.extend(
            self.ungrounded_part()
                .map(|place| format!("warning: {place}")),
        );
        let Attempt {
            augmented: Augmented { legend, .. },
            outcome:
                Outcome {
                    result: Ok(mut ground),
                    ..
                },
            ..
        } = attempt
        else {
            unreachable!("a good attempt has a program");
        };
        if matches!(grounder.family, Family::Gringo | Family::Clingo) {
            let doubt = limits::check_numbers(&self.source, &self.options.constants)
                .map_err(SourceError::from)?;
            warnings.extend(doubt.map(|place| format!("warning: {place}")));
        }
        limits::check_sums(&self.source, &ground, &legend).map_err(SourceError::from)?;
        postp::restore_constraints(&mut ground);
        if grounder.family == Family::Gringo3 {
            postp::show_copies(&mut ground, &legend);
        }
        if matches!(grounder.family, Family::Clingo6 | Family::Gringo3) {
            postp::reshape_as_gringo_5(&mut ground, &legend);
        }
        let subclass = match depth {
            Depth::Marked => self.subclass(&ground, &legend, &mut warnings)?,
            _ => None,
        };
        if let Some(marker) = &self.options.marker {
            let symbols = Symbols::of(&ground, &legend);
            if !ground
                .atoms()
                .any(|atom| symbols.get(atom) == Symbol::HandMarker)
            {
                warnings.push(format!("warning: `--marker {marker}` matches nothing: the program chooses no atom of that predicate"));
            }
        }
        let notes = Program {
            subclass,
            encoding: Some(self.record),
            ..Program::default()
        };
        Ok(Unnamed {
            ground,
            legend,
            notes,
            warnings,
            inputs,
        })
    }

    /// Runs the program. Unless that gives aspif, the grounder is asked what it is, and replaced if need be.
    fn first_attempt(
        &mut self,
        grounder: &mut Grounder,
        depth: Depth,
        cancel: Cancel<'_>,
    ) -> Result<Attempt, GroundError> {
        self.adapt(grounder)?;
        let attempt = self.attempt(grounder, depth, cancel);
        let is_old = grounder.dialect() != Dialect::Gringo;
        match &attempt {
            Ok(run) if run.is_good() && (run.is_aspif || is_old) => return attempt,
            Ok(_) | Err(GroundError::Grounder(_)) => {}
            Err(_) => return attempt,
        }
        match grounder.confirm() {
            Ok(other) if (&other.command, other.family) != (&grounder.command, grounder.family) => {
                if std::mem::replace(grounder, other).dialect() != grounder.dialect() {
                    let mut source = self.source.unparsed();
                    source.read_as(self.options.choice_for(grounder))?;
                    *self = Self::of(source, self.options);
                }
                self.adapt(grounder)?;
                self.attempt(grounder, depth, cancel)
            }
            Err(error @ (GrounderError::TooOld { .. } | GrounderError::CannotRun { .. })) => {
                Err(error.into())
            }
            Err(error)
                if attempt
                    .as_ref()
                    .is_ok_and(|run| run.outcome.messages.contains("No module named")) =>
            {
                Err(error.into())
            }
            _ => attempt,
        }
    }

    fn attempt(
        &self,
        grounder: &Grounder,
        depth: Depth,
        cancel: Cancel<'_>,
    ) -> Result<Attempt, GroundError> {
        let read = |output: &mut dyn Read| program::read(output, "its output", Naming::Raw);
        self.attempt_with(grounder, depth, cancel, read)
    }

    fn attempt_with(
        &self,
        grounder: &Grounder,
        depth: Depth,
        cancel: Cancel<'_>,
        read: impl FnOnce(&mut dyn Read) -> Result<Program, ReadError>,
    ) -> Result<Attempt, GroundError> {
        let augmented = self.augment(depth)?;
        let mut others = [&augmented.flags[..], &self.options.grounder_arguments].concat();
        if self.find(is_python_script, "").is_some() {
            others.extend(grounder.python_option(&others));
        }
        let mut start = Vec::new();
        let read = |output: &mut dyn Read| {
            // An error here comes again when the rest is read.
            let _ = output.take(3).read_to_end(&mut start);
            read(&mut start.chain(output))
        };
        let mut outcome = grounder.run(
            &grounder.arguments(&self.options.constants, &others),
            &augmented.stream.text,
            cancel,
            read,
        )?;
        if cancel() {
            return Err(GroundError::Cancelled);
        }
        outcome.failure.take_if(|end| grounder.succeeds_with(*end));
        Ok(Attempt {
            augmented,
            outcome,
            is_aspif: start == b"asp",
        })
    }

    fn failure(&self, grounder: &Grounder, attempt: &Attempt) -> GroundError {
        let what = match (&attempt.outcome.result, attempt.outcome.failure) {
            (Err(ReadError::MultiStep { .. }), _) => {
                if let Some(place) = self.find(is_main_script, MULTI_SHOT) {
                    return SourceError::from(place).into();
                }
                format!("wrote several steps: {MULTI_SHOT}")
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
        // One of these may tell that the program is in another language.
        let mut messages = self.warnings();
        messages.extend(relocate(
            &attempt.outcome.messages,
            &self.source,
            &attempt.augmented,
        ));
        let hint = "note: this script's `main` takes control, as in a multi-shot program; dors grounds one step only";
        messages.extend(
            self.find(is_main_script, hint)
                .map(|place| place.to_string()),
        );
        GroundError::Failed {
            command: grounder.command.clone(),
            what,
            messages,
        }
    }

    fn subclass(
        &self,
        ground: &Program,
        legend: &Legend,
        warnings: &mut Vec<String>,
    ) -> Result<Option<String>, SourceError> {
        if self.options.subclass.is_some() || self.source.subclass.is_empty() {
            return Ok(self.options.subclass.clone());
        }
        let (label, mut complaints) =
            postp::subclass(&self.source, ground, &Symbols::of(ground, legend));
        if label.is_none() && !complaints.is_empty() {
            return Err(complaints.swap_remove(0).into());
        }
        warnings.extend(
            complaints
                .iter()
                .map(|complaint| format!("warning: {complaint}")),
        );
        Ok(label)
    }

    /// Without a `main` function, a grounder skips every part but `base`.
    fn ungrounded_part(&self) -> Option<Diagnostic> {
        let message = "this part is not grounded: it belongs to a multi-shot program, and dors grounds only `#program base`";
        let part = self.find(
            |kind| matches!(kind, StatementKind::Program { name, .. } if name != "base"),
            message,
        );
        part.filter(|_| self.find(is_main_script, "").is_none())
    }

    fn find(&self, test: impl Fn(&StatementKind) -> bool, message: &str) -> Option<Diagnostic> {
        let (file, statement) = self
            .source
            .statements()
            .find(|(_, statement)| test(&statement.kind))?;
        Some(self.source.diagnostic(
            Position {
                file,
                offset: statement.span.start,
            },
            message,
        ))
    }
}

fn is_main_script(kind: &StatementKind) -> bool {
    matches!(kind, StatementKind::Script { code, .. } if code.trim_start().lines().any(starts_main))
}

fn starts_main(line: &str) -> bool {
    let rest = line
        .trim_start()
        .strip_prefix("function ")
        .or(line.strip_prefix("def "));
    rest.and_then(|rest| rest.split('(').next())
        .is_some_and(|name| name.trim() == "main")
}

fn is_python_script(kind: &StatementKind) -> bool {
    matches!(kind, StatementKind::Script { language, .. } if language == "python")
}

impl Attempt {
    /// The clingo package reports an error, but ends with status 0.
    fn reports_an_error(&self) -> bool {
        self.outcome
            .messages
            .lines()
            .any(|line| line.starts_with("*** ERROR"))
    }

    fn is_good(&self) -> bool {
        self.outcome.result.is_ok() && self.outcome.failure.is_none() && !self.reports_an_error()
    }

    /// Whether the grounder found fault with the text. A script that failed is not worth running again.
    fn is_rejected(&self) -> bool {
        !matches!(self.outcome.result, Err(ReadError::MultiStep { .. }))
            && !SCRIPT_FAILURES
                .iter()
                .any(|words| self.outcome.messages.contains(words))
            && self
                .outcome
                .failure
                .map_or(self.reports_an_error(), |failure| !failure.is_crash())
    }
}
