//! Races the candidates, as irace does (López-Ibáñez et al. 2016): each generation runs policies that are drawn from
//! the estimates so far, and then renews the estimates.

use super::comparison::capped_job;
use super::effects::Trial;
use super::observed::Observed;
use super::recipe::Recipe;
use super::runner::Runner;
use super::standings::Standings;
use super::survey::Surveyed;
use crate::train::Stopped;

const RUNS_FOR_AN_INSTANCE: usize = 6;
const MOST_GENERATIONS: usize = 30;
/// A greater loss counts as this one, since a search without advice will run beside the advised one.
const WORST_GAIN: f64 = -1.5;

pub struct Race<'a> {
    runner: &'a Runner<'a>,
    observed: &'a Observed,
    instances: &'a [&'a Surveyed],
    has_costs: bool,
    pub standings: Standings,
}

impl<'a> Race<'a> {
    pub fn new(
        runner: &'a Runner<'a>,
        observed: &'a Observed,
        instances: &'a [&'a Surveyed],
    ) -> Self {
        let has_costs = instances.iter().any(|it| it.sample.has_costs);
        Self {
            runner,
            observed,
            instances,
            has_costs,
            standings: Standings::new(runner, observed, has_costs),
        }
    }

    /// Takes at most `share` of the budget that is left. Half-way through, variants of the best advice join.
    pub fn run(&mut self, share: f64) -> Result<(), Stopped> {
        let allotment = self.runner.budget.allot(share);
        let (whole, mut has_variants) = (allotment.left(), false);
        for generation in 0..MOST_GENERATIONS {
            if !has_variants && (allotment.left() < whole / 2 || generation >= MOST_GENERATIONS / 2)
            {
                has_variants = true;
                self.standings.enter_variants();
            }
            if !self.run_generation(generation, allotment.left())? {
                break;
            }
            self.runner.tell_status(self.standings.gain());
        }
        Ok(())
    }

    /// Returns whether there was work and time for it.
    fn run_generation(&mut self, generation: usize, mut left: u64) -> Result<bool, Stopped> {
        let (runner, instances) = (self.runner, self.instances);
        let mut untried = self.standings.advice_to_try().into_iter();
        let (mut drawn, mut jobs) = (Vec::new(), Vec::new());
        for instance in
            (0..runner.width()).map(|step| (generation * runner.width() + step) % instances.len())
        {
            let Surveyed { sample, baseline } = instances[instance];
            for run in 0..RUNS_FOR_AN_INSTANCE {
                let explores = run % 3 == 0 || run % 3 == 1 && !self.has_costs;
                let chosen = self
                    .standings
                    .draw(explores.then(|| untried.next()).flatten());
                // Without costs the advised search runs alone, which shows its effect best. With costs it is one
                // strategy of several anyway.
                let policy = self.standings.recipe(&chosen).policy(
                    self.observed,
                    runner.engine,
                    sample.has_costs.then(|| self.lead(&[])),
                );
                let seed = 2 + (self.standings.trials.len() + jobs.len()) as u64;
                let job = capped_job(
                    runner,
                    policy,
                    seed,
                    &baseline.curve,
                    runner.limit(sample, 1.0),
                );
                if let Some(rest) =
                    left.checked_sub(job.work_limit.unwrap_or(0).min(baseline.curve.end as u64))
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
            let Surveyed { sample, baseline } = instances[instance];
            let trial = Trial {
                instance,
                candidates,
                gain: sample
                    .gain(&run.curve, &baseline.curve, runner.limit(sample, 1.0))
                    .max(WORST_GAIN),
            };
            self.standings
                .record(trial, &run.curve, instances[instance]);
        }
        self.standings.refit();
        Ok(true)
    }

    /// The work that advised search gets before any other. It is enough for most runs that the advice finished, and at
    /// most a third of the median baseline.
    fn lead(&self, chosen: &[usize]) -> u64 {
        let quantile = |mut works: Vec<u64>, tenths: usize| {
            works.sort_unstable();
            works.get(works.len() * tenths / 10).copied().unwrap_or(0)
        };
        let Some(&advice) = chosen.first().filter(|_| !self.has_costs) else {
            return self.runner.run_work / 24;
        };
        let baseline = self.instances.iter().map(|it| {
            it.baseline.curve.end as u64 * if it.baseline.curve.is_finished { 1 } else { 8 }
        });
        let advised = self.standings.entrants[advice].works.clone();
        (3 * quantile(advised, 8)).min(quantile(baseline.collect(), 5) / 3)
    }

    /// The recipe of the leaders, and the lead of its advice.
    pub fn winner(&self) -> (Recipe, u64) {
        let leaders = self.standings.leaders();
        (self.standings.recipe(&leaders), self.lead(&leaders))
    }
}
