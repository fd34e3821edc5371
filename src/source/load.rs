//! Loads a program: reads its files, and follows `#include`.

use std::path::{Path, PathBuf};
use std::{env, fs, thread};

use rustc_hash::{FxHashMap, FxHashSet};

use super::read::read;
use super::{
    Dialect, Position, Source, SourceError, SourceFile, StatementKind, SubclassItem, lparse,
};
use crate::files;

/// More warnings would only bury the first ones.
pub const MAX_WARNINGS: usize = 20;

/// Why a reading failed.
pub struct Failure {
    pub position: Position,
    pub error: SourceError,
}

impl Source {
    /// Reads the files without parsing them. No path, or `-`, is standard input.
    pub fn open(paths: &[PathBuf]) -> Result<Self, SourceError> {
        let standard_input = [PathBuf::from("-")];
        let mut seen = FxHashSet::default();
        let paths = if paths.is_empty() {
            &standard_input
        } else {
            paths
        };
        let distinct = paths.iter().filter(|path| seen.insert(identity(path)));
        let files = distinct.map(|path| SourceFile::read(path, false));
        Ok(Self::of_files(files.collect::<Result<_, _>>()?))
    }

    pub fn of_files(files: Vec<SourceFile>) -> Self {
        Self {
            dialect: Dialect::Gringo,
            files,
            subclass: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Replaces any earlier reading.
    pub fn parse(&mut self, dialect: Dialect) -> Result<(), Failure> {
        self.dialect = dialect;
        self.files.retain(|file| !file.included);
        self.files
            .iter_mut()
            .for_each(|file| file.statements = Vec::new());
        self.subclass.clear();
        self.warnings.clear();
        let mut seen = self
            .files
            .iter()
            .filter_map(|file| file.path.as_deref())
            .map(identity)
            .collect();
        let mut symbols = lparse::Symbols::default();
        let mut file = 0;
        while file < self.files.len() {
            let at = |offset| Position { file, offset };
            let contents = read(&self.files[file].text, dialect, &mut symbols)
                .map_err(|mistake| self.failure(at(mistake.offset), mistake.message))?;
            let item = |(name, arity, offset)| SubclassItem {
                name,
                arity,
                position: at(offset),
            };
            self.subclass
                .extend(contents.subclass.into_iter().map(item));
            for warning in contents.warnings.into_iter().take(MAX_WARNINGS) {
                self.warnings
                    .push(self.diagnostic(at(warning.offset), warning.message));
            }
            let mut statements = contents.statements;
            for statement in &mut statements {
                if let StatementKind::Include { path, file: target } = &mut statement.kind {
                    *target = self.include(path, at(statement.span.start), &mut seen)?;
                }
            }
            (self.files[file].statements, self.files[file].dialect) = (statements, dialect);
            file += 1;
        }
        Ok(())
    }

    /// Adds the file that `#include` names, unless it is there already.
    fn include(
        &mut self,
        name: &str,
        position: Position,
        seen: &mut FxHashSet<PathBuf>,
    ) -> Result<Option<usize>, Failure> {
        let beside = self.files[position.file]
            .path
            .as_deref()
            .and_then(Path::parent)
            .map(Path::to_path_buf);
        let search_path = env::var_os("CLINGOPATH").unwrap_or_default();
        let folders = [PathBuf::new()]
            .into_iter()
            .chain(beside)
            .chain(env::split_paths(&search_path));
        let Some(path) = folders
            .map(|folder| folder.join(name))
            .find(|path| path.exists())
        else {
            let places = "the working directory, beside this file, or on CLINGOPATH";
            return Err(self.failure(
                position,
                format!("cannot include \"{name}\": there is no such file in {places}"),
            ));
        };
        if !seen.insert(identity(&path)) {
            return Ok(None);
        }
        self.files.push(
            SourceFile::read(&path, true)
                .map_err(|error| self.failure(position, error.to_string()))?,
        );
        Ok(Some(self.files.len() - 1))
    }

    fn failure(&self, position: Position, message: String) -> Failure {
        Failure {
            position,
            error: self.diagnostic(position, message).into(),
        }
    }

    pub fn check_names(&self) -> Result<(), SourceError> {
        let mut named = FxHashMap::default();
        for (file, statement) in self.statements() {
            let (Some(name), offset) = (&statement.name, statement.span.start) else {
                continue;
            };
            if let Some((first_file, first_offset)) = named.insert(name, (file, offset)) {
                let first = &self.files[first_file];
                let message = format!(
                    "duplicate `%@rule {name}`: the rule at {}:{} already has this name",
                    first.name,
                    first.line_of(first_offset)
                );
                return Err(self.diagnostic(Position { file, offset }, message).into());
            }
        }
        Ok(())
    }
}

impl Failure {
    pub fn line(&self) -> Option<usize> {
        match &self.error {
            SourceError::Invalid(diagnostic) => Some(diagnostic.line),
            SourceError::File(_) => None,
        }
    }
}

impl SourceFile {
    pub fn new(name: String, path: Option<PathBuf>, text: String) -> Self {
        Self {
            name,
            path,
            text,
            included: false,
            statements: Vec::new(),
            dialect: Dialect::Gringo,
        }
    }

    fn read(path: &Path, included: bool) -> Result<Self, files::Error> {
        let on_disk = (!files::is_standard_stream(path)).then(|| path.to_owned());
        Ok(Self {
            included,
            ..Self::new(files::display_name(path), on_disk, files::read_text(path)?)
        })
    }
}

/// The same for all paths to one file.
fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// Runs `work` with room for terms at the nesting limit, whatever the caller's stack.
pub fn with_deep_stack<T: Send>(mut work: impl FnMut() -> T + Send) -> T {
    // Only what is used gets mapped.
    const STACK_BYTES: usize = 64 << 20;
    let threaded = thread::scope(|scope| {
        let worker = thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, &mut work)
            .ok()?;
        Some(
            worker
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        )
    });
    threaded.unwrap_or_else(work)
}
