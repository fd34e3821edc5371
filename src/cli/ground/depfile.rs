//! The list of the files that an output was made from, in make's notation.

use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// Each input also gets a rule of its own, so that make goes on when an include is deleted.
pub fn write(target: &Path, inputs: &[PathBuf], out: &mut dyn Write) -> io::Result<()> {
    let inputs: Vec<_> = inputs.iter().map(|input| escaped(input)).collect();
    out.write_all(
        &[
            escaped(target),
            b": ".to_vec(),
            inputs.join(&b' '),
            b"\n".to_vec(),
        ]
        .concat(),
    )?;
    inputs
        .iter()
        .try_for_each(|input| out.write_all(&[input, &b":\n"[..]].concat()))
}

fn escaped(path: &Path) -> Vec<u8> {
    let mut text = Vec::new();
    for &byte in path.as_os_str().as_bytes() {
        match byte {
            b' ' | b'\t' | b'#' | b':' => text.push(b'\\'),
            b'$' => text.push(b'$'),
            _ => {}
        }
        text.push(byte);
    }
    text
}
