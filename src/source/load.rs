//! Loads a program: reads its files, and follows `#include`.

use std::path::{Path, PathBuf};
use std::{env, fs, thread};

use rustc_hash::{FxHashMap, FxHashSet};

use super::read::{Contents, read};
use super::{
    Dialect, Position, Source, SourceError, SourceFile, StatementKind, SubclassItem, lparse,
};
use crate::files;

/// More warnings would only bury the first ones.
pub const MAX_WARNINGS: usize = 20;

const GENERATED: &str = "<generated>";

/// Why a reading failed.
#[derive(Clone)]
pub struct Failure {
    pub position: Position,
    pub message: String,
}

#[derive(Default)]
struct Loader {
    seen: FxHashSet<PathBuf>,
    /// The included files of an earlier reading, since a pipe can be read only once.
    texts: FxHashMap<PathBuf, String>,
    symbols: lparse::Symbols,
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
        let files = distinct.map(|path| SourceFile::read(path));
        Ok(Self::of_files(files.collect::<Result<_, _>>()?))
    }

    pub fn of_files(files: Vec<SourceFile>) -> Self {
        Self {
            dialect: Dialect::Gringo,
            files,
            ground: Vec::new(),
            subclass: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The same files, to be parsed anew.
    pub fn unparsed(&self) -> Self {
        let copy = |file: &SourceFile| SourceFile {
            included: file.included,
            ..SourceFile::new(file.name.clone(), file.path.clone(), file.text.clone())
        };
        Self::of_files(self.files.iter().chain(&self.ground).map(copy).collect())
    }

    /// A failure leaves the statements that came before it.
    pub fn parse(&mut self, dialect: Dialect) -> Result<(), Failure> {
        self.dialect = dialect;
        let mut loader = Loader::default();
        let has_several = self.files.len() > 1;
        for file in std::mem::take(&mut self.files) {
            let identity = file.path.as_deref().map(identity);
            if file.included {
                loader.texts.extend(identity.map(|it| (it, file.text)));
            } else if file.is_aspif() && has_several {
                loader.seen.extend(identity);
                self.ground.push(file);
            } else {
                loader.seen.extend(identity);
                self.files
                    .push(SourceFile::new(file.name, file.path, file.text));
            }
        }
        if self.files.is_empty() {
            // Rewrites add their own statements to the first file.
            self.files
                .push(SourceFile::new("<empty>".into(), None, String::new()));
        }
        // Each entry is a file and the statement at which to go on. gringo takes the named files from the last to the first.
        let mut stack: Vec<_> = (0..self.files.len()).map(|file| (file, 0)).collect();
        for &(file, _) in &stack {
            self.parse_file(file, &mut loader.symbols)?;
        }
        if dialect != Dialect::Gringo {
            stack.reverse();
        }
        while let Some((file, index)) = stack.pop() {
            let Some(statement) = self.files[file].statements.get(index) else {
                continue;
            };
            stack.push((file, index + 1));
            if let StatementKind::Include { path, .. } = &statement.kind {
                let (path, offset) = (path.clone(), statement.span.start);
                let target = self
                    .include(&path, file, &mut loader)
                    .map_err(|message| Failure {
                        position: Position { file, offset },
                        message,
                    })?;
                self.files[file].statements[index].kind =
                    StatementKind::Include { path, file: target };
                if let Some(target) = target {
                    self.parse_file(target, &mut loader.symbols)?;
                    stack.push((target, 0));
                }
            }
        }
        Ok(())
    }

    /// Parses further files in the same language. It follows no `#include` of theirs, and takes no `%@subclass`.
    pub fn append(&mut self, files: Vec<SourceFile>) -> Result<(), SourceError> {
        let (first, items) = (self.files.len(), self.subclass.len());
        self.files.extend(files);
        let parsed = with_deep_stack(|| {
            let symbols = &mut lparse::Symbols::default();
            (first..self.files.len()).try_for_each(|file| self.parse_file(file, symbols))
        });
        self.subclass.truncate(items);
        parsed.map_err(|failure| self.error(failure))
    }

    fn parse_file(&mut self, file: usize, symbols: &mut lparse::Symbols) -> Result<(), Failure> {
        let at = |offset| Position { file, offset };
        let mut contents = Contents::default();
        let outcome = read(&self.files[file].text, self.dialect, symbols, &mut contents);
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
        (self.files[file].statements, self.files[file].dialect) =
            (contents.statements, self.dialect);
        outcome.map_err(|mistake| Failure {
            position: at(mistake.offset),
            message: mistake.message,
        })
    }

    /// Adds the file that an `#include` of `parent` names, unless it is there already.
    fn include(
        &mut self,
        name: &str,
        parent: usize,
        loader: &mut Loader,
    ) -> Result<Option<usize>, String> {
        let beside = self.files[parent].path.as_deref().and_then(Path::parent);
        let mut folders = vec![PathBuf::new()];
        folders.extend(beside.map(Path::to_path_buf));
        let places = if self.dialect == Dialect::Gringo3 {
            folders.reverse();
            "the folder of this file or the working directory"
        } else {
            folders.extend(env::split_paths(
                &env::var_os("CLINGOPATH").unwrap_or_default(),
            ));
            "the working directory, beside this file, or on CLINGOPATH"
        };
        let mut paths = folders.iter().map(|folder| folder.join(name));
        let path = paths.find(|path| path.exists()).ok_or_else(|| {
            format!("cannot include \"{name}\": there is no such file in {places}")
        })?;
        let identity = identity(&path);
        if !loader.seen.insert(identity.clone()) {
            return Ok(None);
        }
        let file = match loader.texts.remove(&identity) {
            Some(text) => SourceFile::new(files::display_name(&path), Some(path), text),
            None => SourceFile::read(&path).map_err(|error| error.to_string())?,
        };
        if file.is_aspif() {
            self.ground.push(file);
            return Ok(None);
        }
        self.files.push(SourceFile {
            included: true,
            ..file
        });
        Ok(Some(self.files.len() - 1))
    }

    pub fn error(&self, failure: Failure) -> SourceError {
        self.diagnostic(failure.position, failure.message).into()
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

    /// Text that dors adds to a program. A grounder's messages about it are not told.
    pub fn generated(text: &str) -> Self {
        Self::new(GENERATED.to_owned(), None, text.to_owned())
    }

    pub fn is_generated(&self) -> bool {
        self.path.is_none() && self.name == GENERATED
    }

    pub fn is_aspif(&self) -> bool {
        ["asp 1 ", "asp 2 "]
            .iter()
            .any(|header| self.text.starts_with(header))
    }

    pub fn read(path: &Path) -> Result<Self, files::Error> {
        let on_disk = (!files::is_standard_stream(path)).then(|| path.to_owned());
        Ok(Self::new(
            files::display_name(path),
            on_disk,
            files::read_text(path)?,
        ))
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
