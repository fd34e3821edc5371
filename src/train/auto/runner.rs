//! Runs solves of a fixed amount of work, charges them to the budget, and keeps them for a resumed run.

use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use super::budget::{Budget, work_in};
use super::sample::Sample;
use crate::policy::{Choice, Policy, Verdict};
use crate::solver::{self, Engine, Options};
use crate::train::Training;

pub struct Runner<'a> {
    pub training: &'a Training<'a>,
    pub engine: Engine,
    pub budget: Budget,
    /// For one solve.
    pub most_work: u64,
}

/// A policy, ready to be run.
pub struct Plan {
    policy: Policy,
    digest: u128,
}

impl Plan {
    /// The hedge is left off: its cost follows from the runs with and without advice.
    pub fn new(mut policy: Policy) -> Self {
        policy.settings.hedged = false;
        Self {
            digest: xxh3_128(format!("{policy:?}").as_bytes()),
            policy,
        }
    }
}

pub struct Job<'a> {
    pub sample: &'a Sample,
    pub plan: &'a Plan,
    /// Added to the user's seed.
    pub seed: u64,
    pub work_limit: u64,
    /// Whether the run is to tell of its answer set.
    pub teaches: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Run {
    pub verdict: Verdict,
    pub work: u64,
    pub decisions: Vec<Option<Choice>>,
    /// The truth of each of the sample's guesses.
    pub guessed: Vec<bool>,
}

impl Run {
    pub fn ended(&self) -> bool {
        self.verdict != Verdict::Unknown
    }
}

impl<'a> Runner<'a> {
    pub fn new(training: &'a Training<'a>) -> Self {
        Self {
            training,
            engine: training.engine.unwrap_or_default(),
            budget: Budget::new(training.budget),
            most_work: work_in(training.limit_of_one_solve()),
        }
    }

    pub fn is_over(&self) -> bool {
        (self.training.workers.cancel)() || self.budget.is_out_of_time()
    }

    /// Solves each sample with the user's seed, for what its answer set teaches.
    pub fn teach(
        &self,
        phase: &str,
        plan: &Plan,
        samples: &[&mut Sample],
        limit: impl Fn(&Sample) -> u64,
    ) -> Option<Vec<Run>> {
        let jobs = samples.iter().map(|sample| Job {
            sample,
            plan,
            seed: 0,
            work_limit: limit(sample),
            teaches: true,
        });
        self.run_all(phase, &jobs.collect::<Vec<_>>())
    }

    /// `None` if the clock or the user ended any of them.
    pub fn run_all(&self, phase: &str, jobs: &[Job<'_>]) -> Option<Vec<Run>> {
        let runs = self.training.workers.map(phase, jobs, |job| {
            let Job {
                sample,
                plan,
                teaches,
                ..
            } = job;
            let (seed, limit) = (
                self.training.seed.wrapping_add(job.seed),
                job.work_limit.min(self.most_work),
            );
            let key = format!(
                "auto {} {} {seed} {limit} {teaches}",
                sample.digest, plan.digest
            );
            let run = self
                .training
                .store
                .remember(&key, || self.solve(job, seed, limit).ok_or(()))
                .ok()?;
            self.budget.spend(run.work);
            Some(run)
        });
        runs.into_iter().collect()
    }

    fn solve(&self, job: &Job<'_>, seed: u64, work_limit: u64) -> Option<Run> {
        if self.is_over() {
            return None;
        }
        let (program, policy) = (&job.sample.program, &job.plan.policy);
        let options = Options {
            engine: policy.settings.engine,
            style: policy.settings.style,
            seed,
            work_limit: Some(work_limit),
            ..Options::default()
        };
        let mut guide = policy.gives_advice().then(|| policy.guide(program));
        let (mut decisions, mut guessed) = (Vec::new(), Vec::new());
        let advisor = guide.as_mut().and_then(|guide| guide.advisor());
        let outcome = solver::solve(
            program,
            &options,
            advisor,
            &|| self.is_over(),
            &mut |answer: &solver::Answer<'_>| {
                if job.teaches {
                    decisions = Choice::sequence(program, answer.decisions);
                    guessed = job
                        .sample
                        .guesses
                        .iter()
                        .map(|atom| answer.values[atom.index()])
                        .collect();
                }
                ControlFlow::Break(())
            },
        )
        .ok()?;
        let run = Run {
            verdict: Verdict::of(&outcome),
            work: outcome.statistics.work,
            decisions,
            guessed,
        };
        (run.ended() || run.work >= work_limit).then_some(run)
    }
}
