//! What every method of learning is given.

use std::num::NonZeroU32;
use std::path::PathBuf;
use std::time::Duration;

use super::{Ground, Store, Workers};
use crate::solver::Engine;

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

/// The user ended learning, so there is no policy.
#[derive(Clone, Copy, Debug)]
pub struct Interrupted;
