//! A run with a policy, compared with the baseline: the run without one on the same instance.

use super::runner::Runner;
use crate::policy::{Candidate, Policy, Score};
use crate::train::curve::Curve;
use crate::train::job::Job;

/// A job of at most `limit` work. It also ends once it has taken three times as long as a baseline that finished (adaptive capping).
pub fn capped_job(
    runner: &Runner<'_>,
    policy: Policy,
    seed: u64,
    baseline: &Curve,
    limit: u64,
) -> Job {
    let limit = if baseline.is_finished {
        limit.min(3 * baseline.end as u64)
    } else {
        limit
    };
    runner.job(policy, seed, limit)
}

pub fn record(evidence: &mut Candidate, run: &Curve, baseline: &Curve) {
    let add = |score: &mut Score, curve: &Curve| {
        score.solved += u32::from(curve.is_finished);
        score.work += curve.end as u64;
    };
    evidence.runs += 1;
    add(&mut evidence.with, run);
    add(&mut evidence.without, baseline);
}

/// `gain` is the logarithm of a speedup.
pub fn percent(gain: f64) -> Option<u32> {
    Some((100.0 * gain.exp()).round() as u32)
}
