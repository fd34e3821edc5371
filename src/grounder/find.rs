//! Which grounder to run, and what it is.
//!
//! Asking a grounder for its version takes as long as grounding a small program. So one with a telling name is taken at
//! its word, and asked only if its run goes wrong.

use std::io::Read;
use std::time::{Duration, Instant};

use super::about::About;
use super::command::{Command, on_path};
use super::error::GrounderError;
use super::failure::Failure;
use super::run::{Cancel, IS_GROUNDING, Messages, Outcome, run};
use crate::source::Dialect;

const DEFAULTS: [&str; 4] = ["gringo", "clingo", "python3 -m clingo", "lparse"];
const ANSWER_TIME_LIMIT: Duration = Duration::from_secs(20);
const ANSWER_BYTES: u64 = 1 << 16;
/// The last two make clingo 6 project the variables that gringo 5 does: all anonymous ones, and no others.
const CLINGO_6_OPTIONS: [&str; 3] = [
    "--convert=aspif",
    "--project-anonymous",
    "--projection-mode=anonymous",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Gringo,
    /// gringo with a solver attached, which has to be switched off.
    Clingo,
    /// It has no mode for grounding, but converts its input, and then ends with a solver's status.
    Clingo6,
    /// gringo 3, or the clingo of its day.
    Gringo3,
    Lparse,
}

#[derive(Clone, Debug)]
pub struct Grounder {
    /// As the user wrote it.
    pub command: String,
    pub family: Family,
    pub(super) words: Command,
    pub(super) is_default: bool,
    /// Known once it has been asked.
    pub(super) about: Option<About>,
}

impl Grounder {
    /// The grounder that `command` names, or else the first of the usual ones that works.
    pub fn find(command: Option<&str>) -> Result<Self, GrounderError> {
        if std::env::var_os(IS_GROUNDING).is_some() {
            return Err(GrounderError::Nested);
        }
        let grounder = Self::named(command.unwrap_or(DEFAULTS[0]), command.is_none())?;
        let is_plausible = if command.is_none() {
            let first = on_path(DEFAULTS[0])
                .next()
                .and_then(|path| path.canonicalize().ok());
            first.is_some_and(|path| !path.ends_with("dors") && !path.ends_with("dors-ground"))
        } else {
            family_by_name(grounder.words.name()).is_some()
        };
        if is_plausible {
            Ok(grounder)
        } else {
            grounder.confirm()
        }
    }

    pub(super) fn named(command: &str, is_default: bool) -> Result<Self, GrounderError> {
        let words = Command::parse(command)?;
        Ok(Self {
            command: match words.is_wheels() {
                true => words.written().join(" "),
                false => command.to_owned(),
            },
            family: family_by_name(words.name()).unwrap_or(Family::Gringo),
            words,
            is_default,
            about: None,
        })
    }

    /// The usual grounders. The first of a name on PATH may be a link to dors, so the later ones follow it.
    pub(super) fn usual() -> impl Iterator<Item = Self> {
        let commands = DEFAULTS.into_iter().flat_map(|command| {
            let later = on_path(command).skip(1);
            let later = later.filter_map(|path| path.into_os_string().into_string().ok());
            [command.to_owned()].into_iter().chain(later)
        });
        commands.filter_map(|command| Self::named(&command, true).ok())
    }

    /// What [`find`](Self::find) would have given, had it taken no name on trust.
    pub fn confirm(&self) -> Result<Self, GrounderError> {
        if self.about.is_some() || !self.is_default {
            return self.clone().identify();
        }
        let mut last_resort = Err(GrounderError::NoneFound);
        for usual in Self::usual() {
            match usual.identify() {
                Ok(grounder) if grounder.family != Family::Gringo3 => return Ok(grounder),
                old @ (Ok(_) | Err(GrounderError::TooOld { .. })) => {
                    last_resort = last_resort.or(old)
                }
                Err(_) => {}
            }
        }
        last_resort
    }

    pub fn run<T, E>(
        &self,
        arguments: &[String],
        input: &str,
        cancel: Cancel<'_>,
        read: impl FnOnce(&mut dyn Read, &Messages) -> Result<T, E>,
    ) -> Result<Outcome<T, E>, GrounderError> {
        let words = self.words.with(arguments);
        run(&words, input, cancel, read).map_err(|source| GrounderError::CannotRun {
            command: self.command.clone(),
            source,
        })
    }

    /// All that the grounder prints when it is asked for its version.
    fn ask(&self) -> Result<(String, Option<Failure>), GrounderError> {
        let deadline = Instant::now() + ANSWER_TIME_LIMIT;
        let read = |output: &mut dyn Read, _: &Messages| {
            let mut text = Vec::new();
            output
                .take(ANSWER_BYTES)
                .read_to_end(&mut text)
                .map(|_| text)
        };
        let outcome = self.run(
            &["--version".to_owned()],
            "",
            &|| Instant::now() > deadline,
            read,
        )?;
        let output = String::from_utf8_lossy(outcome.result.as_deref().unwrap_or_default());
        Ok((format!("{output}{}", outcome.messages), outcome.failure))
    }

    pub(super) fn identify(self) -> Result<Self, GrounderError> {
        if self.about.is_some() {
            return Ok(self);
        }
        let (answer, failure) = self.ask()?;
        let Some(about) = About::parse(&answer) else {
            let said = answer
                .lines()
                .find(|line| !line.trim().is_empty())
                .map(|line| format!("said {line:?}"));
            let answer = match (failure, said) {
                (Some(failure), Some(said)) => format!("{said} and {failure}"),
                (failure, said) => said
                    .or(failure.map(|failure| failure.to_string()))
                    .unwrap_or_else(|| "said nothing".to_owned()),
            };
            return Err(GrounderError::Unknown {
                command: self.command,
                answer,
            });
        };
        let (major, _) = about.release();
        let family = match family_by_name(about.name.trim_start_matches("py")) {
            Some(Family::Clingo) if major >= 6 => Family::Clingo6,
            Some(Family::Gringo | Family::Clingo) if major == 3 => Family::Gringo3,
            family => family.unwrap_or(Family::Gringo),
        };
        if family != Family::Lparse && major < 3 {
            return Err(GrounderError::TooOld {
                command: self.command,
                name: about.name,
                version: about.version,
            });
        }
        Ok(Self {
            family,
            about: Some(about),
            ..self
        })
    }

    /// The language that it reads.
    pub fn dialect(&self) -> Dialect {
        match self.family {
            Family::Lparse => Dialect::Lparse,
            Family::Gringo3 => Dialect::Gringo3,
            _ => Dialect::Gringo,
        }
    }

    /// Whether it ends with this status when it has grounded a program.
    pub fn succeeds_with(&self, failure: Failure) -> bool {
        self.family == Family::Clingo6 && matches!(failure, Failure::Status(10 | 20 | 30))
    }

    /// The arguments for grounding standard input.
    pub fn arguments(&self, constants: &[(String, String)], others: &[String]) -> Vec<String> {
        let needed: &[&str] = match self.family {
            Family::Gringo => &[],
            Family::Clingo => &["--mode=gringo"],
            Family::Clingo6 => &CLINGO_6_OPTIONS,
            Family::Gringo3 => &["--lparse"],
            Family::Lparse => &["--all-symbols"],
        };
        let is_given = |option: &str| {
            let mut given = self.words.written().iter().chain(others);
            given.any(|word| word.split('=').next() == option.split('=').next())
        };
        let missing = needed.iter().filter(|option| !is_given(option));
        let mut arguments: Vec<_> = missing.map(|&option| option.to_owned()).collect();
        arguments.extend(
            constants
                .iter()
                .flat_map(|(name, value)| ["-c".to_owned(), format!("{name}={value}")]),
        );
        arguments.extend_from_slice(others);
        if self.family != Family::Lparse {
            arguments.push("-".to_owned());
        }
        arguments
    }
}

fn family_by_name(name: &str) -> Option<Family> {
    match name {
        "gringo" => Some(Family::Gringo),
        "clingo" => Some(Family::Clingo),
        "lparse" => Some(Family::Lparse),
        _ => None,
    }
}
