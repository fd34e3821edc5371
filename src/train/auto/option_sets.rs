//! Options that differ by subclass or by size, where the trials of a race speak for that.

use std::collections::BTreeSet;

use super::effects::{Estimate, Trial, fit};
use super::standings::{SETTING_PRIOR, Standings};
use super::survey::Surveyed;
use crate::policy::OptionSet;

/// Some instances get options of their own if the logarithm of their speedup is then higher by this much.
const OWN_GAIN: f64 = 0.25;

/// A set for each subclass or, without several, for the smaller and the larger instances. Empty if all would agree.
pub fn option_sets(standings: &Standings, instances: &[&Surveyed]) -> Vec<OptionSet> {
    let mut sets = partition(instances);
    let set_of = |trial: &Trial| {
        let sample = &instances[trial.instance].sample;
        (sets.iter()).rposition(|set| set.fits(sample.trace.subclass.as_deref(), sample.rules))
    };
    let places = Vec::from_iter(standings.trials.iter().map(set_of));
    for (place, set) in sets.iter_mut().enumerate() {
        let trials = standings.trials.iter().zip(&places);
        let trials = trials.filter_map(|(trial, &its)| (its == Some(place)).then_some(trial));
        set.values = standings
            .recipe(&leaders_on(standings, &Vec::from_iter(trials)))
            .options;
    }
    let common = standings.recipe(&standings.leaders()).options;
    if sets.iter().all(|set| set.values == common) {
        sets.clear();
    }
    sets
}

/// Sets without values, of which the first fits any instance.
fn partition(instances: &[&Surveyed]) -> Vec<OptionSet> {
    let labels = BTreeSet::from_iter(instances.iter().map(|it| &it.sample.trace.subclass));
    let mut sizes: Vec<_> = instances.iter().map(|it| it.sample.rules).collect();
    sizes.sort_unstable();
    let mut sets = vec![OptionSet::default()];
    match labels.len() {
        1 => sets.push(OptionSet {
            least_rules: Some(sizes[sizes.len() / 2]),
            ..OptionSet::default()
        }),
        _ => sets.extend(labels.into_iter().flatten().map(|label| OptionSet {
            subclass: Some(label.clone()),
            ..OptionSet::default()
        })),
    }
    sets
}

/// The leaders on `trials` alone if their options are clearly better there, and else those of the whole race.
fn leaders_on(standings: &Standings, trials: &[&Trial]) -> Vec<usize> {
    let widened = |&estimate| Estimate {
        deviation: SETTING_PRIOR.deviation,
        ..estimate
    };
    let estimates = fit(
        trials,
        &Vec::from_iter(standings.estimates.iter().map(widened)),
    );
    let (common, own) = (standings.leaders(), standings.leaders_by(&estimates));
    // An option that does not lead in the whole race counts by a lower confidence bound.
    let gain = |chosen: &[usize]| {
        let options =
            (chosen.iter()).filter(|&&it| !standings.entrants[it].recipe.options.is_empty());
        let gains =
            options.map(|it| estimates[*it].at(if common.contains(it) { 0.0 } else { -2.0 }));
        gains.sum::<f64>()
    };
    if gain(&own) > gain(&common) + OWN_GAIN {
        own
    } else {
        common
    }
}
