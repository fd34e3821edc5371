//! The candidates of a race, and an estimate of what each gains. A policy takes at most one candidate of each group.

use std::collections::BTreeSet;

use super::candidates::{self, Setting};
use super::comparison::{percent, record};
use super::effects::{Estimate, Trial, fit};
use super::observed::Observed;
use super::recipe::Recipe;
use super::runner::Runner;
use super::survey::Surveyed;
use crate::policy::Candidate;
use crate::train::curve::Curve;

/// The defaults are tuned, so another setting is expected to lose a little.
const SETTING_PRIOR: Estimate = Estimate {
    mean: -0.1,
    deviation: 0.3,
};
/// For a setting that the runs before the race speak for.
const SUGGESTED_PRIOR: Estimate = Estimate {
    mean: 0.2,
    ..SETTING_PRIOR
};
/// Most advice is wrong, but the right advice gains more than any setting.
const ADVICE_PRIOR: Estimate = Estimate {
    mean: -0.3,
    deviation: 0.7,
};
/// What a search without advice takes away, when it runs beside one with advice.
const HEDGE_COST: f64 = 0.15;
/// The group of all advice on decisions.
const ADVICE: usize = 0;

pub struct Entrant {
    pub recipe: Recipe,
    group: usize,
    prior: Estimate,
    /// The record of its runs.
    evidence: Candidate,
    /// The work of search in those that finished.
    pub works: Vec<u64>,
}

pub struct Standings {
    pub entrants: Vec<Entrant>,
    /// One for each entrant.
    pub estimates: Vec<Estimate>,
    pub trials: Vec<Trial>,
    random: fastrand::Rng,
}

impl Standings {
    pub fn new(runner: &Runner<'_>, observed: &Observed, has_costs: bool) -> Self {
        let mut standings = Self {
            entrants: Vec::new(),
            estimates: Vec::new(),
            trials: Vec::new(),
            random: fastrand::Rng::with_seed(runner.training.seed),
        };
        for recipe in candidates::advice(observed, runner.training.delta) {
            standings.enter(recipe, ADVICE, ADVICE_PRIOR);
        }
        let groups = candidates::settings(observed, runner.engine, has_costs);
        for (group, settings) in (ADVICE + 1..).zip(groups) {
            for Setting {
                recipe,
                is_suggested,
            } in settings
            {
                // What the user has set is not raced.
                if recipe
                    .options
                    .keys()
                    .any(|name| runner.training.options.contains_key(name))
                {
                    continue;
                }
                let prior = if is_suggested {
                    SUGGESTED_PRIOR
                } else {
                    SETTING_PRIOR
                };
                standings.enter(recipe, group, prior);
            }
        }
        standings
    }

    fn enter(&mut self, recipe: Recipe, group: usize, prior: Estimate) {
        if self.entrants.iter().any(|entrant| entrant.recipe == recipe) {
            return;
        }
        let evidence = Candidate {
            description: recipe.to_string(),
            ..Candidate::default()
        };
        self.entrants.push(Entrant {
            recipe,
            group,
            prior,
            evidence,
            works: Vec::new(),
        });
        self.estimates.push(prior);
    }

    fn members(&self, group: usize) -> impl Iterator<Item = usize> {
        (0..self.entrants.len()).filter(move |&index| self.entrants[index].group == group)
    }

    /// Adds variants of the best advice, if any advice seems to gain.
    pub fn enter_variants(&mut self) {
        let gain = |index: usize| self.estimates[index].mean;
        let mut advice = Vec::from_iter(self.members(ADVICE).filter(|&index| gain(index) > 0.0));
        advice.sort_by(|&a, &b| gain(b).total_cmp(&gain(a)));
        let Some(&best) = advice.first() else {
            return;
        };
        let prior = Estimate {
            mean: gain(best) / 2.0,
            ..ADVICE_PRIOR
        };
        let second = advice.get(1).map(|&index| &self.entrants[index].recipe);
        for recipe in candidates::variants(&self.entrants[best].recipe, second) {
            self.enter(recipe, ADVICE, prior);
        }
    }

    /// The advice that has run fewer than three times and may still gain, the least tried first.
    pub fn advice_to_try(&self) -> Vec<usize> {
        let runs = |index: usize| self.entrants[index].evidence.runs;
        let mut advice = Vec::from_iter(self.members(ADVICE));
        advice.retain(|&index| runs(index) < 3 && self.estimates[index].at(1.5) > 0.0);
        advice.sort_by_key(|&index| runs(index));
        advice
    }

    /// The candidates of one run, by Thompson sampling. The advice `forced` is among them whatever its estimate.
    pub fn draw(&mut self, forced: Option<usize>) -> Vec<usize> {
        let draws = self.estimates.iter().zip(&self.entrants).enumerate().map(
            |(index, (estimate, entrant))| match entrant.group {
                ADVICE if Some(index) == forced => f64::INFINITY,
                ADVICE if entrant.evidence.runs == 0 || estimate.mean < 0.0 => 0.0,
                _ => estimate.draw(&mut self.random),
            },
        );
        let draws: Vec<_> = draws.collect();
        self.best_of_each_group(&draws)
    }

    /// Of each group the entrant with the highest score, if that is above the default's 0.
    fn best_of_each_group(&self, scores: &[f64]) -> Vec<usize> {
        let groups: BTreeSet<_> = self.entrants.iter().map(|entrant| entrant.group).collect();
        let best = groups.into_iter().filter_map(|group| {
            let members = self.members(group).filter(|&index| scores[index] > 0.0);
            members.max_by(|&a, &b| scores[a].total_cmp(&scores[b]))
        });
        best.collect()
    }

    pub fn record(&mut self, trial: Trial, run: &Curve, instance: &Surveyed) {
        let search = (run.end as u64).saturating_sub(instance.sample.load);
        for &index in &trial.candidates {
            let entrant = &mut self.entrants[index];
            record(&mut entrant.evidence, run, &instance.baseline.curve);
            entrant.works.extend(run.is_finished.then_some(search));
        }
        self.trials.push(trial);
    }

    /// Renews the estimates from all trials.
    pub fn refit(&mut self) {
        let priors: Vec<_> = self.entrants.iter().map(|entrant| entrant.prior).collect();
        self.estimates = fit(&self.trials, &priors);
    }

    /// Among many candidates some are ahead by luck, so each is scored by a lower confidence bound.
    pub fn leaders(&self) -> Vec<usize> {
        let score = |(estimate, entrant): (&Estimate, &Entrant)| match entrant.group {
            _ if entrant.evidence.runs == 0 => 0.0,
            ADVICE => estimate.at(-1.5) - HEDGE_COST,
            _ => estimate.at(-0.5),
        };
        self.best_of_each_group(&Vec::from_iter(
            self.estimates.iter().zip(&self.entrants).map(score),
        ))
    }

    /// The logarithm of the speedup of the leaders together.
    pub fn gain(&self) -> f64 {
        let leaders = self.leaders().into_iter();
        leaders.map(|index| self.estimates[index].mean).sum()
    }

    pub fn recipe(&self, chosen: &[usize]) -> Recipe {
        chosen.iter().fold(Recipe::default(), |recipe, &index| {
            recipe.backed_by(&self.entrants[index].recipe)
        })
    }

    /// For each candidate that ran, the best first.
    pub fn evidence(&self) -> Vec<Candidate> {
        let leaders = self.leaders();
        let all = self.entrants.iter().zip(&self.estimates).enumerate().map(
            |(index, (entrant, estimate))| Candidate {
                kept: leaders.contains(&index),
                gain_percent: percent(estimate.mean),
                ..entrant.evidence.clone()
            },
        );
        let mut evidence: Vec<_> = all.filter(|candidate| candidate.runs > 0).collect();
        evidence
            .sort_by_key(|candidate| std::cmp::Reverse((candidate.kept, candidate.gain_percent)));
        evidence
    }
}
