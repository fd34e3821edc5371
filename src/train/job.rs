//! One solve for the learner, and what it tells. Both can be written down, so that another machine can do it.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::curve::Curve;
use super::instance::Instance;
use super::profile::{Profiles, named_guesses, profiles};
use super::workers::Cancel;
use crate::files;
use crate::policy::{Choice, Policy, Verdict};
use crate::program::{Literal, Program};
use crate::solver::{
    Answer, Listener, Live, Neighbourhood, Observations, Options, Outcome, Payoff, Refusal, Tuning,
};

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
        should_stop: Cancel<'_>,
    ) -> Result<(), Box<dyn std::error::Error>> {
        let instance = Instance::read(&folder.join(&self.program), &mut |_| true)?;
        let (program, mut kept) = (instance.whole(), None);
        for (path, job) in self.jobs.iter().take_while(|_| !should_stop()) {
            let deadline = job.time_limit.map(|limit| Instant::now() + limit);
            let is_over = || should_stop() || deadline.is_some_and(|it| Instant::now() >= it);
            let mut notes = Notes::new(job);
            let outcome = match &instance.steps[..] {
                [program] => notes.solve_alone(program, &mut kept, &is_over)?,
                steps => notes.solve_steps(steps, &is_over)?,
            };
            let run = notes.into_run(&program, &outcome);
            if !should_stop() {
                files::write_whole(&folder.join(path), |out| {
                    Ok(serde_json::to_writer(out, &run)?)
                })?;
            }
        }
        Ok(())
    }
}

/// A solver, with the options that shaped its translation.
type Translated = Option<(Tuning, Live)>;

impl<'a> Notes<'a> {
    fn new(job: &'a Job) -> Self {
        Self {
            job,
            earlier_work: 0,
            costs: Vec::new(),
            decisions: Vec::new(),
            values: Vec::new(),
            observations: Observations::default(),
        }
    }

    fn options(&self, program: &Program) -> Options {
        Options {
            seed: self.job.seed,
            work_limit: (self.job.work_limit).map(|limit| limit.saturating_sub(self.earlier_work)),
            records_decisions: true,
            ..self.job.policy.solver_options(program)
        }
    }

    /// The jobs of a task share a translation where they can.
    fn solve_alone(
        &mut self,
        program: &Program,
        kept: &mut Translated,
        should_stop: Cancel<'_>,
    ) -> Result<Outcome, Refusal> {
        let options = self.options(program);
        let fits = |known: &Tuning| known.of_translation() == options.tuning.of_translation();
        let live = match kept.take().filter(|(known, _)| fits(known)) {
            Some((_, live)) => live,
            None => {
                let mut live = Live::single_shot();
                live.add(program.clone())?;
                live
            }
        };
        let (live, advisor) = (
            &mut kept.insert((options.tuning.clone(), live)).1,
            self.job.policy.guide(program).into_advisor(),
        );
        Ok(live.solve(&options, advisor, should_stop, self))
    }

    /// The outcome is that of the last step, and the steps before it only add their work.
    fn solve_steps(
        &mut self,
        steps: &[Program],
        should_stop: Cancel<'_>,
    ) -> Result<Outcome, Refusal> {
        let mut live = Live::default();
        for (number, step) in (1..).zip(steps) {
            live.add(step.clone())?;
            let options = self.options(live.program());
            let advisor = self.job.policy.guide(live.program()).into_advisor();
            if number == steps.len() {
                return Ok(live.solve(&options, advisor, should_stop, self));
            }
            let mut nobody = |_: &Answer<'_>| ControlFlow::Continue(());
            let outcome = live.solve(&options, advisor, should_stop, &mut nobody);
            self.earlier_work += outcome.statistics.work;
            if outcome.interrupted {
                break;
            }
        }
        Ok(Outcome::default())
    }

    fn into_run(self, program: &Program, outcome: &Outcome) -> Run {
        let Self {
            job,
            earlier_work,
            costs,
            decisions,
            values,
            observations,
        } = self;
        let values = if outcome.models > 0 {
            values
        } else {
            observations.deepest
        };
        let guesses = if job.observes {
            named_guesses(program)
        } else {
            Vec::new()
        };
        let chosen = guesses
            .iter()
            .filter(|atom| values.get(atom.index()) == Some(&true));
        Run {
            verdict: Verdict::of(outcome),
            curve: Curve {
                is_finished: outcome.exhausted || outcome.models > 0 && costs.is_empty(),
                costs,
                end: (earlier_work + outcome.statistics.work) as f64,
            },
            chosen: chosen
                .filter_map(|&atom| Some(program.names.get(atom)?.to_owned()))
                .collect(),
            profiles: profiles(
                program,
                &guesses,
                if job.observes { &decisions } else { &[] },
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
    /// That of the steps before the last.
    earlier_work: u64,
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
            self.costs.push((
                (self.earlier_work + answer.work) as f64,
                answer.costs.to_vec(),
            ));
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
