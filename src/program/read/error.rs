//! Why input is no ground program.

use std::io;
use std::path::Path;

use crate::files;

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error(transparent)]
    File(#[from] files::Error),
    #[error("{0} is empty: there is no ground program to read (did the grounder fail?)")]
    Empty(String),
    #[error("{input}:{line}: the ground program is cut short (did the grounder fail?)")]
    CutShort { input: String, line: u64 },
    #[error(
        "{input}:{line}: a further step begins here, but only a program of one step can be used"
    )]
    MultiStep { input: String, line: u64 },
    #[error(
        "{input}:{line}: this looks like source text, not aspif or smodels; ground it first: dors-ground FILE... | dors-solve\n  {line} | {text}"
    )]
    SourceText {
        input: String,
        line: u64,
        text: String,
    },
    #[error("{input}:{line}: {problem}\n  {line} | {text}")]
    Malformed {
        input: String,
        line: u64,
        problem: String,
        text: String,
    },
}

/// Boxed, so that the scanner's results fit in registers.
pub type Scanned<T> = Result<T, Box<ReadError>>;

pub fn unreadable(name: &str, error: io::Error) -> ReadError {
    files::Error::reading(Path::new(name), error).into()
}
