//! One solve for the learner, and what it tells. Both can be written down, so that another machine can do it.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::curve::Curve;
use super::guesses::guesses;
use super::profile::{Profiles, profiles};
use crate::files;
use crate::policy::{Choice, Policy, Verdict};
use crate::program::{self, Literal, Naming, Program};
use crate::solver::{Answer, Listener, Live, Neighbourhood, Observations, Options, Payoff};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Job {
    pub policy: Policy,
    pub seed: u64,
    pub work_limit: Option<u64>,
    pub time_limit: Option<Duration>,
    /// It ends at the first answer that costs less than this.
    pub target: Option<Vec<i64>>,
    /// Whether the run also collects observations to learn from.
    pub observes: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Run {
    pub verdict: Verdict,
    /// Its times are counted in work.
    pub curve: Curve,
    /// Those that led to the first answer.
    pub decisions: Vec<Option<Choice>>,
    /// The guesses that hold in the best answer or, without any, in the deepest assignment.
    pub chosen: Vec<String>,
    pub profiles: Profiles,
    pub neighbourhoods: BTreeMap<String, Neighbourhood>,
    pub payoffs: BTreeMap<String, Payoff>,
}

/// Jobs on one ground program, each with the file for its run. The files are named within the folder of the store.
#[derive(Serialize, Deserialize)]
pub struct Task {
    pub program: PathBuf,
    pub jobs: Vec<(PathBuf, Job)>,
}

impl Task {
    /// A job that `should_stop` cuts short leaves no file.
    pub fn perform(
        &self,
        folder: &Path,
        should_stop: &(dyn Fn() -> bool + Sync),
    ) -> Result<(), Box<dyn std::error::Error>> {
        let program = program::read_file(&folder.join(&self.program), Naming::Named)?;
        let mut last = None;
        for (path, job) in self.jobs.iter().take_while(|_| !should_stop()) {
            let deadline = job.time_limit.map(|limit| Instant::now() + limit);
            let options = Options {
                seed: job.seed,
                work_limit: job.work_limit,
                records_decisions: true,
                ..job.policy.solver_options(&program)
            };
            let translation = options.tuning.of_translation();
            let mut live = match last.take().filter(|(known, _)| *known == translation) {
                Some((_, live)) => live,
                None => {
                    let mut live = Live::single_shot();
                    live.add(program.clone())?;
                    live
                }
            };
            let is_late = || deadline.is_some_and(|deadline| Instant::now() >= deadline);
            let run = job.run(&program, &mut live, &options, &|| {
                should_stop() || is_late()
            });
            last = Some((translation, live));
            if !should_stop() {
                files::write_whole(&folder.join(path), |out| {
                    Ok(serde_json::to_writer(out, &run)?)
                })?;
            }
        }
        Ok(())
    }
}

impl Job {
    fn run(
        &self,
        program: &Program,
        live: &mut Live,
        options: &Options,
        should_stop: &(dyn Fn() -> bool + Sync),
    ) -> Run {
        let mut notes = Notes {
            job: self,
            costs: Vec::new(),
            decisions: Vec::new(),
            values: Vec::new(),
            observations: Observations::default(),
        };
        let outcome = live.solve(
            options,
            self.policy.guide(program).into_advisor(),
            should_stop,
            &mut notes,
        );
        let Notes {
            costs,
            decisions,
            values,
            observations,
            ..
        } = notes;
        let values = if outcome.models > 0 {
            values
        } else {
            observations.deepest
        };
        let guesses = if self.observes {
            guesses(program)
        } else {
            Vec::new()
        };
        let chosen = guesses
            .iter()
            .filter(|atom| values.get(atom.index()) == Some(&true));
        Run {
            verdict: Verdict::of(&outcome),
            curve: Curve {
                is_finished: outcome.exhausted || outcome.models > 0 && costs.is_empty(),
                costs,
                end: outcome.statistics.work as f64,
            },
            chosen: chosen
                .filter_map(|&atom| Some(program.names.get(atom)?.to_owned()))
                .collect(),
            profiles: profiles(
                program,
                &guesses,
                if self.observes { &decisions } else { &[] },
                &observations.activity,
                &values,
            ),
            decisions: Choice::sequence(program, &decisions),
            neighbourhoods: observations.neighbourhoods,
            payoffs: observations.payoffs,
        }
    }
}

struct Notes<'a> {
    job: &'a Job,
    costs: Vec<(f64, Vec<i64>)>,
    decisions: Vec<Literal>,
    values: Vec<bool>,
    observations: Observations,
}

impl Listener for Notes<'_> {
    fn answer(&mut self, answer: &Answer<'_>) -> ControlFlow<()> {
        self.decisions.extend(answer.decisions);
        answer.values.clone_into(&mut self.values);
        if !answer.costs.is_empty() {
            self.costs.push((answer.work as f64, answer.costs.to_vec()));
        }
        match &self.job.target {
            Some(target) if answer.costs < &target[..] => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        }
    }

    fn observations(&mut self) -> Option<&mut Observations> {
        self.job.observes.then_some(&mut self.observations)
    }
}
