//! Which grounder to run, and what it is.
//!
//! Asking a grounder for its version takes as long as grounding a small program. So one with a telling name is taken at
//! its word, and asked only if its run goes wrong.

use std::io::Read;
use std::path::Path;
use std::time::{Duration, Instant};

use regex::Regex;

use super::error::GrounderError;
use super::run::{Cancel, Failure, Outcome, run};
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
const ENABLE_PYTHON: &str = "enable-python";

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
    words: Vec<String>,
    is_default: bool,
    is_confirmed: bool,
}

impl Grounder {
    /// The grounder that `command` names, or else the first of the usual ones that works.
    pub fn find(command: Option<&str>) -> Result<Self, GrounderError> {
        let grounder = Self::named(command.unwrap_or(DEFAULTS[0]), command.is_none())?;
        let is_plausible = if command.is_none() {
            is_on_path(DEFAULTS[0])
        } else {
            family_by_name(&grounder.words).is_some()
        };
        if is_plausible {
            Ok(grounder)
        } else {
            grounder.confirm()
        }
    }

    fn named(command: &str, is_default: bool) -> Result<Self, GrounderError> {
        let words = if Path::new(command).is_file() && command.contains('/') {
            Some(vec![command.to_owned()])
        } else {
            shlex::split(command)
        };
        let words = words
            .filter(|words| !words.is_empty())
            .ok_or_else(|| GrounderError::BadCommand(command.to_owned()))?;
        let family = family_by_name(&words).unwrap_or(Family::Gringo);
        Ok(Self {
            command: command.to_owned(),
            family,
            words,
            is_default,
            is_confirmed: false,
        })
    }

    /// What [`find`](Self::find) would have given, had it taken no name on trust.
    pub fn confirm(&self) -> Result<Self, GrounderError> {
        if self.is_confirmed || !self.is_default {
            return self.clone().identify();
        }
        let mut last_resort = Err(GrounderError::NoneFound);
        for command in DEFAULTS {
            match Self::named(command, true)?.identify() {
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
        read: impl FnOnce(&mut dyn Read) -> Result<T, E>,
    ) -> Result<Outcome<T, E>, GrounderError> {
        let words = [&self.words, arguments].concat();
        run(&words, input, cancel, read).map_err(|source| GrounderError::CannotRun {
            command: self.command.clone(),
            source,
        })
    }

    /// All that the grounder prints when it gets only this option.
    fn ask(&self, option: &str) -> Result<(String, Option<Failure>), GrounderError> {
        let deadline = Instant::now() + ANSWER_TIME_LIMIT;
        let read = |output: &mut dyn Read| {
            let mut text = Vec::new();
            output
                .take(ANSWER_BYTES)
                .read_to_end(&mut text)
                .map(|_| text)
        };
        let outcome = self.run(
            &[option.to_owned()],
            "",
            &|| Instant::now() > deadline,
            read,
        )?;
        let output = String::from_utf8_lossy(outcome.result.as_deref().unwrap_or_default());
        Ok((format!("{output}{}", outcome.messages), outcome.failure))
    }

    /// The clingo package runs Python scripts only with an option, which other builds reject.
    pub fn python_option(&self, others: &[String]) -> Option<String> {
        let is_settled = self
            .words
            .iter()
            .chain(others)
            .any(|word| word.contains(ENABLE_PYTHON));
        let knows_it = || {
            self.ask("--help")
                .is_ok_and(|(help, _)| help.contains(ENABLE_PYTHON))
        };
        (!is_settled && knows_it()).then(|| format!("--{ENABLE_PYTHON}"))
    }

    fn identify(self) -> Result<Self, GrounderError> {
        if self.is_confirmed {
            return Ok(self);
        }
        let (answer, failure) = self.ask("--version")?;
        let pattern = Regex::new(
            r"(?i-u)(gringo|clingo|lparse)[a-z0-9._-]* (?:version )?(([0-9]+)\.[0-9.]+)",
        )
        .expect("a valid pattern");
        let Some((_, [name, version, major])) =
            pattern.captures(&answer).map(|found| found.extract())
        else {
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
        let major = major.parse().unwrap_or(u32::MAX);
        let family = match family_by_name(&[name.to_lowercase()]) {
            Some(Family::Clingo) if major >= 6 => Family::Clingo6,
            Some(Family::Gringo | Family::Clingo) if major == 3 => Family::Gringo3,
            family => family.unwrap_or(Family::Gringo),
        };
        if family != Family::Lparse && major < 3 {
            return Err(GrounderError::TooOld {
                command: self.command,
                name: name.to_owned(),
                version: version.to_owned(),
            });
        }
        Ok(Self {
            family,
            is_confirmed: true,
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
            let mut given = self.words.iter().chain(others);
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

fn family_by_name(words: &[String]) -> Option<Family> {
    let name = match words {
        [_, option, module, ..] if option == "-m" => module,
        _ => Path::new(words.first()?).file_name()?.to_str()?,
    };
    match name {
        "gringo" => Some(Family::Gringo),
        "clingo" => Some(Family::Clingo),
        "lparse" => Some(Family::Lparse),
        _ => None,
    }
}

fn is_on_path(program: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).any(|folder| folder.join(program).is_file())
}
