//! Learning options and several kinds of advice, and keeping what wins a race against no policy.

mod budget;
mod candidates;
mod effects;
mod lessons;
mod race;
mod recipe;
mod rounds;
mod runner;
mod survey;
mod verdict;

use self::lessons::Lessons;
use self::race::Race;
use self::rounds::take_rounds;
use self::runner::Runner;
use self::survey::{Survey, Surveyed, spread, survey};
use super::{Stopped, Training};
use crate::policy::{Policy, Verdict};

/// The share of the budget that is left which each stage may take.
const SURVEY_SHARE: f64 = 0.22;
const ROUNDS_SHARE: f64 = 0.08;
const RACE_SHARE: f64 = 0.55;
const FINAL_SHARE: f64 = 0.95;

pub fn learn(training: &Training<'_>) -> Result<Policy, Stopped> {
    let (runner, progress) = (Runner::new(training), training.workers.progress);
    let Survey {
        instances,
        failed,
        unfinished,
    } = survey(&runner, SURVEY_SHARE)?;
    let mut lessons = Lessons::default();
    instances.iter().for_each(|it| lessons.study(&it.plain));
    let (mut examples, mut validation) = split(instances);
    take_rounds(&mut lessons, &runner, &mut examples, ROUNDS_SHARE)?;
    let mut policy = Policy::plain(runner.engine);
    if !validation.is_empty() {
        policy = select(&runner, &mut lessons, &mut validation)?;
    } else if !examples.is_empty() {
        progress.note(
            "advice is tested on instances that it was not learned from, so it takes two or more",
        );
    }
    if (training.workers.cancel)() {
        return Err(Stopped::Interrupted);
    }
    if runner.budget.was_outrun() {
        progress.note("the clock cut learning short, so another run may give another policy");
    }
    examples
        .iter()
        .chain(&validation)
        .for_each(|it| policy.record(&it.sample.trace));
    policy.evidence.training.failed = failed;
    policy.evidence.training.timed_out += unfinished;
    Ok(policy)
}

/// The winner of the race if it wins again, and else the policy that changes nothing. Either has the evidence.
fn select(
    runner: &Runner<'_>,
    lessons: &mut Lessons,
    validation: &mut [Surveyed],
) -> Result<Policy, Stopped> {
    let telling = telling_order(validation);
    let mut race = Race::new(runner, lessons, &telling);
    race.run(RACE_SHARE)?;
    let ((recipe, lead), parts) = (race.winner(), race.options_by_part());
    let winner = |lessons: &Lessons| {
        let policy = recipe.policy(lessons, runner.engine, Some(lead));
        if parts.is_empty() {
            policy
        } else {
            Policy {
                options: parts.clone(),
                ..policy
            }
        }
    };
    let (mut expected, mut evidence) = (None, Vec::new());
    if !winner(lessons).changes_nothing() {
        let (expectation, final_runs) =
            verdict::confirm(runner, &winner(lessons), race.gain(), &telling, FINAL_SHARE)?;
        expected = expectation;
        evidence.extend((final_runs.runs > 0).then_some(final_runs));
    }
    evidence.extend(race.evidence(expected.is_some()));
    if expected.is_some() && recipe.needs_examples() {
        take_rounds(lessons, runner, validation, 1.0)?;
    }
    let mut policy = if expected.is_some() {
        winner(lessons)
    } else {
        Policy::plain(runner.engine)
    };
    (policy.evidence.race, policy.evidence.expected) = (evidence, expected);
    Ok(policy)
}

/// The instances whose answers are learned from, and those to test on. Both get their part of each subclass and of each difficulty.
fn split(mut instances: Vec<Surveyed>) -> (Vec<Surveyed>, Vec<Surveyed>) {
    instances.sort_by_cached_key(|it| {
        (
            it.sample.trace.label().to_owned(),
            it.plain.curve.end as u64,
        )
    });
    let mut is_example = false;
    instances.into_iter().partition(|it| {
        let has_answers = it.plain.verdict != Verdict::Unsatisfiable;
        is_example ^= has_answers;
        has_answers && is_example
    })
}

/// The instances that can tell candidates apart, with the cheap and the costly ones interleaved.
fn telling_order(instances: &[Surveyed]) -> Vec<&Surveyed> {
    const ENOUGH: usize = 4;
    let mut sorted: Vec<_> = instances.iter().collect();
    sorted.sort_by_key(|it| (!it.plain.curve.has_result(), it.plain.curve.end as u64));
    // Where loading is most of the work there is little to gain.
    let is_trivial = |it: &Surveyed| {
        it.plain.curve.is_finished && (it.plain.curve.end as u64) < 2 * it.sample.load
    };
    let mut spare = sorted.len().saturating_sub(ENOUGH);
    sorted.retain(|it| {
        let goes = is_trivial(it) && spare > 0;
        spare -= usize::from(goes);
        !goes
    });
    // Runs without any result cost most and tell least.
    let fruitful = sorted
        .iter()
        .filter(|it| it.plain.curve.has_result())
        .count();
    sorted.truncate(fruitful + fruitful.max(ENOUGH));
    spread(&mut sorted);
    sorted
}
