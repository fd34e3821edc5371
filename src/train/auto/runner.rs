//! Gathers solves into tasks, runs those side by side, and charges them to the budget.

use std::path::PathBuf;

use super::budget::Budget;
use crate::policy::{Policy, Trace};
use crate::solver::Engine;
use crate::train::curve::Curve;
use crate::train::job::{Job, Run};
use crate::train::store::Stored;
use crate::train::training::work_in;
use crate::train::{Stopped, Training};

/// The budget buys about so many runs of the usual length.
const RUNS: f64 = 50.0;
/// A run may search for at least so many times the work of loading.
const LEAST_LOADS: u64 = 2;
/// A task takes jobs until they are worth starting a process, and reading and loading the program.
const TASK_WORK: u64 = 100_000_000;
const TASK_LOADS: u64 = 12;
/// Added to both sides of a ratio, so that differences of a millisecond count for nothing.
const NEGLIGIBLE_WORK: f64 = 50_000.0;
/// No one run may outweigh all others.
const MOST_SPEEDUP: f64 = 30.0;

/// A training instance.
pub struct Sample {
    pub path: PathBuf,
    pub program: Stored,
    pub load: u64,
    pub rules: usize,
    pub has_costs: bool,
    /// The names of the guessed atoms, unless they are too many.
    pub guesses: Vec<String>,
    /// The verdict, and the decisions of the search without a policy if that found an answer set.
    pub trace: Trace,
}

impl Sample {
    /// The logarithm of the speedup. Harder instances spend less of their time on loading, so it counts half.
    pub fn gain(&self, run: &Curve, baseline: &Curve) -> f64 {
        let speedup = run.speedup_over(baseline, |work| {
            (work - self.load as f64 / 2.0).max(0.0) + NEGLIGIBLE_WORK
        });
        speedup.clamp(1.0 / MOST_SPEEDUP, MOST_SPEEDUP).ln()
    }
}

pub struct Runner<'a> {
    pub training: &'a Training<'a>,
    pub engine: Engine,
    pub budget: Budget,
    /// The work of search in a run of the usual length. Effort buys both more runs and longer ones.
    pub run_work: u64,
}

impl<'a> Runner<'a> {
    pub fn new(training: &'a Training<'a>) -> Self {
        let budget = Budget::new(training);
        Self {
            training,
            engine: training.engine.unwrap_or_default(),
            run_work: (budget.left() as f64 / RUNS / f64::from(training.effort.get()).sqrt())
                as u64,
            budget,
        }
    }

    pub fn is_over(&self) -> bool {
        (self.training.workers.cancel)() || self.budget.is_out_of_time()
    }

    pub fn tell_status(&self, gain: f64) {
        let status = format!(
            "best gain so far {:.2}, at most {} s left",
            // A policy that loses is not kept.
            gain.exp().max(1.0),
            self.budget.time_left().as_secs()
        );
        self.training.workers.progress.status(&status);
    }

    /// How many instances a step of learning takes at once. It must not depend on `-j`.
    pub fn width(&self) -> usize {
        2 * self.training.effort.get() as usize
    }

    /// The work limit of a run that is `length` times the usual.
    pub fn limit(&self, sample: &Sample, length: u64) -> u64 {
        let search = self
            .run_work
            .saturating_mul(length)
            .max(LEAST_LOADS * sample.load);
        search
            .saturating_add(sample.load)
            .min(work_in(self.training.limit_of_one_solve()))
    }

    /// `seed` is added to the user's.
    pub fn job(&self, policy: Policy, seed: u64, work_limit: u64) -> Job {
        Job {
            policy,
            seed: self.training.seed.wrapping_add(seed),
            work_limit: Some(work_limit),
            ..Job::default()
        }
    }

    /// `None` if the clock ended any of them.
    pub fn run_all(
        &self,
        phase: &str,
        jobs: &[(&Sample, Job)],
    ) -> Result<Option<Vec<Run>>, Stopped> {
        let (mut tasks, mut room) = (Vec::<(&Sample, Vec<&Job>)>::new(), 0);
        for (sample, job) in jobs {
            match tasks.last_mut() {
                Some((known, jobs)) if room > 0 && std::ptr::eq(*known, *sample) => jobs.push(job),
                _ => {
                    tasks.push((sample, vec![job]));
                    room = TASK_WORK.max(TASK_LOADS * sample.load);
                }
            }
            room = room.saturating_sub(job.work_limit.unwrap_or(u64::MAX));
        }
        let results = self.training.workers.map(phase, &tasks, |(sample, jobs)| {
            let runs = self
                .training
                .perform(&sample.path, &sample.program, jobs, &|| self.is_over())?;
            let searches = runs
                .iter()
                .flatten()
                .map(|run| (run.curve.end as u64).saturating_sub(sample.load));
            self.budget.spend(sample.load + searches.sum::<u64>());
            Ok::<_, Stopped>(runs)
        });
        if (self.training.workers.cancel)() {
            return Err(Stopped::Interrupted);
        }
        let results = results.into_iter().collect::<Result<Option<Vec<_>>, _>>()?;
        Ok(results.map(|runs| runs.concat()))
    }
}
