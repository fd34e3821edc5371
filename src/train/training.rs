//! What every method of learning is given, and how it has its solves done.

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::instance::{Horizon, Instance};
use super::job::{Job, Run, Task};
use super::launcher::Launcher;
use super::loader::Loader;
use super::mining::Vocabulary;
use super::store::{Store, Stored};
use super::workers::{Cancel, Workers};
use crate::files;
use crate::policy::Policy;
use crate::solver::{self, Engine};

/// The paper, too, learns from the instances that take under about a minute.
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);
/// About what one core does.
const WORK_PER_SECOND: f64 = 110e6;
const ATTEMPTS: u64 = 3;
/// Before a further attempt, times the attempts so far. A shared folder may be slow to show new files.
const PAUSE: Duration = Duration::from_millis(200);

/// What is `None` here was not given, and is the method's to choose.
pub struct Training<'a> {
    /// Sorted, and without repeats.
    pub instances: &'a [PathBuf],
    pub loader: Loader,
    pub workers: Workers<'a>,
    pub store: &'a Store,
    /// Without one, solves run on the workers' threads.
    pub launcher: Option<&'a Launcher>,
    /// For one solve.
    pub time_limit: Option<Duration>,
    /// For the whole of learning.
    pub budget: Option<Duration>,
    /// A factor on the budget.
    pub effort: NonZeroU32,
    pub engine: Option<Engine>,
    pub delta: Option<NonZeroU32>,
    pub seed: u64,
    /// Options of the search, for all runs and for the policy.
    pub options: BTreeMap<String, f64>,
}

/// Why there is no policy.
#[derive(Debug, thiserror::Error)]
pub enum Stopped {
    #[error("interrupted")]
    Interrupted,
    #[error(transparent)]
    File(#[from] files::Error),
    #[error("{0}")]
    Failed(String),
}

pub fn work_in(time: Duration) -> u64 {
    (time.as_secs_f64() * WORK_PER_SECOND) as u64
}

impl Training<'_> {
    pub(super) fn limit_of_one_solve(&self) -> Duration {
        self.time_limit.unwrap_or(DEFAULT_TIME_LIMIT)
    }

    pub(super) fn work_of_one_solve(&self) -> u64 {
        work_in(self.limit_of_one_solve())
    }

    pub(super) fn with_options(&self, mut policy: Policy) -> Policy {
        policy.set_options(&self.options);
        policy
    }

    /// An instance, and the search for its horizon. `None` if it cannot be solved, which the user has been told, or if `should_stop` says so.
    pub(super) fn instance(
        &self,
        loader: &Loader,
        path: &Path,
        work_limit: u64,
        should_stop: Cancel<'_>,
    ) -> Option<(Instance, Horizon)> {
        let (mut horizon, policy) = (Horizon::default(), self.with_options(Policy::default()));
        let mut goes_on = |step: &_| horizon.goes_on(step, &policy, work_limit, should_stop);
        let workers = Workers {
            cancel: should_stop,
            ..self.workers
        };
        let instance = (!should_stop()).then(|| loader.load(path, &mut goes_on, workers))??;
        if let Err(refusal) = instance.steps.iter().try_for_each(solver::admit) {
            workers.progress.failure(path, &refusal.to_string());
            return None;
        }
        Some((instance, horizon))
    }

    /// One run for each job, from the store where it is there. `None` if `should_stop` came first.
    pub(super) fn perform(
        &self,
        instance: &Path,
        program: &Stored,
        jobs: &[&Job],
        vocabulary: Option<&Vocabulary>,
        should_stop: Cancel<'_>,
    ) -> Result<Option<Vec<Run>>, Stopped> {
        let names: Vec<_> = jobs
            .iter()
            .map(|job| self.store.name_of(program, job))
            .collect();
        let mut runs: Vec<_> = names.iter().map(|name| self.store.read(name)).collect();
        for attempt in 1..=ATTEMPTS {
            let missing: Vec<_> = (0..jobs.len())
                .filter(|&index| runs[index].is_none())
                .collect();
            if missing.is_empty() || should_stop() {
                break;
            }
            let task = Task {
                vocabulary: vocabulary.cloned().unwrap_or_default(),
                program: program.path.file_name().unwrap_or_default().into(),
                jobs: missing
                    .iter()
                    .map(|&index| (names[index].clone(), jobs[index].clone()))
                    .collect(),
            };
            let ending = self.attempt(&task, should_stop)?;
            missing
                .into_iter()
                .for_each(|index| runs[index] = self.store.read(&names[index]));
            if runs.iter().any(Option::is_none) && !should_stop() {
                let instance = instance.display();
                if attempt == ATTEMPTS {
                    return Err(Stopped::Failed(format!(
                        "a task on {instance} left no result in {ATTEMPTS} attempts; the last ended with {ending}"
                    )));
                }
                self.workers.progress.note(&format!(
                    "a task on {instance} is tried again after {ending}"
                ));
                std::thread::sleep(PAUSE * attempt as u32);
            }
        }
        Ok(runs.into_iter().collect())
    }

    /// Returns how it ended.
    fn attempt(&self, task: &Task, should_stop: Cancel<'_>) -> Result<String, Stopped> {
        let Some(launcher) = self.launcher else {
            task.perform(&self.store.folder, should_stop)
                .map_err(|error| Stopped::Failed(error.to_string()))?;
            return Ok("no error".to_owned());
        };
        let file = self
            .store
            .scratch(|out| Ok(serde_json::to_writer(out, task)?))?;
        launcher.launch(&file, should_stop).map_err(|error| {
            Stopped::Failed(format!(
                "cannot run the launcher {}: {}",
                launcher.program,
                files::describe(&error)
            ))
        })
    }
}
