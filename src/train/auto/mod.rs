//! Learning several kinds of advice, and keeping what wins a race against no policy.

mod budget;
mod guesses;
mod lessons;
mod race;
mod recipe;
mod runner;
mod sample;
mod standing;
mod survey;

use self::lessons::Lessons;
use self::race::Race;
use self::recipe::Recipe;
use self::runner::Runner;
use self::sample::Sample;
use super::{Interrupted, Training};
use crate::policy::{Policy, Verdict};

/// The share of the budget that is left which each stage may take.
const GROUNDING_SHARE: f64 = 0.3;
const SURVEY_SHARE: f64 = 0.22;
const ROUNDS_SHARE: f64 = 0.15;
const RACE_SHARE: f64 = 0.9;

pub fn learn(training: &Training<'_>) -> Result<Policy, Interrupted> {
    let runner = Runner::new(training);
    let (mut samples, failed) = sample::ground(&runner, GROUNDING_SHARE);
    survey::run(&runner, &mut samples, SURVEY_SHARE);
    let (mut teachers, mut judges) = split(samples);
    let mut lessons = Lessons::default();
    lessons.take_rounds(&runner, &mut teachers, ROUNDS_SHARE);

    let (mut winner, mut race) = (None, Vec::new());
    if judges.is_empty() && !teachers.is_empty() {
        let note =
            "advice is tested on instances that it was not learned from, so it takes two or more";
        training.workers.progress.note(note);
    } else if !lessons.is_empty() {
        (winner, race) = Race::new(&runner, &lessons, &judges).run(RACE_SHARE);
    }
    if winner.as_ref().is_some_and(Recipe::needs_examples) {
        lessons.take_rounds(&runner, &mut judges, 1.0);
    }
    if (training.workers.cancel)() {
        return Err(Interrupted);
    }
    if runner.budget.was_outrun() {
        let note = "the clock cut learning short, so another run may give another policy";
        training.workers.progress.note(note);
    }

    let mut policy = winner.unwrap_or_default().policy(&lessons, runner.engine);
    for sample in teachers.iter().chain(&judges) {
        policy.record(&sample.trace);
    }
    policy.evidence.training.failed = failed;
    policy.evidence.race = race;
    Ok(policy)
}

/// The instances to learn from, and those to test on. Both get their part of each subclass and of each difficulty.
fn split(mut samples: Vec<Sample>) -> (Vec<Sample>, Vec<Sample>) {
    samples.sort_by(|a, b| (a.trace.label(), a.effort).cmp(&(b.trace.label(), b.effort)));
    let (mut teachers, mut judges) = (Vec::new(), Vec::new());
    let mut teaches = false;
    for sample in samples {
        let may_teach = sample.trace.result != Verdict::Unsatisfiable;
        teaches ^= may_teach;
        if may_teach && teaches {
            teachers.push(sample)
        } else {
            judges.push(sample)
        }
    }
    (teachers, judges)
}
