//! Finished solves, kept beside the policy until it is written, so that an interrupted run can resume.
//!
//! A key holds all that a result depends on, the ground program included, so a stale result is never found.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use crate::files;
use crate::program::{self, Format, Program};

const EXTENSION: &str = "solve";

/// The default store keeps nothing.
#[derive(Debug, Default)]
pub struct Store {
    folder: Option<PathBuf>,
    reused: AtomicUsize,
}

impl Store {
    /// The folder `POLICY.resume`, made when first needed.
    pub fn beside(policy: &Path) -> Self {
        let mut folder = policy.as_os_str().to_owned();
        folder.push(".resume");
        Self {
            folder: files::is_replaceable(policy).then(|| folder.into()),
            ..Self::default()
        }
    }

    /// Stands for `program` in a key.
    pub fn digest(program: &Program) -> u128 {
        struct Hashed(Xxh3);
        impl Write for Hashed {
            fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
                self.0.update(bytes);
                Ok(bytes.len())
            }

            fn flush(&mut self) -> io::Result<()> {
                Ok(())
            }
        }
        let mut hashed = Hashed(Xxh3::new());
        program::write(program, Format::Aspif, &mut hashed)
            .expect("aspif can say anything, and hashing cannot fail");
        hashed.0.digest128()
    }

    /// The stored result for `key`, or else what `compute` gives. That is stored, unless it is an error.
    pub fn remember<T: Serialize + DeserializeOwned, E>(
        &self,
        key: &str,
        compute: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        let Some(folder) = &self.folder else {
            return compute();
        };
        let key = format!("{} {key}", env!("CARGO_PKG_VERSION"));
        let path = folder.join(format!("{:032x}.{EXTENSION}", xxh3_128(key.as_bytes())));
        if let Some(result) = fs::read(&path)
            .ok()
            .and_then(|bytes| serde_json::from_slice(&bytes).ok())
        {
            self.reused.fetch_add(1, Ordering::Relaxed);
            return Ok(result);
        }
        let result = compute()?;
        // A result that cannot be kept costs only time, and only after an interruption.
        let _ = fs::create_dir(folder);
        let _ = files::write_whole(&path, |out| Ok(serde_json::to_writer(out, &result)?));
        Ok(result)
    }

    /// How many results came from the store.
    pub fn reused(&self) -> usize {
        self.reused.load(Ordering::Relaxed)
    }

    /// Removes the results and, if nobody put anything else there, their folder.
    pub fn discard(&self) {
        let Some(folder) = &self.folder else { return };
        let paths = fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path());
        for path in paths.filter(|path| {
            path.extension()
                .is_some_and(|extension| extension == EXTENSION)
        }) {
            let _ = fs::remove_file(path);
        }
        let _ = fs::remove_dir(folder);
    }
}
