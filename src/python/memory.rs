//! Running out of memory inside an interpreter.
//!
//! An allocator can neither fail nor unwind. So a thread of ours that gets no memory stops for good, and whoever waits
//! for it raises `MemoryError`. If nobody would notice, the process ends with a message, as the commands do.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: crate::cli::Allocator = crate::cli::Allocator;

static STOPPED_THREADS: AtomicUsize = AtomicUsize::new(0);
static UNWATCHED_JOBS: AtomicUsize = AtomicUsize::new(0);

/// Returns only if the process has to end.
pub fn spare_the_interpreter() {
    // SAFETY: any thread may ask this, with or without the interpreter's lock.
    let is_ours = unsafe { pyo3::ffi::PyGILState_GetThisThreadState() }.is_null();
    if is_ours && UNWATCHED_JOBS.load(Ordering::Relaxed) == 0 {
        STOPPED_THREADS.fetch_add(1, Ordering::Relaxed);
        loop {
            std::thread::sleep(Duration::from_secs(3600));
        }
    }
}

/// Notices a thread that stops from now on.
#[derive(Clone, Copy)]
pub struct Watch(usize);

impl Watch {
    pub fn start() -> Self {
        Self(STOPPED_THREADS.load(Ordering::Relaxed))
    }

    pub fn check(self) -> PyResult<()> {
        match STOPPED_THREADS.load(Ordering::Relaxed) == self.0 {
            true => Ok(()),
            false => Err(PyMemoryError::new_err("dors ran out of memory")),
        }
    }
}

/// Lives while one of Python's threads does a job itself, and would wait for ever for a helper that has stopped.
pub struct Unwatched(());

impl Unwatched {
    pub fn start() -> Self {
        UNWATCHED_JOBS.fetch_add(1, Ordering::Relaxed);
        Self(())
    }
}

impl Drop for Unwatched {
    fn drop(&mut self) {
        UNWATCHED_JOBS.fetch_sub(1, Ordering::Relaxed);
    }
}
