//! `--save-best`: the best answer so far, in a file that is always whole and that `--start-from` reads.

use std::path::{Path, PathBuf};

use super::printer::Witness;
use crate::cli::frame::Failure;
use crate::files;

/// Fails before the search if the file cannot be kept, or would take an input's place.
pub fn check(path: &Path, inputs: impl IntoIterator<Item = PathBuf>) -> Result<(), Failure> {
    files::check_writable(path)?;
    let (name, real) = (path.display(), path.canonicalize().ok());
    let is_same = |input: PathBuf| real.is_some() && input.canonicalize().ok() == real;
    if !files::is_replaceable(path) {
        Err(format!("--save-best needs a file that it can replace, which {name} is not").into())
    } else if inputs.into_iter().any(is_same) {
        Err(format!("--save-best would overwrite the input {name}").into())
    } else {
        Ok(())
    }
}

/// The file holds what clasp prints of an answer, whatever the form of the output is.
pub fn save(path: &Path, witness: &Witness) -> Result<(), files::Error> {
    files::write_whole(path, |out| {
        let atoms = Vec::from_iter(witness.atoms()).join(" ");
        writeln!(out, "Answer: {}\n{atoms}", witness.number)?;
        if witness.costs.is_empty() {
            return Ok(());
        }
        writeln!(
            out,
            "Optimization: {}",
            super::text::joined(&witness.costs, " ")
        )
    })
}
