//! Why source files could not be made into a named ground program.

use crate::grounder::{GrounderError, Resource};
use crate::source::SourceError;

#[derive(Debug, thiserror::Error)]
pub enum GroundError {
    #[error(transparent)]
    Source(#[from] SourceError),
    #[error(transparent)]
    Grounder(#[from] GrounderError),
    /// The grounder's own messages follow, at the user's lines.
    #[error("the grounder `{command}` {what}{}{}", if .messages.is_empty() { "" } else { ":\n" }, .messages.join("\n"))]
    Failed {
        command: String,
        what: String,
        messages: Vec<String>,
        exhausted: Option<Resource>,
    },
    #[error(
        "the program is in {0}'s language, which the grounder `{1}` cannot read; use gringo or clingo 5 or later"
    )]
    WrongLanguage(&'static str, String),
    #[error(
        "the grounder `{0}` cannot explain or profile a program; install gringo or clingo 5, which takes its language by translation"
    )]
    NeedsGringo(String),
    #[error("grounding was cancelled")]
    Cancelled,
    #[error("cannot start a thread for grounding: {}", crate::files::describe(.0))]
    NoThread(std::io::Error),
}

impl GroundError {
    /// What ran out, if the program is not at fault.
    pub fn exhausted(&self) -> Option<Resource> {
        match self {
            Self::Failed { exhausted, .. } => *exhausted,
            Self::NoThread(_) => Some(Resource::Memory),
            _ => None,
        }
    }

    /// As clingo tells an error: messages that start with their places, and then a summary.
    pub fn parts(&self) -> (Vec<String>, String) {
        match self {
            Self::Source(SourceError::Invalid(mistake)) if !mistake.is_one_line() => {
                let summary = match mistake.is_syntax_error() {
                    true => "parsing failed",
                    false => "grounding stopped because of errors",
                };
                (vec![mistake.in_clingos_form()], summary.to_owned())
            }
            Self::Failed {
                command,
                what,
                messages,
                ..
            } => (messages.clone(), format!("the grounder `{command}` {what}")),
            _ => (Vec::new(), self.to_string()),
        }
    }
}
