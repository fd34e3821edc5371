//! Why source files could not be made into a named ground program.

use crate::grounder::GrounderError;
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
    },
    #[error(
        "the program is in {0}'s language, which the grounder `{1}` cannot read; use gringo or clingo 5 or later"
    )]
    WrongLanguage(&'static str, String),
    #[error("grounding was cancelled")]
    Cancelled,
}
