//! A grounder's command line, and what its words tell.

use std::path::{Path, PathBuf};

use super::error::GrounderError;

const PACKAGE_LAUNCHER: &str = include_str!("../../python/_dors/grounder.py");
/// The wheel adds this option for the launcher, with the folders in which its Python finds modules.
const WHEEL_OPTION: &str = "--dors-path=";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command(Vec<String>);

impl Command {
    pub fn parse(line: &str) -> Result<Self, GrounderError> {
        let words = if Path::new(line).is_file() && line.contains('/') {
            Some(vec![line.to_owned()])
        } else {
            shlex::split(line)
        };
        let words = words.filter(|words| !words.is_empty());
        (words.map(Self)).ok_or_else(|| GrounderError::BadCommand(line.to_owned()))
    }

    /// The name of the program, or of the Python module.
    pub fn name(&self) -> &str {
        match self.module() {
            Some(option) => &self.0[option + 1],
            None => self.0[0].rsplit('/').next().unwrap_or_default(),
        }
    }

    /// The position of Python's `-m`.
    fn module(&self) -> Option<usize> {
        let is_option = |word: &&String| word.starts_with('-') && *word != "-m";
        let option = 1 + self.0[1..].iter().take_while(is_option).count();
        (option + 1 < self.0.len() && self.0[option] == "-m").then_some(option)
    }

    pub fn is_package(&self) -> bool {
        self.module().is_some() && self.name() == "clingo"
    }

    /// Whether it is the wheel's choice, and not the user's.
    pub fn is_wheels(&self) -> bool {
        self.0.iter().any(|word| word.starts_with(WHEEL_OPTION))
    }

    /// The words as messages show them.
    pub fn written(&self) -> &[String] {
        &self.0[..self.0.len() - usize::from(self.is_wheels())]
    }

    /// The words to run.
    pub fn with(&self, arguments: &[String]) -> Vec<String> {
        let mut words = [&self.0, arguments].concat();
        if let Some(option) = self.module().filter(|_| self.is_package()) {
            (words[option], words[option + 1]) = ("-c".to_owned(), PACKAGE_LAUNCHER.to_owned());
        }
        words
    }

    /// The `clingo` that was installed with this program.
    pub fn clingo_beside(&self) -> Option<PathBuf> {
        let program = on_path(&self.0[0]).next()?.canonicalize().ok()?;
        Some(program.with_file_name("clingo")).filter(|clingo| clingo.is_file())
    }
}

/// Each file that a shell could take for `program`, in its order.
pub fn on_path(program: &str) -> impl Iterator<Item = PathBuf> {
    let folders: Vec<_> = match std::env::var_os("PATH") {
        Some(path) if !program.contains('/') => std::env::split_paths(&path).collect(),
        _ => vec![PathBuf::new()],
    };
    let files = folders.into_iter().map(move |folder| folder.join(program));
    files.filter(|file| file.is_file())
}
