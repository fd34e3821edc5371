//! What every method of learning is given.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{Ground, Store, Workers};
use crate::solver::{Engine, Unsupported};

/// The paper, too, learns from the instances that take under about a minute.
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

/// What is `None` here was not given, and is the method's to choose.
pub struct Training<'a> {
    /// Sorted, and without repeats.
    pub instances: &'a [PathBuf],
    pub ground: Ground<'a>,
    pub workers: Workers<'a>,
    pub store: &'a Store,
    /// For one solve.
    pub time_limit: Option<Duration>,
    /// For the whole of learning.
    pub budget: Option<Duration>,
    pub engine: Option<Engine>,
    pub delta: Option<NonZeroU32>,
    pub seed: u64,
}

impl Training<'_> {
    pub(super) fn limit_of_one_solve(&self) -> Duration {
        self.time_limit.unwrap_or(DEFAULT_TIME_LIMIT)
    }

    pub(super) fn note_refusal(&self, instance: &Path, refusal: Unsupported) {
        self.workers
            .progress
            .note(&format!("{} failed: {refusal}", instance.display()));
    }
}

/// The user ended learning, so there is no policy.
#[derive(Clone, Copy, Debug)]
pub struct Interrupted;
