//! Learning streamliners, options and several kinds of advice, and keeping what wins against no policy.
//!
//! The stages are `survey`, `rounds`, `growth`, `selection`, `race` and `confirm`. The baseline is a run without a
//! policy, and a gain is the logarithm of the speedup over it.

mod budget;
mod candidates;
mod comparison;
mod confirm;
mod easing;
mod effects;
mod growth;
mod observed;
mod race;
mod recipe;
mod rounds;
mod runner;
mod selection;
mod split;
mod standings;
mod survey;
mod witnesses;

use self::observed::Observed;
use self::race::Race;
use self::recipe::Recipe;
use self::rounds::take_rounds;
use self::runner::Runner;
use self::selection::Selection;
use self::survey::{Surveyed, survey};
use super::{Stopped, Training};
use crate::policy::{Candidate, Policy};

/// The share of the budget that is left which each stage may take.
const SURVEY_SHARE: f64 = 0.15;
const ROUNDS_SHARE: f64 = 0.05;
const GROWTH_SHARE: f64 = 0.3;
const SELECTION_SHARE: f64 = 0.35;
const RACE_SHARE: f64 = 0.55;
const HELD_OUT_SHARE: f64 = 0.4;
const FINAL_SHARE: f64 = 0.95;
/// About four times.
const DECISIVE_GAIN: f64 = 1.4;

pub fn learn(training: &Training<'_>) -> Result<Policy, Stopped> {
    let (runner, progress) = (Runner::new(training)?, training.workers.progress);
    let (paths, held_out) = split::hold_out(training.instances, runner.width());
    let mut tally = Default::default();
    let instances = survey(
        &runner,
        &runner.loader,
        paths,
        1.0,
        SURVEY_SHARE,
        &mut tally,
    )?;
    let mut observed = Observed::default();
    instances.iter().for_each(|it| observed.add(&it.baseline));
    let (mut examples, mut validation) = split::examples_and_others(instances);
    take_rounds(&mut observed, &runner, &mut examples, ROUNDS_SHARE)?;
    let mut winner = None;
    if held_out.is_empty() {
        progress.note(
            "a policy is tested on instances that it was not learned from, so it takes two or more",
        );
    } else if !validation.is_empty() {
        let all = Vec::from_iter(examples.iter().chain(&validation));
        let mined = growth::grow(&runner, &all, GROWTH_SHARE)?;
        let selection = selection::select(&runner, mined, &all, SELECTION_SHARE)?;
        winner = Some(Winner::of(&runner, &observed, selection, &validation)?);
    }
    let plain = runner.loader.with(&Policy::default());
    let mut held_out = survey(
        &runner,
        &plain,
        held_out,
        confirm::LENGTH,
        HELD_OUT_SHARE,
        &mut tally,
    )?;
    let mut policy = Policy::plain(runner.engine);
    if let Some(winner) = winner {
        let candidate = winner.policy(&observed, &runner);
        let (expected, mut evidence) = match candidate.changes_nothing() {
            true => (None, Vec::new()),
            false => confirm::confirm(
                &runner,
                &candidate,
                winner.selection.gain,
                &held_out,
                FINAL_SHARE,
            )?,
        };
        if expected.is_some() {
            if winner.recipe.needs_examples() {
                validation.append(&mut held_out);
                take_rounds(&mut observed, &runner, &mut validation, 1.0)?;
            }
            policy = winner.policy(&observed, &runner);
        }
        evidence.extend(winner.selection.evidence.into_iter().map(|it| Candidate {
            kept: it.kept && expected.is_some(),
            ..it
        }));
        (policy.evidence.race, policy.evidence.expected) = (evidence, expected);
    }
    if (training.workers.cancel)() {
        return Err(Stopped::Interrupted);
    }
    if runner.budget.was_cut_short() {
        progress.note("the clock cut learning short, so another run may give another policy");
    }
    policy.evidence.training = tally;
    let used = [examples, validation, held_out];
    used.iter()
        .flatten()
        .for_each(|it| policy.record(&it.sample.trace));
    let unused = training.instances.len()
        - used.iter().flatten().count()
        - (tally.failed + tally.timed_out) as usize;
    if unused > 0 {
        let all = training.instances.len();
        progress.note(&format!(
            "{unused} of {all} instances were left out: the budget would not hold them"
        ));
    }
    Ok(training.with_options(policy))
}

/// What the races have chosen.
struct Winner {
    selection: Selection,
    recipe: Recipe,
    lead: u64,
}

impl Winner {
    /// Options and advice are raced unless the streamliners leave them little to gain. Where some have won, confirming those
    /// is worth more.
    fn of(
        runner: &Runner<'_>,
        observed: &Observed,
        mut selection: Selection,
        validation: &[Surveyed],
    ) -> Result<Self, Stopped> {
        let raced = split::instances_to_race(validation);
        let mut race = Race::new(runner, observed, &raced);
        if selection.gain < DECISIVE_GAIN {
            race.run(if selection.streamliners.is_empty() {
                RACE_SHARE
            } else {
                RACE_SHARE / 3.0
            })?;
        }
        let (recipe, lead) = race.winner();
        selection.gain = selection.gain.max(race.standings.gain());
        selection.evidence.extend(race.standings.evidence());
        Ok(Self {
            selection,
            recipe,
            lead,
        })
    }

    fn policy(&self, observed: &Observed, runner: &Runner<'_>) -> Policy {
        Policy {
            streamliners: self.selection.streamliners.clone(),
            ..self.recipe.policy(observed, runner.engine, Some(self.lead))
        }
    }
}
