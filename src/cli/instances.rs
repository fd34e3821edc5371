//! The instances that dors-learn and dors-policy work on, and how they are grounded.

use std::collections::BTreeSet;
use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;

use super::frame::{self, Failure};
use super::ground::GroundingFlags;
use super::progress::Bar;
use super::signals;
use crate::files;
use crate::solver::Tuning;
use crate::train::{Loader, Workers};

#[derive(Debug, Args)]
pub struct InstanceFlags {
    /// Instance files, or folders of them. Without --encoding they are ground programs
    #[arg(value_name = "INSTANCE")]
    pub instances: Vec<PathBuf>,
    /// A file of the encoding; repeat it for several
    #[arg(long, value_name = "FILE")]
    pub encoding: Vec<PathBuf>,
    /// How many instances to work on at once
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    grounding: GroundingFlags,
}

/// The same for every path to one file.
fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// Whether a file is one that people, editors and systems leave beside the data.
fn is_stray(name: &str) -> bool {
    const ENDINGS: [&str; 15] = [
        "~",
        ".bak",
        ".backup",
        ".old",
        ".orig",
        ".rej",
        ".save",
        ".swo",
        ".swp",
        ".tmp",
        ".html",
        ".markdown",
        ".md",
        ".pdf",
        ".rst",
    ];
    const DOCUMENTS: [&str; 8] = [
        "changelog",
        "copying",
        "desktop.ini",
        "licence",
        "license",
        "makefile",
        "readme",
        "thumbs.db",
    ];
    let name = name.to_lowercase();
    let is_data = (name.split('.').skip(1))
        .any(|part| matches!(part, "lp" | "asp" | "aspif" | "smodels" | "json"));
    let is_document = DOCUMENTS.iter().any(|title| {
        let rest = name.strip_prefix(title);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.') || *title == "readme")
    });
    name.starts_with('.')
        || name.starts_with('#') && name.ends_with('#')
        || ENDINGS.iter().any(|ending| name.ends_with(ending))
        || is_document && !is_data
}

/// The files named and those in the folders named, sorted, and each only once.
pub fn expand(paths: &[PathBuf]) -> Result<Vec<PathBuf>, files::Error> {
    let mut found = Vec::new();
    for path in paths {
        if !path.is_dir() {
            found.push(path.clone());
            continue;
        }
        let entries = fs::read_dir(path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let entries = entries.map_err(|error| files::Error::reading(path, error))?;
        let wanted = entries
            .iter()
            .filter(|entry| !is_stray(&entry.file_name().to_string_lossy()));
        found.extend(wanted.map(fs::DirEntry::path).filter(|path| path.is_file()));
    }
    found.sort();
    let mut seen = BTreeSet::new();
    found.retain(|path| seen.insert(identity(path)));
    Ok(found)
}

/// Fails now, and not after long work, if `output` cannot be written or is one of `inputs`.
pub fn check_output<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<(), Failure> {
    let target = identity(output);
    if files::is_replaceable(output) && inputs.into_iter().any(|input| identity(input) == target) {
        return Err(format!(
            "{} is an input too, and would be overwritten",
            output.display()
        )
        .into());
    }
    Ok(files::check_writable(output)?)
}

/// The instance files for an encoding, of which there is at least one.
pub fn beside(encoding: &[PathBuf], paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    for path in encoding {
        if files::is_standard_stream(path)
            || !fs::metadata(path)
                .map_err(|error| files::Error::reading(path, error))?
                .is_file()
        {
            return Err(format!(
                "--encoding {}: it is read for each instance, so it must be a plain file",
                path.display()
            )
            .into());
        }
    }
    let encoding: BTreeSet<_> = encoding.iter().map(|path| identity(path)).collect();
    let mut instances = expand(paths)?;
    instances.retain(|path| !encoding.contains(&identity(path)));
    if instances.is_empty() {
        return Err("no instances were given (--help shows examples)".into());
    }
    Ok(instances)
}

impl InstanceFlags {
    pub fn files(&self) -> Result<Vec<PathBuf>, Failure> {
        beside(&self.encoding, &self.instances)
    }

    /// Runs `work` under a progress bar, on all cores unless `jobs` or the user says otherwise.
    pub fn with_workers<T>(
        &self,
        jobs: Option<NonZeroUsize>,
        work: impl FnOnce(Workers<'_>) -> T,
    ) -> T {
        let bar = Bar::new();
        let jobs = self
            .jobs
            .or(jobs)
            .or_else(|| std::thread::available_parallelism().ok())
            .unwrap_or(NonZeroUsize::MIN);
        work(Workers {
            jobs,
            progress: &bar,
            cancel: &|| signals::received().is_some(),
        })
    }

    pub fn loader(&self) -> Loader {
        Loader {
            encoding: self.encoding.clone(),
            options: self.grounding.options(),
        }
    }
}

/// Parses `--option`.
pub fn option(text: &str) -> Result<(String, f64), String> {
    Tuning::default().set(text)?;
    let (name, value) = text.split_once('=').unwrap_or_default();
    let value = value.trim().parse().map_err(|_| "expected NAME=NUMBER")?;
    Ok((name.trim().to_owned(), value))
}

/// Warns of traces or policies that seem to come from unrelated encodings.
pub fn warn_if_mixed(policy: &crate::policy::Policy) {
    if policy
        .encoding
        .as_ref()
        .is_some_and(|encoding| encoding.is_mixed())
    {
        frame::warn("the inputs come from different encodings");
    }
}

#[cfg(test)]
mod tests {
    use super::is_stray;

    #[test]
    fn documents_backups_and_hidden_files_are_no_instances() {
        let strays = "README ReadMe.txt README-data notes.md LICENSE.txt 1.lp~ 1.lp.~2~ #1.lp# 1.lp.bak 1.lp.orig .1.lp.swp .DS_Store Thumbs.db";
        for name in strays.split(' ') {
            assert!(is_stray(name), "{name}");
        }
        for name in
            "1 1.lp 1.txt 1.lp.gz #1.lp license.lp licenses-4 readme.asp old.aspif".split(' ')
        {
            assert!(!is_stray(name), "{name}");
        }
    }
}
