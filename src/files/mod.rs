//! Reading and writing users' files. All decoding happens here, and so does every write.

mod decode;
mod lines;
mod unpack;
mod write;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub use decode::{decode, decode_bytes};
pub use lines::Lines;
pub use unpack::unpacked;
pub use write::{check_writable, is_replaceable, write_output, write_whole};

/// Of one input, unpacked. It keeps every offset into a program's arenas within 32 bits.
const MOST_BYTES: u64 = 1 << 32;

fn check_size(bytes: u64) -> io::Result<()> {
    if bytes >= MOST_BYTES {
        return Err(io::Error::other("it passes the limit of 4 GiB"));
    }
    Ok(())
}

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

/// The undecoded bytes of a file, or of standard input for `-`.
pub fn open(path: &Path) -> Result<Box<dyn Read>, Error> {
    if is_standard_stream(path) {
        return Ok(Box::new(io::stdin().lock()));
    }
    let file = File::open(path).map_err(|error| Error::reading(path, error))?;
    Ok(Box::new(file))
}

/// The text of a file, or of standard input for `-`, unpacked and as [`decode`] gives it.
pub fn read_text(path: &Path) -> Result<String, Error> {
    let mut bytes = Vec::new();
    unpacked(open(path)?)
        .and_then(|input| input.take(MOST_BYTES).read_to_end(&mut bytes))
        .and_then(|count| check_size(count as u64))
        .map_err(|error| Error::reading(path, error))?;
    Ok(decode(bytes))
}
