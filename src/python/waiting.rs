//! Long work runs on a thread of its own, while Python's thread waits without the lock and listens for Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{mem, process, thread};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::error::raised;
use super::memory::Watch;
use crate::grounder::Cancel;

pub const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// A thread that sends messages, and waits until each is taken. Dropping this asks it to stop.
pub struct Worker<T> {
    messages: Mutex<Receiver<T>>,
    stop: Arc<AtomicBool>,
    watch: Watch,
    process: u32,
}

impl<T: Send + 'static> Worker<T> {
    pub fn spawn(work: impl FnOnce(SyncSender<T>, &AtomicBool) + Send + 'static) -> PyResult<Self> {
        let (sender, messages) = mpsc::sync_channel(0);
        let worker = Self {
            messages: Mutex::new(messages),
            stop: Arc::default(),
            watch: Watch::start(),
            process: process::id(),
        };
        let (thread, stop) = (thread::Builder::new(), Arc::clone(&worker.stop));
        (thread.stack_size(STACK_BYTES)).spawn(move || work(sender, &stop))?;
        Ok(worker)
    }

    /// Fails with the exception of a signal's handler.
    pub fn receive(&self, py: Python<'_>) -> PyResult<T> {
        self.check_process()?;
        loop {
            py.check_signals()?;
            match py.detach(|| Some(self.messages.lock().ok()?.recv_timeout(POLL_INTERVAL))) {
                Some(Ok(message)) => return Ok(message),
                Some(Err(RecvTimeoutError::Timeout)) => self.watch.check()?,
                _ => return Err(PyRuntimeError::new_err("the work ended without a result")),
            }
        }
    }

    pub fn check_process(&self) -> PyResult<()> {
        match process::id() == self.process {
            true => Ok(()),
            false => Err(raised(
                "this search runs in the process that forked this one; start a new one here",
            )),
        }
    }

    /// Does not wait for the thread.
    pub fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        // A fork lacks the thread, which may have held the channel's lock.
        if process::id() != self.process {
            let unused = Mutex::new(mpsc::channel().1);
            mem::forget(mem::replace(&mut self.messages, unused));
        }
    }
}

/// When this returns, `work` has ended and its grounders are gone, unless memory ran out.
pub fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Cancel<'_>) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let worker = Worker::spawn(|sender, stop| {
        let _ = sender.send(work(&|| stop.load(Ordering::Relaxed)));
    })?;
    worker.receive(py).inspect_err(|_| {
        worker.stop();
        let _ = worker.receive(py);
    })?
}
