//! The folder where learning keeps its ground programs and finished solves, for other machines and for a resumed run.
//!
//! A solve's name holds all that it depends on, the ground program and the build of dors included, so a stale one is never found.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rustc_hash::FxHashMap;
use tempfile::{TempDir, TempPath};
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use super::instance::Instance;
use super::job::{Job, Run};
use super::training::Stopped;
use crate::{files, invocation};

/// The endings of finished solves, and of the files that are needed only while learning runs.
const SOLVE: &str = ".solve";
const SCRATCH: &str = ".scratch";
const LOCK: &str = "lock";

#[derive(Debug)]
pub struct Store {
    pub(super) folder: PathBuf,
    /// A digest of the code that solves.
    build: u128,
    _lock: File,
    _temporary: Option<TempDir>,
    /// For each solve that was asked for, whether an earlier run had finished it.
    asked: Mutex<FxHashMap<PathBuf, bool>>,
}

/// A ground program in the store. Its file lasts as long as this.
pub struct Stored {
    pub path: TempPath,
    digest: u128,
}

impl Store {
    /// Takes the folder `POLICY.resume` for this process alone. Without a file for the policy, it is a temporary one.
    pub fn beside(policy: &Path) -> Result<Self, Stopped> {
        let mut folder = policy.as_os_str().to_owned();
        folder.push(".resume");
        let failure = |error| files::Error::writing(folder.as_ref(), error);
        let temporary = (!files::is_replaceable(policy)).then(tempfile::tempdir);
        let temporary = temporary.transpose().map_err(failure)?;
        let path = temporary.as_ref().map_or(folder.as_ref(), TempDir::path);
        let path = std::path::absolute(path).map_err(failure)?;
        let lock = lock(&path).map_err(|error| match error.kind() {
            io::ErrorKind::WouldBlock => Stopped::Failed(format!(
                "another dors-learn is working on {}; wait for it, or choose another output",
                policy.display()
            )),
            _ => failure(error).into(),
        })?;
        Ok(Self {
            folder: path,
            // A build that cannot be told from others shares no solve with them.
            build: invocation::code().map_or_else(|_| fastrand::u128(..), |code| xxh3_128(&code)),
            _lock: lock,
            _temporary: temporary,
            asked: Mutex::default(),
        })
    }

    /// A new file, which goes when its path is dropped.
    pub(super) fn scratch(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<TempPath, files::Error> {
        let attempt = || {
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

    pub(super) fn keep(&self, instance: &Instance) -> Result<Stored, files::Error> {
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
        let path = self.scratch(|out| instance.write(&mut Hashed(&mut hasher, out)))?;
        Ok(Stored {
            path,
            digest: hasher.digest128(),
        })
    }

    pub(super) fn name_of(&self, program: &Stored, job: &Job) -> PathBuf {
        let key = format!("{} {} {job:?}", self.build, program.digest);
        format!("{:032x}{SOLVE}", xxh3_128(key.as_bytes())).into()
    }

    /// `None` if the solve is not finished, or its file is damaged.
    pub(super) fn read(&self, name: &Path) -> Option<Run> {
        let bytes = fs::read(self.folder.join(name)).unwrap_or_default();
        let run = serde_json::from_slice(&bytes).ok();
        if let Ok(mut asked) = self.asked.lock() {
            asked.entry(name.to_owned()).or_insert(run.is_some());
        }
        run
    }

    /// How many solves came from an earlier run.
    pub fn reused(&self) -> usize {
        let asked = self.asked.lock();
        asked.map_or(0, |asked| asked.values().filter(|&&it| it).count())
    }

    /// Removes the finished solves, and what killed runs have left.
    pub fn discard(&self) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            if [SOLVE, SCRATCH]
                .iter()
                .any(|ending| entry.file_name().to_string_lossy().ends_with(ending))
            {
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}

/// The folder goes if nothing is left in it.
impl Drop for Store {
    fn drop(&mut self) {
        let _ = fs::remove_file(self.folder.join(LOCK));
        let _ = fs::remove_dir(&self.folder);
    }
}

/// Makes `folder` and locks it until the file is closed. Where the file system has no locks, it is not locked.
fn lock(folder: &Path) -> io::Result<File> {
    let path = folder.join(LOCK);
    loop {
        fs::create_dir_all(folder)?;
        let file = File::create(&path)?;
        // SAFETY: the call takes only numbers, and the descriptor is open.
        if unsafe { libc::flock(file.as_raw_fd(), libc::LOCK_EX | libc::LOCK_NB) } != 0 {
            let error = io::Error::last_os_error();
            return if error.kind() == io::ErrorKind::WouldBlock {
                Err(error)
            } else {
                Ok(file)
            };
        }
        // The learner before us may have removed the file after we opened it.
        let inode = file.metadata()?.ino();
        if fs::metadata(&path).is_ok_and(|found| found.ino() == inode) {
            return Ok(file);
        }
    }
}
