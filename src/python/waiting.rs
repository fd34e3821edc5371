//! Long work runs on a thread of its own, while Python's thread waits without the lock and listens for Ctrl-C.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::grounder::Cancel;

const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

pub fn worker() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}

/// Fails with the exception of a signal's handler.
pub fn receive<T: Send>(py: Python<'_>, receiver: &Mutex<Receiver<T>>) -> PyResult<T> {
    loop {
        py.check_signals()?;
        match py.detach(|| Some(receiver.lock().ok()?.recv_timeout(POLL_INTERVAL))) {
            Some(Ok(message)) => return Ok(message),
            Some(Err(RecvTimeoutError::Timeout)) => {}
            _ => return Err(PyRuntimeError::new_err("the work ended without a result")),
        }
    }
}

/// When this returns, `work` has ended and its grounders are gone.
pub fn interruptibly<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(Cancel<'_>) -> PyResult<T> + Send,
) -> PyResult<T> {
    let (is_cancelled, (sender, receiver)) = (&AtomicBool::new(false), mpsc::channel());
    thread::scope(|scope| {
        let cancel = || is_cancelled.load(Ordering::Relaxed);
        let thread = worker().spawn_scoped(scope, move || sender.send(work(&cancel)).is_ok())?;
        let result = receive(py, &Mutex::new(receiver));
        is_cancelled.store(true, Ordering::Relaxed);
        let _ = py.detach(|| thread.join().is_ok());
        result?
    })
}
