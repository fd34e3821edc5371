//! Gathers solves into tasks, runs those side by side, and charges them to the budget.

use std::path::{Path, PathBuf};

use super::budget::Budget;
use crate::policy::{Policy, Trace, Verdict};
use crate::solver::{Engine, load_work};
use crate::train::curve::Curve;
use crate::train::instance::Instance;
use crate::train::job::{Job, Run};
use crate::train::mining::Vocabulary;
use crate::train::profile::named_guesses;
use crate::train::store::Stored;
use crate::train::{Loader, Stopped, Training};

/// The budget buys about so many runs of the usual length.
const RUNS: f64 = 120.0;
/// A run may search for at least so many times the work of loading.
const LEAST_LOADS: u64 = 2;
/// A task takes jobs until they are worth starting a process, and reading and loading the program.
const TASK_WORK: u64 = 100_000_000;
const TASK_LOADS: u64 = 12;
/// Added to both sides of a ratio, so that differences of a millisecond count for nothing.
const NEGLIGIBLE_WORK: f64 = 50_000.0;
/// No one run may outweigh all others.
const MOST_SPEEDUP: f64 = 30.0;

/// Beyond this, only the guesses that hold are voted on.
const MOST_GUESSES: usize = 50_000;

/// A training instance.
pub struct Sample {
    pub path: PathBuf,
    pub program: Stored,
    pub load: u64,
    pub has_costs: bool,
    /// The names of the guessed atoms, unless they are too many.
    pub guesses: Vec<String>,
    /// The verdict, and the decisions of the search without a policy if that found an answer set.
    pub trace: Trace,
}

impl Sample {
    /// The logarithm of the speedup. Harder instances spend less of their time on loading, so it counts half.
    pub fn gain(&self, run: &Curve, baseline: &Curve, limit: u64) -> f64 {
        let speedup = run.speedup_over(baseline, limit as f64, |work| {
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
    /// It grounds the user's streamliners too, and the facts that mining needs.
    pub loader: Loader,
    /// `None` if nothing can be mined.
    pub vocabulary: Option<Vocabulary>,
}

impl<'a> Runner<'a> {
    pub fn new(training: &'a Training<'a>) -> Result<Self, Stopped> {
        let (budget, mut loader) = (Budget::new(training), training.loader.clone());
        let vocabulary = loader
            .study(training.instances)
            .map_err(|error| Stopped::Failed(error.to_string()))?;
        Ok(Self {
            training,
            engine: training.engine.unwrap_or_default(),
            run_work: (budget.left() as f64 / RUNS / f64::from(training.effort.get()).sqrt())
                as u64,
            budget,
            loader,
            vocabulary,
        })
    }

    /// Puts an instance into the store.
    pub fn sample(&self, path: &Path, instance: &Instance) -> Result<Sample, Stopped> {
        let program = instance.whole();
        let guesses = Some(named_guesses(&program)).filter(|guesses| guesses.len() <= MOST_GUESSES);
        let names = guesses
            .into_iter()
            .flatten()
            .filter_map(|atom| program.names.get(atom));
        Ok(Sample {
            path: path.to_owned(),
            program: self.training.store.keep(instance)?,
            load: load_work(&program),
            has_costs: !program.minimize.is_empty(),
            guesses: names.map(str::to_owned).collect(),
            trace: Trace::new(&program, self.engine, Verdict::Unknown, &[]),
        })
    }

    pub fn read(&self, sample: &Sample) -> Result<Instance, Stopped> {
        self.budget.spend(sample.load);
        Instance::read(&sample.program.path, &mut |_| true)
            .map_err(|error| Stopped::Failed(error.to_string()))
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
    pub fn limit(&self, sample: &Sample, length: f64) -> u64 {
        let search = ((self.run_work as f64 * length) as u64).max(LEAST_LOADS * sample.load);
        search
            .saturating_add(sample.load)
            .min(self.training.work_of_one_solve())
    }

    /// `seed` is added to the user's.
    pub fn job(&self, policy: Policy, seed: u64, work_limit: u64) -> Job {
        Job {
            policy: self.training.with_options(policy),

            seed: self.training.seed.wrapping_add(seed),
            work_limit: Some(work_limit),
            ..Job::default()
        }
    }

    pub fn plain_job(&self, seed: u64, work_limit: u64) -> Job {
        self.job(Policy::plain(self.engine), seed, work_limit)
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
            let runs = self.training.perform(
                &sample.path,
                &sample.program,
                jobs,
                self.vocabulary.as_ref(),
                &|| self.is_over(),
            )?;
            // Jobs without streamliners share one translation.
            let shared = |job: &Job| sample.load * u64::from(job.bundle.members.is_empty());
            let done = runs.iter().flatten().zip(jobs);
            let works = done.map(|(run, job)| (run.curve.end as u64).saturating_sub(shared(job)));
            self.budget.spend(sample.load + works.sum::<u64>());
            Ok::<_, Stopped>(runs)
        });
        if (self.training.workers.cancel)() {
            return Err(Stopped::Interrupted);
        }
        let results = results.into_iter().collect::<Result<Option<Vec<_>>, _>>()?;
        Ok(results.map(|runs| runs.concat()))
    }
}
