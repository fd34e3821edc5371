//! The folder where learning keeps its ground programs and finished solves, for other machines and for a resumed run.
//!
//! A solve's name holds all that it depends on, the ground program included, so a stale one is never found.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;

use tempfile::{TempDir, TempPath};
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use super::job::{Job, Run};
use crate::files;
use crate::program::{self, Format, Program};

/// Of the files that are ours: solves, and what is needed only while learning runs.
const SOLVE: &str = ".solve";
const SCRATCH: &str = ".scratch";

#[derive(Debug)]
pub struct Store {
    folder: PathBuf,
    _temporary: Option<TempDir>,
    /// How many solves were found finished.
    pub reused: AtomicUsize,
}

/// A ground program in the store. Its file lasts as long as this.
pub struct Stored {
    pub path: TempPath,
    digest: u128,
}

impl Store {
    /// The folder `POLICY.resume`, made when first needed. Without a file for the policy, it is a temporary one.
    pub fn beside(policy: Option<&Path>) -> io::Result<Self> {
        let (folder, temporary) = match policy.filter(|policy| files::is_replaceable(policy)) {
            Some(policy) => {
                let mut folder = policy.as_os_str().to_owned();
                folder.push(".resume");
                (std::path::absolute(folder)?, None)
            }
            None => tempfile::tempdir().map(|folder| (folder.path().to_owned(), Some(folder)))?,
        };
        Ok(Self {
            folder,
            _temporary: temporary,
            reused: AtomicUsize::new(0),
        })
    }

    /// A new file, which goes when its path is dropped.
    pub(super) fn scratch(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<TempPath, files::Error> {
        let attempt = || {
            fs::create_dir_all(&self.folder)?;
            let file = tempfile::Builder::new()
                .suffix(SCRATCH)
                .make_in(&self.folder, |path| File::create_new(path))?;
            let mut out = BufWriter::new(file.as_file());
            write(&mut out).and_then(|()| out.flush())?;
            drop(out);
            Ok(file.into_temp_path())
        };
        attempt().map_err(|error| files::Error::writing(&self.folder, error))
    }

    pub(super) fn keep(&self, program: &Program) -> Result<Stored, files::Error> {
        struct Hashed<'a>(&'a mut Xxh3, &'a mut dyn Write);
        impl Write for Hashed<'_> {
            fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
                self.0.update(bytes);
                self.1.write_all(bytes).map(|()| bytes.len())
            }

            fn flush(&mut self) -> io::Result<()> {
                self.1.flush()
            }
        }
        let mut hasher = Xxh3::new();
        let path = self
            .scratch(|out| program::write(program, Format::Aspif, &mut Hashed(&mut hasher, out)))?;
        Ok(Stored {
            path,
            digest: hasher.digest128(),
        })
    }

    pub(super) fn path_of(&self, program: &Stored, job: &Job) -> PathBuf {
        let key = format!("{} {} {job:?}", env!("CARGO_PKG_VERSION"), program.digest);
        self.folder
            .join(format!("{:032x}{SOLVE}", xxh3_128(key.as_bytes())))
    }

    /// `None` if the solve is not finished, or its file is damaged.
    pub(super) fn read(path: &Path) -> Option<Run> {
        serde_json::from_slice(&fs::read(path).ok()?).ok()
    }

    /// Removes our files and, if nobody put anything else there, their folder.
    pub fn discard(&self) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            if [SOLVE, SCRATCH]
                .iter()
                .any(|ending| entry.file_name().to_string_lossy().ends_with(ending))
            {
                let _ = fs::remove_file(entry.path());
            }
        }
        let _ = fs::remove_dir(&self.folder);
    }
}
