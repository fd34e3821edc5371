//! The winner of a race among many may have been lucky, so it must win again, with new seeds and in longer runs.

use super::comparison::{capped_job, percent, record};
use super::effects::Estimate;
use super::runner::Runner;
use super::survey::Surveyed;
use crate::policy::{Candidate, Expectation, Policy};
use crate::train::Stopped;

/// The length of a run, relative to those of the race. Longer runs show whether an early lead lasts.
const LENGTH: u64 = 2;
const MOST_PAIRS: usize = 48;
/// A winner gains at least this, as a logarithm.
const LEAST_GAIN: f64 = 0.1;
/// By how many standard errors a winner must be ahead, and at how many further runs are needless.
const LEAD: f64 = 0.7;
const DECISIVE_LEAD: f64 = 4.0;
/// The standard errors on either side of a confidence interval of 90%.
const INTERVAL: f64 = 1.65;
/// The least standard error of the race's estimate.
const RACE_ERROR: f64 = 0.3;
/// Above all seeds of the race.
const SEEDS: u64 = 1 << 20;

/// What to expect of `policy`, if it wins, and the evidence. `raced` is its gain in the race, as a logarithm.
pub fn confirm(
    runner: &Runner<'_>,
    policy: &Policy,
    raced: f64,
    instances: &[&Surveyed],
    share: f64,
) -> Result<(Option<Expectation>, Candidate), Stopped> {
    let (allotment, mut gains) = (runner.budget.allot(share), Vec::new());
    let mut evidence = Candidate {
        description: "the leaders together, in new runs".to_owned(),
        ..Candidate::default()
    };
    let is_settled = |gains: &[f64]| {
        let seen = Estimate::of(gains);
        gains.len() >= instances.len().clamp(8, MOST_PAIRS / 2)
            && (seen.at(-DECISIVE_LEAD) > 0.0 || seen.at(INTERVAL) < 0.0)
    };
    while gains.len() < MOST_PAIRS.max(runner.width()) && !is_settled(&gains) {
        // The race began with the first instances, and may not have reached the last.
        let draws = (gains.len()..gains.len() + runner.width()).map(|draw| {
            (
                instances[instances.len() - 1 - draw % instances.len()],
                SEEDS + draw as u64,
            )
        });
        let cost = |it: &Surveyed| {
            if it.baseline.curve.is_finished {
                it.baseline.curve.end as u64
            } else {
                runner.limit(&it.sample, LENGTH)
            }
        };
        if draws.clone().map(|(it, _)| cost(it)).sum::<u64>() > allotment.left() {
            break;
        }
        let jobs = draws.clone().map(|(it, seed)| {
            (
                &it.sample,
                runner.job(
                    Policy::plain(runner.engine),
                    seed,
                    runner.limit(&it.sample, LENGTH),
                ),
            )
        });
        let Some(baseline) = runner.run_all("confirming", &jobs.collect::<Vec<_>>())? else {
            break;
        };
        let jobs = draws.zip(&baseline).map(|((it, seed), baseline)| {
            (
                &it.sample,
                capped_job(
                    runner,
                    policy.clone(),
                    seed,
                    &baseline.curve,
                    runner.limit(&it.sample, LENGTH),
                ),
            )
        });
        let jobs: Vec<_> = jobs.collect();
        let Some(runs) = runner.run_all("confirming", &jobs)? else {
            break;
        };
        for (((sample, _), run), baseline) in jobs.iter().zip(runs).zip(baseline) {
            record(&mut evidence, &run.curve, &baseline.curve);
            gains.push(sample.gain(&run.curve, &baseline.curve));
        }
        runner.tell_status(Estimate::of(&gains).mean);
    }
    let seen = Estimate::of(&gains);
    // These runs are few, so the estimate of the race counts too. It is biased towards its winner, and so is halved.
    let estimate = seen.with(Estimate {
        mean: raced / 2.0,
        deviation: RACE_ERROR.max(raced / 2.0),
    });
    evidence.gain_percent = percent(seen.mean);
    evidence.kept = seen.mean > 0.0 && estimate.mean >= LEAST_GAIN && estimate.at(-LEAD) > 0.0;
    let [gain, low, high] = [0.0, -INTERVAL, INTERVAL]
        .map(|deviations| (100.0 * estimate.at(deviations).exp()).round() / 100.0);
    Ok((
        evidence.kept.then_some(Expectation {
            gain,
            low,
            high,
            runs: evidence.runs,
        }),
        evidence,
    ))
}
