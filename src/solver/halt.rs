//! How a request to stop reaches the inside of a long turn, such as one large propagation.
//!
//! The caller's `should_stop` is polled between turns. A watching thread polls it too, and raises a flag that every loop
//! of unbounded length reads. What was learned until then still holds, but the engine's state is no fixpoint.

use std::cell::{Cell, OnceCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

const PERIOD: Duration = Duration::from_millis(20);
const WATCHER_STACK: usize = 1 << 17;

#[derive(Clone, Debug, Default)]
pub struct Halt(Arc<AtomicBool>);

impl Halt {
    #[inline(always)]
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Lowers the flag and runs `call`, which gets the function to poll between turns. The watcher starts at the second
    /// poll, which a quick query never reaches.
    pub fn watch<T>(
        &self,
        should_stop: &(dyn Fn() -> bool + Sync),
        call: impl FnOnce(&dyn Fn() -> bool) -> T,
    ) -> T {
        self.0.store(false, Ordering::Relaxed);
        std::thread::scope(|scope| {
            let start_watcher = || {
                // Nothing is sent: the watcher ends when the sender is dropped.
                let (sender, receiver) = mpsc::channel::<()>();
                let thread = std::thread::Builder::new().stack_size(WATCHER_STACK);
                // Without a thread, the polls between turns are left.
                let _ = thread.spawn_scoped(scope, move || {
                    while receiver.recv_timeout(PERIOD) == Err(RecvTimeoutError::Timeout) {
                        self.0.fetch_or(should_stop(), Ordering::Relaxed);
                    }
                });
                sender
            };
            let (was_polled, watcher) = (Cell::new(false), OnceCell::new());
            call(&|| {
                if was_polled.replace(true) {
                    watcher.get_or_init(start_watcher);
                }
                self.is_raised() || should_stop()
            })
        })
    }
}
