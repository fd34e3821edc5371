//! What messages say of a file.

use std::io;
use std::path::Path;

/// A file that could not be read or written.
#[derive(Debug, thiserror::Error)]
#[error("cannot {action} {name}: {}", describe(.source))]
pub struct Error {
    action: &'static str,
    name: String,
    source: io::Error,
}

impl Error {
    pub fn reading(path: &Path, source: io::Error) -> Self {
        Self {
            action: "read",
            name: display_name(path),
            source,
        }
    }

    pub fn kind(&self) -> io::ErrorKind {
        self.source.kind()
    }

    pub fn writing(path: &Path, source: io::Error) -> Self {
        let name = if is_standard_stream(path) {
            "standard output".to_owned()
        } else {
            display_name(path)
        };
        Self {
            action: "write",
            name,
            source,
        }
    }
}

/// The system's words for an error, without its number.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    let words = text.split(" (os error").next();
    words.unwrap_or_default().to_owned()
}

/// Whether `path` is `-`, which stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call an input.
pub fn display_name(path: &Path) -> String {
    if is_standard_stream(path) {
        "stdin".to_owned()
    } else {
        path.display().to_string()
    }
}
