//! Running one job for each of many items, on several threads.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Says whether to give up. It is polled often.
pub type Cancel<'a> = &'a (dyn Fn() -> bool + Sync);

/// What the user sees of long work.
pub trait Progress: Sync {
    fn begin(&self, phase: &str, steps: usize);
    fn step(&self);
    /// How the whole is going, beyond this phase.
    fn status(&self, _status: &str) {}
    /// A line that stays.
    fn note(&self, message: &str);
    /// An instance cannot be used.
    fn failure(&self, instance: &Path, cause: &str);
}

#[derive(Clone, Copy)]
pub struct Workers<'a> {
    pub jobs: NonZeroUsize,
    pub progress: &'a dyn Progress,
    /// The user's interrupt.
    pub cancel: Cancel<'a>,
}

impl Workers<'_> {
    /// The results in the order of `items`. Every job is called, so each must look at `cancel` itself.
    pub fn map<I: Sync, T: Send>(
        &self,
        phase: &str,
        items: &[I],
        job: impl Fn(&I) -> T + Sync,
    ) -> Vec<T> {
        // As much as a main thread has, so that what dors-ground can read is also read here.
        const STACK_BYTES: usize = 8 << 20;
        self.progress.begin(phase, items.len());
        let next = AtomicUsize::new(0);
        let work = || {
            let mut results = Vec::new();
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(item) = items.get(index) else {
                    return results;
                };
                results.push((index, job(item)));
                self.progress.step();
            }
        };
        let mut results = std::thread::scope(|scope| {
            // Where the system has no more threads to give, fewer do the work.
            let spawn = |_| {
                std::thread::Builder::new()
                    .stack_size(STACK_BYTES)
                    .spawn_scoped(scope, work)
                    .ok()
            };
            let others: Vec<_> = (1..self.jobs.get().min(items.len()))
                .map_while(spawn)
                .collect();
            let mut results = work();
            for thread in others {
                results.extend(
                    thread
                        .join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                );
            }
            results
        });
        results.sort_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
