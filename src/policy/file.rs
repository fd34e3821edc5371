//! Traces and policies as JSON files that state their kind and format.

use std::io::{self, Write};
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::neighbourhoods::identifier;
use super::{Policy, Trace};
use crate::files;

/// The newest. A file states the oldest format that can hold it, so that earlier releases read it.
const FORMAT: u64 = 3;

/// Why a file is no usable trace or policy.
#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error(transparent)]
    File(#[from] files::Error),
    #[error("{name} is damaged, or no dors {kind}: {problem}")]
    Damaged {
        name: String,
        kind: &'static str,
        problem: String,
    },
    #[error(
        "{name} comes from a newer release of dors (format {format}); this one reads up to format {FORMAT}"
    )]
    Newer { name: String, format: u64 },
    #[error("{0} is a trace, not a policy; make one with: dors-learn -o POLICY --traces {0}")]
    IsTrace(String),
    #[error("{0} is a policy, not a trace; combine policies with dors-policy merge")]
    IsPolicy(String),
}

/// A file of either kind.
pub enum Learned {
    Trace(Box<Trace>),
    Policy(Box<Policy>),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Envelope<T, P> {
    format: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<T>,
    #[serde(skip_serializing_if = "Option::is_none")]
    policy: Option<P>,
}

/// All that every release has in common.
#[derive(Deserialize)]
struct Version {
    format: u64,
}

impl Learned {
    pub fn load(path: &Path) -> Result<Self, FileError> {
        Self::load_as(path, "trace or policy")
    }

    fn load_as(path: &Path, kind: &'static str) -> Result<Self, FileError> {
        Self::from_json(&files::read_text(path)?, files::display_name(path), kind)
    }

    pub fn from_json(text: &str, name: String, kind: &'static str) -> Result<Self, FileError> {
        let content = parse::<Envelope<Trace, Policy>>(text);
        let format = match &content {
            Ok(envelope) => envelope.format,
            Err(_) => parse::<Version>(text).map_or(FORMAT, |version| version.format),
        };
        if format > FORMAT {
            return Err(FileError::Newer { name, format });
        }
        let learned = content.and_then(|envelope| match (envelope.trace, envelope.policy) {
            _ if format == 0 => Err(format!("there is no format {format}")),
            (Some(trace), None) => Ok(Self::Trace(trace.into())),
            (None, Some(mut policy)) => {
                policy.validate()?;
                if format < 3 {
                    let kinds = std::mem::take(&mut policy.neighbourhoods).into_iter();
                    let renamed =
                        kinds.map(|(name, kind)| (identifier(&name).unwrap_or(name), kind));
                    policy.neighbourhoods = renamed.collect();
                }
                Ok(Self::Policy(policy.into()))
            }
            _ => Err("it must hold either `trace` or `policy`".to_owned()),
        });
        learned.map_err(|problem| FileError::Damaged {
            name,
            kind,
            problem,
        })
    }
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    if text.trim().is_empty() {
        return Err("it is empty".to_owned());
    }
    serde_json::from_str(text).map_err(|error| match error.is_eof() {
        true => format!("it is cut short at line {}", error.line()),
        false => error.to_string(),
    })
}

fn write(trace: Option<&Trace>, policy: Option<&Policy>, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer_pretty(
        &mut *out,
        &Envelope {
            format: policy.map_or(1, Policy::format),
            trace,
            policy,
        },
    )?;
    writeln!(out)
}

impl Trace {
    pub fn load(path: &Path) -> Result<Self, FileError> {
        match Learned::load_as(path, "trace")? {
            Learned::Trace(trace) => Ok(*trace),
            Learned::Policy(_) => Err(FileError::IsPolicy(files::display_name(path))),
        }
    }

    pub fn save(&self, path: &Path) -> Result<(), files::Error> {
        files::write_whole(path, |out| write(Some(self), None, out))
    }
}

impl Policy {
    pub fn load(path: &Path) -> Result<Self, FileError> {
        match Learned::load_as(path, "policy")? {
            Learned::Policy(policy) => Ok(*policy),
            Learned::Trace(_) => Err(FileError::IsTrace(files::display_name(path))),
        }
    }

    pub fn save(&self, path: &Path) -> Result<(), files::Error> {
        files::write_whole(path, |out| self.write_json(out))
    }

    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        write(None, Some(self), out)
    }

    fn format(&self) -> u64 {
        let has_control = self
            .evidence
            .expected
            .is_some_and(|it| it.control.is_some());
        if has_control || !self.neighbourhoods.is_empty() || !self.streamliners.is_empty() {
            return 3;
        }
        let has_gains = self
            .evidence
            .race
            .iter()
            .any(|candidate| candidate.gain_percent.is_some());
        let has_new_advice = !(self.rules.is_empty() && self.options.is_empty());
        1 + u64::from(
            has_new_advice
                || has_gains
                || self.settings.lead.is_some()
                || self.evidence.expected.is_some(),
        )
    }

    fn validate(&self) -> Result<(), String> {
        self.check_streamliners()?;
        self.options
            .iter()
            .try_for_each(|set| set.tuning().map(drop))?;
        for (name, kind) in &self.neighbourhoods {
            if !(0.001..=1.0).contains(&kind.weight) || !(0.001..=1000.0).contains(&kind.size) {
                return Err(format!(
                    "the neighbourhoods `{name}` need a weight from 0.001 to 1, and a size from 0.001 to 1000"
                ));
            }
        }
        for (predicate, advice) in &self.predicates {
            if let Some(order) = advice
                .order
                .filter(|order| !(1..=predicate.arity).contains(&order.argument))
            {
                return Err(format!("{predicate} has no argument {}", order.argument));
            }
        }
        for (choice, levels) in self
            .subclasses
            .values()
            .flat_map(|subclass| &subclass.levels)
        {
            let positive = levels.iter().all(|&(level, count)| level > 0 && count > 0);
            if !positive || !levels.is_sorted_by(|earlier, later| earlier.0 < later.0) {
                return Err(format!(
                    "the levels of `{choice}` must rise, and levels and counts be above 0"
                ));
            }
        }
        Ok(())
    }
}
