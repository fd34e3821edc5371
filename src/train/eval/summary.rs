//! The figures for a group of instances. A run that did not finish stands at the limit, and at twice that in PAR2.

use serde::Serialize;

use super::measure::{Ending, Run};
use super::plan::{Instance, Plan};
use crate::train::curve::LEAST_SECONDS;

/// Two times differ if one passes the other by both this factor and this many seconds; less is noise.
pub const NOTICEABLE_FACTOR: f64 = 1.25;
pub const NOTICEABLE_SECONDS: f64 = 0.05;
/// The shortest time that the system measures with any meaning.
pub const SHORTEST_SECONDS: f64 = 0.001;

#[derive(Debug, Serialize)]
pub struct Group {
    pub name: &'static str,
    pub instances: usize,
    /// One for each solver.
    pub scores: Vec<Score>,
}

#[derive(Debug, PartialEq, Serialize)]
pub struct Score {
    pub solver: String,
    pub solved: usize,
    pub timed_out: usize,
    pub total_seconds: f64,
    /// The mean over the instances.
    pub par2: f64,
    /// The geometric mean of the speedups over the baseline.
    pub speedup: f64,
    /// Their arithmetic mean, which is what the paper reports.
    pub mean_speedup: f64,
    pub slowdowns: usize,
    /// Solved where the baseline was not.
    pub rescued: usize,
    /// Not solved where the baseline was.
    pub lost: usize,
    pub peak_mib: f64,
}

pub fn speedup(baseline: &Run, run: &Run, limit: f64) -> f64 {
    run.curve()
        .speedup_over(&baseline.curve(), limit, |seconds| {
            seconds.max(LEAST_SECONDS)
        })
}

fn is_slowdown(baseline: &Run, run: &Run) -> bool {
    let noticeable =
        (baseline.seconds * NOTICEABLE_FACTOR).max(baseline.seconds + NOTICEABLE_SECONDS);
    match baseline.is_solved() {
        true => !run.is_solved() || run.seconds > noticeable,
        false => speedup(baseline, run, baseline.seconds) * NOTICEABLE_FACTOR < 1.0,
    }
}

/// Leaves out a group that is empty, or says the same as the one before it.
pub fn groups(plan: &Plan, instances: &[Instance]) -> Vec<Group> {
    let all: Vec<_> = instances.iter().collect();
    let hard: Vec<_> = instances.iter().filter(|instance| instance.hard).collect();
    let mut satisfiable: Vec<_> = hard
        .iter()
        .copied()
        .filter(|instance| instance.any(Ending::Satisfiable) || instance.has_costs())
        .collect();
    if satisfiable.len() == hard.len() {
        satisfiable.clear();
    }
    let groups = [
        ("all", all),
        ("hard", hard),
        ("hard and satisfiable", satisfiable),
    ];
    let groups = groups
        .into_iter()
        .filter(|(_, members)| !members.is_empty())
        .map(|(name, members)| Group {
            name,
            instances: members.len(),
            scores: (0..plan.solvers.len())
                .map(|solver| score(plan, solver, &members))
                .collect(),
        });
    groups.collect()
}

fn score(plan: &Plan, solver: usize, members: &[&Instance]) -> Score {
    let pairs = || {
        members
            .iter()
            .map(|instance| (&instance.runs[0], &instance.runs[solver]))
    };
    let count = |test: fn(&Run, &Run) -> bool| {
        pairs()
            .filter(|(baseline, run)| test(baseline, run))
            .count()
    };
    let mean = |value: &dyn Fn(&Run, &Run) -> f64| {
        pairs()
            .map(|(baseline, run)| value(baseline, run))
            .sum::<f64>()
            / members.len() as f64
    };
    Score {
        solver: plan.solvers[solver].name.clone(),
        solved: count(|_, run| run.is_solved()),
        timed_out: count(|_, run| run.result == Ending::TimedOut),
        total_seconds: pairs().map(|(_, run)| run.seconds).sum(),
        par2: mean(&|_, run| {
            if run.is_solved() {
                run.seconds
            } else {
                2.0 * run.seconds
            }
        }),
        speedup: mean(&|baseline, run| speedup(baseline, run, plan.time_limit).ln()).exp(),
        mean_speedup: mean(&|baseline, run| speedup(baseline, run, plan.time_limit)),
        slowdowns: count(is_slowdown),
        rescued: count(|baseline, run| run.is_solved() && !baseline.is_solved()),
        lost: count(|baseline, run| baseline.is_solved() && !run.is_solved()),
        peak_mib: pairs().map(|(_, run)| run.peak_mib).fold(0.0, f64::max),
    }
}
