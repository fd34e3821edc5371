//! Races the candidates, as irace does: each generation draws its policies by what the runs so far make likely.
//!
//! A run ends as soon as it has passed its yardstick, or can no longer come near it.

use std::collections::BTreeSet;

use super::candidates::{self, Setting};
use super::effects::{Belief, Trial, fit};
use super::lessons::Lessons;
use super::recipe::Recipe;
use super::runner::{Runner, Sample};
use super::survey::Surveyed;
use crate::policy::{Candidate, OptionSet, Policy, Score};
use crate::train::Stopped;
use crate::train::curve::Curve;
use crate::train::job::Job;

const RUNS_FOR_AN_INSTANCE: usize = 6;
const MOST_GENERATIONS: usize = 30;
/// The defaults are tuned, and most advice is wrong. But the right advice gains more than any setting.
const SETTING_PRIOR: Belief = Belief {
    mean: -0.1,
    deviation: 0.3,
};
const TAUGHT_PRIOR: Belief = Belief {
    mean: 0.2,
    ..SETTING_PRIOR
};
const ADVICE_PRIOR: Belief = Belief {
    mean: -0.3,
    deviation: 0.7,
};
/// What a search without advice takes away, when it runs beside one with advice.
const HEDGE_COST: f64 = 0.15;
/// A worse loss is no more to fear, since the hedge bounds it.
const WORST_GAIN: f64 = -1.5;
/// The group of advice.
const ADVICE: usize = 0;
/// A part of the instances gets options of its own if they gain this much more there.
const OWN_GAIN: f64 = 0.25;

struct Entrant {
    recipe: Recipe,
    group: usize,
    prior: Belief,
    /// The record of its runs.
    evidence: Candidate,
    /// The work of those that finished.
    works: Vec<u64>,
}

pub struct Race<'a> {
    runner: &'a Runner<'a>,
    lessons: &'a Lessons,
    instances: &'a [&'a Surveyed],
    entrants: Vec<Entrant>,
    beliefs: Vec<Belief>,
    trials: Vec<Trial>,
    random: fastrand::Rng,
}

/// A run beside `plain`, which may take `limit`.
pub fn challenge(runner: &Runner<'_>, policy: Policy, seed: u64, plain: &Curve, limit: u64) -> Job {
    let limit = if plain.is_finished {
        limit.min(3 * plain.end as u64)
    } else {
        limit
    };
    Job {
        target: plain
            .best_costs()
            .map(<[_]>::to_vec)
            .or((!plain.is_finished).then(|| vec![i64::MAX])),
        ..runner.job(policy, seed, limit)
    }
}

pub fn record(evidence: &mut Candidate, run: &Curve, plain: &Curve) {
    let add = |score: &mut Score, curve: &Curve| {
        score.solved += u32::from(curve.is_finished);
        score.work += curve.end as u64;
    };
    evidence.runs += 1;
    add(&mut evidence.with, run);
    add(&mut evidence.without, plain);
}

pub fn percent(gain: f64) -> Option<u32> {
    Some((100.0 * gain.exp()).round() as u32)
}

impl<'a> Race<'a> {
    pub fn new(
        runner: &'a Runner<'a>,
        lessons: &'a Lessons,
        instances: &'a [&'a Surveyed],
    ) -> Self {
        let mut race = Self {
            runner,
            lessons,
            instances,
            entrants: Vec::new(),
            beliefs: Vec::new(),
            trials: Vec::new(),
            random: fastrand::Rng::with_seed(runner.training.seed),
        };
        race.enter(
            candidates::advice(lessons, runner.training.delta),
            ADVICE,
            ADVICE_PRIOR,
        );
        for (group, settings) in (ADVICE + 1..).zip(candidates::settings(
            lessons,
            runner.engine,
            race.has_costs(),
        )) {
            for Setting { recipe, is_taught } in settings {
                race.enter(
                    vec![recipe],
                    group,
                    if is_taught {
                        TAUGHT_PRIOR
                    } else {
                        SETTING_PRIOR
                    },
                );
            }
        }
        race
    }

    fn has_costs(&self) -> bool {
        self.instances.iter().any(|it| it.sample.has_costs)
    }

    fn enter(&mut self, recipes: Vec<Recipe>, group: usize, prior: Belief) {
        for recipe in recipes {
            if self.entrants.iter().all(|entrant| entrant.recipe != recipe) {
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
                self.beliefs.push(prior);
            }
        }
    }

    pub fn run(&mut self, share: f64) -> Result<(), Stopped> {
        let allotment = self.runner.budget.allot(share);
        let (whole, mut has_variants) = (allotment.left(), false);
        for generation in 0..MOST_GENERATIONS {
            if !has_variants && (allotment.left() < whole / 2 || generation >= MOST_GENERATIONS / 2)
            {
                has_variants = true;
                self.enter_variants();
            }
            if !self.hold_generation(generation, allotment.left())? {
                break;
            }
            self.runner.tell_status(self.gain());
        }
        Ok(())
    }

    /// Of the leaders together, as a logarithm.
    pub fn gain(&self) -> f64 {
        self.leaders(&self.beliefs)
            .iter()
            .map(|&index| self.beliefs[index].mean)
            .sum()
    }

    fn enter_variants(&mut self) {
        let mut advice: Vec<_> = (0..self.entrants.len())
            .filter(|&index| self.entrants[index].group == ADVICE && self.beliefs[index].mean > 0.0)
            .collect();
        advice.sort_by(|&a, &b| self.beliefs[b].mean.total_cmp(&self.beliefs[a].mean));
        if let Some(&leader) = advice.first() {
            let variants = candidates::variants(
                &self.entrants[leader].recipe,
                advice.get(1).map(|&rival| &self.entrants[rival].recipe),
            );
            self.enter(
                variants,
                ADVICE,
                Belief {
                    mean: self.beliefs[leader].mean / 2.0,
                    ..ADVICE_PRIOR
                },
            );
        }
    }

    /// Of each group the entrant of the highest worth, if that is above the default's 0.
    fn best_of_each_group(&self, worths: &[f64]) -> Vec<usize> {
        let groups: BTreeSet<_> = self.entrants.iter().map(|entrant| entrant.group).collect();
        let best = groups.into_iter().filter_map(|group| {
            let members = (0..self.entrants.len())
                .filter(|&index| self.entrants[index].group == group && worths[index] > 0.0);
            members.max_by(|&a, &b| worths[a].total_cmp(&worths[b]))
        });
        best.collect()
    }

    /// Of many candidates some are ahead by luck, so each counts as less than its mean.
    fn leaders(&self, beliefs: &[Belief]) -> Vec<usize> {
        let worths =
            beliefs
                .iter()
                .zip(&self.entrants)
                .map(|(belief, entrant)| match entrant.group {
                    ADVICE => belief.at(-1.5) - HEDGE_COST,
                    _ => belief.at(-0.5),
                });
        self.best_of_each_group(&worths.collect::<Vec<_>>())
    }

    /// Thompson sampling. Advice that `is_due` has not been tried, and gets its turn whatever is believed.
    fn draw(&mut self, is_due: Option<usize>) -> Vec<usize> {
        let draws = self.beliefs.iter().zip(&self.entrants).enumerate().map(
            |(index, (belief, entrant))| match entrant.group {
                ADVICE if Some(index) == is_due => f64::INFINITY,
                ADVICE if entrant.evidence.runs == 0 || belief.mean < 0.0 => 0.0,
                _ => belief.draw(&mut self.random),
            },
        );
        let draws: Vec<_> = draws.collect();
        self.best_of_each_group(&draws)
    }

    fn recipe(&self, chosen: &[usize]) -> Recipe {
        chosen.iter().fold(Recipe::default(), |recipe, &index| {
            recipe.backed_by(&self.entrants[index].recipe)
        })
    }

    /// Returns whether there was work and time for it.
    fn hold_generation(&mut self, generation: usize, mut left: u64) -> Result<bool, Stopped> {
        let (runner, instances) = (self.runner, self.instances);
        let mut due: Vec<_> = (0..self.entrants.len())
            .filter(|&index| self.entrants[index].group == ADVICE)
            .collect();
        // Advice that has lost gets a second and a third chance, when all have had their first.
        due.retain(|&index| {
            self.entrants[index].evidence.runs < 3 && self.beliefs[index].at(1.5) > 0.0
        });
        due.sort_by_key(|&index| self.entrants[index].evidence.runs);
        let (mut due, mut drawn, mut jobs) = (due.into_iter(), Vec::new(), Vec::new());
        for instance in
            (0..runner.width()).map(|step| (generation * runner.width() + step) % instances.len())
        {
            let Surveyed { sample, plain } = instances[instance];
            for run in 0..RUNS_FOR_AN_INSTANCE {
                let explores = run % 3 == 0 || run % 3 == 1 && !self.has_costs();
                let chosen = self.draw(explores.then(|| due.next()).flatten());
                // In decision, advice shows best on its own. Under costs it is one strategy of several anyway.
                let policy = self.recipe(&chosen).policy(
                    self.lessons,
                    runner.engine,
                    sample.has_costs.then(|| self.lead(&[])),
                );
                let seed = 2 + (self.trials.len() + jobs.len()) as u64;
                let job = challenge(runner, policy, seed, &plain.curve, runner.limit(sample, 1));
                if let Some(rest) =
                    left.checked_sub(job.work_limit.unwrap_or(0).min(plain.curve.end as u64))
                {
                    left = rest;
                    jobs.push((sample, job));
                    drawn.push((instance, chosen));
                }
            }
        }
        let Some(runs) = runner
            .run_all("racing", &jobs)?
            .filter(|runs| !runs.is_empty())
        else {
            return Ok(false);
        };
        for ((instance, candidates), run) in drawn.into_iter().zip(runs) {
            let Surveyed { sample, plain } = instances[instance];
            for &index in &candidates {
                record(&mut self.entrants[index].evidence, &run.curve, &plain.curve);
                self.entrants[index].works.extend(
                    run.curve
                        .is_finished
                        .then(|| (run.curve.end as u64).saturating_sub(sample.load)),
                );
            }
            self.trials.push(Trial {
                instance,
                candidates,
                gain: sample.gain(&run.curve, &plain.curve).max(WORST_GAIN),
            });
        }
        let priors: Vec<_> = self.entrants.iter().map(|entrant| entrant.prior).collect();
        self.beliefs = fit(&Vec::from_iter(&self.trials), &priors);
        Ok(true)
    }

    /// Enough for most runs that the advice finished, and little beside a search without it.
    fn lead(&self, chosen: &[usize]) -> u64 {
        let quantile = |mut works: Vec<u64>, tenths: usize| {
            works.sort_unstable();
            works.get(works.len() * tenths / 10).copied().unwrap_or(0)
        };
        let Some(&advice) = chosen.first().filter(|_| !self.has_costs()) else {
            return self.runner.horizon / 24;
        };
        let plain = self
            .instances
            .iter()
            .map(|it| it.plain.curve.end as u64 * if it.plain.curve.is_finished { 1 } else { 8 });
        (3 * quantile(self.entrants[advice].works.clone(), 8)).min(quantile(plain.collect(), 5) / 3)
    }

    /// The recipe of the leaders, and the lead of its advice.
    pub fn winner(&self) -> (Recipe, u64) {
        let leaders = self.leaders(&self.beliefs);
        (self.recipe(&leaders), self.lead(&leaders))
    }

    /// The options for each subclass or, without several, for the smaller and the larger instances. Empty if they agree.
    pub fn options_by_part(&self) -> Vec<OptionSet> {
        let labels: BTreeSet<_> = self
            .instances
            .iter()
            .map(|it| &it.sample.trace.subclass)
            .collect();
        let mut sizes: Vec<_> = self.instances.iter().map(|it| it.sample.rules).collect();
        sizes.sort_unstable();
        let mut parts = vec![OptionSet::default()];
        match labels.len() {
            1 => parts.push(OptionSet {
                least_rules: Some(sizes[sizes.len() / 2]),
                ..OptionSet::default()
            }),
            _ => parts.extend(labels.into_iter().flatten().map(|label| OptionSet {
                subclass: Some(label.clone()),
                ..OptionSet::default()
            })),
        }
        let part_of = |sample: &Sample| {
            parts
                .iter()
                .rposition(|part| part.fits(sample.trace.subclass.as_deref(), sample.rules))
        };
        let trials: Vec<Vec<_>> = (0..parts.len())
            .map(|part| {
                self.trials
                    .iter()
                    .filter(|trial| part_of(&self.instances[trial.instance].sample) == Some(part))
                    .collect()
            })
            .collect();
        let priors: Vec<_> = self
            .beliefs
            .iter()
            .map(|&belief| Belief {
                deviation: SETTING_PRIOR.deviation,
                ..belief
            })
            .collect();
        let common = self.leaders(&self.beliefs);
        for (part, trials) in parts.iter_mut().zip(trials) {
            let beliefs = fit(&trials, &priors);
            let worth = |chosen: &[usize], deviations: f64| {
                let settings = chosen
                    .iter()
                    .filter(|&&index| !self.entrants[index].recipe.options.is_empty());
                settings
                    .map(|&index| {
                        beliefs[index].at(if common.contains(&index) {
                            0.0
                        } else {
                            deviations
                        })
                    })
                    .sum::<f64>()
            };
            let own = self.leaders(&beliefs);
            part.values = self
                .recipe(if worth(&own, -2.0) > worth(&common, 0.0) + OWN_GAIN {
                    &own
                } else {
                    &common
                })
                .options;
        }
        let common = self.recipe(&common).options;
        if parts.iter().all(|part| part.values == common) {
            Vec::new()
        } else {
            parts
        }
    }

    /// For each candidate that ran, the best first.
    pub fn evidence(&self, has_won: bool) -> Vec<Candidate> {
        let leaders = self.leaders(&self.beliefs);
        let all = self.entrants.iter().zip(&self.beliefs).enumerate().map(
            |(index, (entrant, belief))| Candidate {
                kept: has_won && leaders.contains(&index),
                gain_percent: percent(belief.mean),
                ..entrant.evidence.clone()
            },
        );
        let mut evidence: Vec<_> = all.filter(|candidate| candidate.runs > 0).collect();
        evidence
            .sort_by_key(|candidate| std::cmp::Reverse((candidate.kept, candidate.gain_percent)));
        evidence
    }
}
