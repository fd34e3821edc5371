//! Reading and writing users' files. All decoding happens here, and so does every write.

mod decode;
mod error;
mod lines;
mod unpack;
mod write;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub use decode::{decode, decode_bytes};
pub use error::{Error, describe, display_name, is_standard_stream};
pub use lines::Lines;
pub use unpack::unpacked;
use unpack::{MOST_BYTES, check_size};
pub use write::{check_writable, is_replaceable, write_output, write_whole};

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
