//! Grounding on a thread of its own. A caller that cancels need not wait for it, so the parser, the rewrite and `postp`
//! can all be interrupted without asking whether they should stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::GroundError;
use crate::grounder::Cancel;

const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// Enough for a cancelled thread to end its grounder. One that takes longer is in a phase without a grounder.
const PATIENCE: Duration = Duration::from_millis(100);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

pub type Sender<T> = SyncSender<Result<T, GroundError>>;

pub struct Worker<T> {
    results: Receiver<Result<T, GroundError>>,
    is_cancelled: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl<T: Send + 'static> Worker<T> {
    /// Each result that `work` sends keeps it waiting until that result is asked for.
    pub fn start(
        work: impl FnOnce(Cancel<'_>, &Sender<T>) + Send + 'static,
    ) -> Result<Self, GroundError> {
        let (sender, results) = mpsc::sync_channel(0);
        let is_cancelled = Arc::new(AtomicBool::new(false));
        let flag = is_cancelled.clone();
        let thread = thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(move || work(&|| flag.load(Ordering::Relaxed), &sender))
            .map_err(GroundError::NoThread)?;
        Ok(Self {
            results,
            is_cancelled,
            thread: Some(thread),
        })
    }

    /// For work with one result, which [`Self::wait`] gives.
    pub fn once(
        work: impl FnOnce(Cancel<'_>) -> Result<T, GroundError> + Send + 'static,
    ) -> Result<Self, GroundError> {
        Self::start(|cancel, sender| drop(sender.send(work(cancel))))
    }

    pub fn wait(mut self, cancel: Cancel<'_>) -> Result<T, GroundError> {
        self.next(cancel)?.ok_or(GroundError::Cancelled)
    }

    /// `None` when the work has ended.
    pub fn next(&mut self, cancel: Cancel<'_>) -> Result<Option<T>, GroundError> {
        while !cancel() {
            match self.results.recv_timeout(POLL_INTERVAL) {
                Ok(result) => return result.map(Some),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    if let Some(Err(panic)) = self.thread.take().map(JoinHandle::join) {
                        std::panic::resume_unwind(panic);
                    }
                    return Ok(None);
                }
            }
        }
        Err(GroundError::Cancelled)
    }
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
        while self.results.recv_timeout(PATIENCE).is_ok() {}
    }
}

/// The result of `work`, unless `cancel` comes first.
pub fn cancellable<T: Send + 'static>(
    cancel: Cancel<'_>,
    work: impl FnOnce(Cancel<'_>) -> Result<T, GroundError> + Send + 'static,
) -> Result<T, GroundError> {
    Worker::once(work)?.wait(cancel)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_never_asks_is_left_behind() {
        let (_held, never) = mpsc::channel::<()>();
        let result = cancellable(&|| true, move |_| Ok(never.recv()));
        assert!(matches!(result, Err(GroundError::Cancelled)));
    }
}
