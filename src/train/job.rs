//! One solve for the learner, and what it tells. Both can be written down, so that another machine can do it.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::curve::Curve;
use super::instance::Instance;
use super::mining::{Bundle, Relations, Vocabulary};
use super::profile::{Profiles, named_guesses, profiles};
use super::workers::Cancel;
use crate::files;
use crate::policy::{Choice, Policy, Verdict};
use crate::program::{Atom, Literal, Minimize, Program};
use crate::solver::{
    Answer, Listener, Live, Neighbourhood, Observations, Options, Outcome, Payoff, Refusal, Tuning,
    load_work,
};
use std::cell::OnceCell;

/// What grounding costs, as a multiple of the work of loading its result.
pub const GROUNDING_LOADS: u64 = 6;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Job {
    pub policy: Policy,
    pub seed: u64,
    pub work_limit: Option<u64>,
    pub time_limit: Option<Duration>,
    pub ends_at_first_answer: bool,
    pub bundle: Bundle,
    /// Whether it looks for an answer with few true guesses, in which no step is undone by another.
    pub is_frugal: bool,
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
    /// The numbers of all named atoms that hold in that answer.
    pub answer: Vec<u32>,
    pub profiles: Profiles,
    pub neighbourhoods: BTreeMap<String, Neighbourhood>,
    pub payoffs: BTreeMap<String, Payoff>,
}

/// Jobs on one ground program, each with the file for its run. The files are named within the folder of the store.
#[derive(Serialize, Deserialize)]
pub struct Task {
    pub program: PathBuf,
    pub jobs: Vec<(PathBuf, Job)>,
    pub vocabulary: Vocabulary,
}

impl Task {
    /// A job that `should_stop` cuts short leaves no file.
    pub fn perform(
        &self,
        folder: &Path,
        should_stop: Cancel<'_>,
    ) -> Result<(), Box<dyn std::error::Error>> {
        let instance = Instance::read(&folder.join(&self.program), &mut |_| true)?;
        let (program, mut kept, relations) = (instance.whole(), None, OnceCell::new());
        let relations = || relations.get_or_init(|| Relations::of(&program, &self.vocabulary));
        for (path, job) in self.jobs.iter().take_while(|_| !should_stop()) {
            let deadline = job.time_limit.map(|limit| Instant::now() + limit);
            let is_over = || should_stop() || deadline.is_some_and(|it| Instant::now() >= it);
            let mut notes = Notes::new(job);
            let outcome = match &instance.steps[..] {
                [program] => notes.solve_alone(program, relations, &mut kept, &is_over)?,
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

/// A solver, with all that shaped its translation.
struct Translated<'a> {
    live: Live,
    tuning: Tuning,
    job: &'a Job,
    /// The work of grounding its mined streamliners.
    grounding: u64,
}

impl Job {
    fn program<'a>(&self, mut program: Program, relations: impl Fn() -> &'a Relations) -> Program {
        if self.is_frugal {
            let terms = Vec::from_iter(
                named_guesses(&program)
                    .into_iter()
                    .map(|it| (it.positive(), 1)),
            );
            program.minimize.push(Minimize { priority: 0, terms });
        }
        self.bundle.apply(&mut program, relations);
        program
    }
}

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
    fn solve_alone<'r>(
        &mut self,
        program: &Program,
        relations: impl Fn() -> &'r Relations,
        kept: &mut Option<Translated<'a>>,
        should_stop: Cancel<'_>,
    ) -> Result<Outcome, Refusal> {
        let (job, options) = (self.job, self.options(program));
        let fits = |known: &Translated<'_>| {
            known.tuning.of_translation() == options.tuning.of_translation()
                && (&known.job.bundle, known.job.is_frugal) == (&job.bundle, job.is_frugal)
        };
        let translated = match kept.take().filter(fits) {
            Some(known) => known,
            None => {
                let (mut live, own) =
                    (Live::single_shot(), job.program(program.clone(), relations));
                let grounding = GROUNDING_LOADS * (load_work(&own) - load_work(program));
                live.add(own)?;
                Translated {
                    live,
                    tuning: options.tuning,
                    job,
                    grounding,
                }
            }
        };
        let Translated {
            live, grounding, ..
        } = kept.insert(translated);
        self.earlier_work = *grounding;
        let advisor = job.policy.guide(program).into_advisor();
        Ok(live.solve(&self.options(program), advisor, should_stop, self))
    }

    /// The outcome is that of the last step, and the steps before it only add their work.
    fn solve_steps(
        &mut self,
        steps: &[Program],
        should_stop: Cancel<'_>,
    ) -> Result<Outcome, Refusal> {
        let (mut live, nothing_mined) = (Live::default(), Relations::default());
        for (number, step) in (1..).zip(steps) {
            live.add(self.job.program(step.clone(), || &nothing_mined))?;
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
        let named = program
            .names
            .iter()
            .map(|it| it.0)
            .filter(|&it| job.observes && outcome.models > 0 && program.names.is_users(it));
        Run {
            answer: named
                .filter(|it| values.get(it.index()) == Some(&true))
                .map(Atom::number)
                .collect(),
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
    /// That of the steps before the last, or of grounding mined streamliners.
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
        match self.job.ends_at_first_answer {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    fn observations(&mut self) -> Option<&mut Observations> {
        self.job.observes.then_some(&mut self.observations)
    }
}
