//! Why a grounder cannot be used.

use super::run::IS_GROUNDING;
use crate::files;

const HOW_TO_GET_ONE: &str = "Install gringo (`apt install gringo`, `brew install clingo`) or the Python package \
    (`pip install clingo`), or name a grounder with --grounder or DORS_GROUNDER";

#[derive(Debug, thiserror::Error)]
pub enum GrounderError {
    #[error(
        "no grounder found: none of gringo, clingo, `python3 -m clingo` and lparse works here. {HOW_TO_GET_ONE}"
    )]
    NoneFound,
    #[error(
        "dors was started as a grounder by another dors, which has set {IS_GROUNDING}; name the real one with --grounder"
    )]
    Nested,
    #[error("the grounder `{0}` is no command line: it is empty, or a quote is not closed")]
    BadCommand(String),
    #[error("cannot run the grounder `{command}`: {}. {HOW_TO_GET_ONE}", files::describe(.source))]
    CannotRun {
        command: String,
        source: std::io::Error,
    },
    #[error(
        "the grounder `{command}` is neither gringo, clingo nor lparse: asked for its version, it {answer}. {HOW_TO_GET_ONE}"
    )]
    Unknown { command: String, answer: String },
    #[error(
        "the grounder `{command}` is {name} {version}, which is not supported: dors runs gringo 3 to 6, and lparse. {HOW_TO_GET_ONE}"
    )]
    TooOld {
        command: String,
        name: String,
        version: String,
    },
    #[error("the grounder `{command}` cannot {what}")]
    Unable { command: String, what: &'static str },
}
