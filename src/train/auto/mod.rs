//! Learning options and several kinds of advice, and keeping what wins a race against no policy.
//!
//! The stages are `survey`, `rounds`, `race` and `confirm`. The baseline is a run without a policy, and a gain is the
//! logarithm of the speedup over it.

mod budget;
mod candidates;
mod comparison;
mod confirm;
mod effects;
mod observed;
mod option_sets;
mod race;
mod recipe;
mod rounds;
mod runner;
mod standings;
mod survey;

use self::observed::Observed;
use self::option_sets::option_sets;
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
    let mut observed = Observed::default();
    instances.iter().for_each(|it| observed.add(&it.baseline));
    let (mut examples, mut validation) = split(instances);
    take_rounds(&mut observed, &runner, &mut examples, ROUNDS_SHARE)?;
    let mut policy = Policy::plain(runner.engine);
    if !validation.is_empty() {
        policy = select(&runner, &mut observed, &mut validation)?;
    } else if !examples.is_empty() {
        progress.note(
            "advice is tested on instances that it was not learned from, so it takes two or more",
        );
    }
    if (training.workers.cancel)() {
        return Err(Stopped::Interrupted);
    }
    if runner.budget.was_cut_short() {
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

/// The winner of the race if new runs confirm it, and else the policy that changes nothing. Either records the race.
fn select(
    runner: &Runner<'_>,
    observed: &mut Observed,
    validation: &mut [Surveyed],
) -> Result<Policy, Stopped> {
    let raced = instances_to_race(validation);
    let mut race = Race::new(runner, observed, &raced);
    race.run(RACE_SHARE)?;
    let ((recipe, lead), sets) = (race.winner(), option_sets(&race.standings, &raced));
    let winner = |observed: &Observed| {
        let policy = recipe.policy(observed, runner.engine, Some(lead));
        if sets.is_empty() {
            policy
        } else {
            Policy {
                options: sets.clone(),
                ..policy
            }
        }
    };
    let (mut expected, mut evidence) = (None, Vec::new());
    if !winner(observed).changes_nothing() {
        let (expectation, final_runs) = confirm::confirm(
            runner,
            &winner(observed),
            race.standings.gain(),
            &raced,
            FINAL_SHARE,
        )?;
        expected = expectation;
        evidence.extend((final_runs.runs > 0).then_some(final_runs));
    }
    evidence.extend(race.standings.evidence(expected.is_some()));
    if expected.is_some() && recipe.needs_examples() {
        take_rounds(observed, runner, validation, 1.0)?;
    }
    let mut policy = if expected.is_some() {
        winner(observed)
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
            it.baseline.curve.end as u64,
        )
    });
    let mut is_example = false;
    instances.into_iter().partition(|it| {
        let has_answers = it.baseline.verdict != Verdict::Unsatisfiable;
        is_example ^= has_answers;
        has_answers && is_example
    })
}

/// The instances that can tell candidates apart, with the cheap and the costly ones interleaved.
fn instances_to_race(instances: &[Surveyed]) -> Vec<&Surveyed> {
    const ENOUGH: usize = 4;
    let mut sorted: Vec<_> = instances.iter().collect();
    sorted.sort_by_key(|it| {
        (
            !it.baseline.curve.has_result(),
            it.baseline.curve.end as u64,
        )
    });
    // Where loading is most of the work there is little to gain.
    let is_trivial = |it: &Surveyed| {
        it.baseline.curve.is_finished && (it.baseline.curve.end as u64) < 2 * it.sample.load
    };
    let mut spare = sorted.len().saturating_sub(ENOUGH);
    sorted.retain(|it| {
        let goes = is_trivial(it) && spare > 0;
        spare -= usize::from(goes);
        !goes
    });
    // Instances on which the baseline got no result cost most and tell least, so they are limited.
    let with_result = sorted
        .iter()
        .filter(|it| it.baseline.curve.has_result())
        .count();
    sorted.truncate(with_result + with_result.max(ENOUGH));
    spread(&mut sorted);
    sorted
}
