//! The budget, counted in the solver's work so that the same input gives the same policy. The clock is only a backstop.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::train::training::{self, Training};

const DEFAULT_BUDGET: Duration = Duration::from_secs(300);
/// The budget buys the work of so many cores.
const CORES: u32 = 2;
/// Learning that has fallen behind the clock by less than this share of the budget may still catch up.
const LEEWAY: f64 = 0.1;

fn work_in(time: Duration) -> u64 {
    training::work_in(time * CORES)
}

pub struct Budget {
    time: Duration,
    has_clock: bool,
    started: Instant,
    spent: AtomicU64,
    cut_short: AtomicBool,
}

impl Budget {
    /// Behind a launcher, time goes to queues that are not ours, so work alone counts.
    pub fn new(training: &Training<'_>) -> Self {
        Self {
            time: training
                .budget
                .unwrap_or(DEFAULT_BUDGET)
                .saturating_mul(training.effort.get()),
            has_clock: training.launcher.is_none(),
            started: Instant::now(),
            spent: AtomicU64::new(0),
            cut_short: AtomicBool::new(false),
        }
    }

    pub fn spend(&self, work: u64) {
        self.spent.fetch_add(work, Relaxed);
    }

    /// The work that is left, or what the time that is left allows.
    pub fn left(&self) -> u64 {
        let by_work = work_in(self.time).saturating_sub(self.spent.load(Relaxed));
        let time_left = self.time.saturating_sub(self.started.elapsed());
        let by_clock = work_in(time_left);
        if !self.has_clock
            || by_work <= by_clock.saturating_add(work_in(time_left.min(self.time.mul_f64(LEEWAY))))
        {
            return by_work;
        }
        self.cut_short.store(true, Relaxed);
        by_clock
    }

    /// A `share` of what is left.
    pub fn allot(&self, share: f64) -> Allotment<'_> {
        Allotment {
            budget: self,
            reserve: (self.left() as f64 * (1.0 - share)) as u64,
        }
    }

    pub fn is_out_of_time(&self) -> bool {
        let is_out = self.has_clock && self.started.elapsed() >= self.time;
        self.cut_short.fetch_or(is_out, Relaxed);
        is_out
    }

    /// At the pace so far, if all work is used.
    pub fn time_left(&self) -> Duration {
        let (spent, elapsed) = (
            self.spent.load(Relaxed).max(1) as f64,
            self.started.elapsed(),
        );
        let pace = (work_in(self.time) as f64 / spent - 1.0).clamp(0.0, 1000.0);
        elapsed.mul_f64(pace).min(if self.has_clock {
            self.time.saturating_sub(elapsed)
        } else {
            Duration::MAX
        })
    }

    /// Whether the time, and not the work, has limited any stage.
    pub fn was_cut_short(&self) -> bool {
        self.cut_short.load(Relaxed)
    }
}

/// The part of the budget that one stage has.
pub struct Allotment<'a> {
    budget: &'a Budget,
    reserve: u64,
}

impl Allotment<'_> {
    pub fn left(&self) -> u64 {
        self.budget.left().saturating_sub(self.reserve)
    }
}
