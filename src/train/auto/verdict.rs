//! The best of many is partly the luckiest. So the winner must win again, with new seeds and in longer runs.

use super::effects::Belief;
use super::race::{challenge, percent, record};
use super::runner::Runner;
use super::survey::Surveyed;
use crate::policy::{Candidate, Expectation, Policy};
use crate::train::Stopped;

/// Of a run, relative to those of the race. It shows whether an early lead lasts.
const LENGTH: u64 = 2;
const MOST_PAIRS: usize = 48;
/// A winner gains at least this, as a logarithm.
const LEAST_GAIN: f64 = 0.1;
/// The standard errors by which a winner is ahead, and those that make further runs needless.
const LEAD: f64 = 0.7;
const DOUBTLESS_LEAD: f64 = 4.0;
/// Those on either side of an interval of 90%.
const INTERVAL: f64 = 1.65;
/// The least standard error of the race's estimate.
const RACE_DOUBT: f64 = 0.3;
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
        let seen = Belief::of(gains);
        gains.len() >= instances.len().clamp(8, MOST_PAIRS / 2)
            && (seen.at(-DOUBTLESS_LEAD) > 0.0 || seen.at(INTERVAL) < 0.0)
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
            if it.plain.curve.is_finished {
                it.plain.curve.end as u64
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
        let Some(plain) = runner.run_all("confirming", &jobs.collect::<Vec<_>>())? else {
            break;
        };
        let jobs = draws.zip(&plain).map(|((it, seed), plain)| {
            (
                &it.sample,
                challenge(
                    runner,
                    policy.clone(),
                    seed,
                    &plain.curve,
                    runner.limit(&it.sample, LENGTH),
                ),
            )
        });
        let jobs: Vec<_> = jobs.collect();
        let Some(runs) = runner.run_all("confirming", &jobs)? else {
            break;
        };
        for (((sample, _), run), plain) in jobs.iter().zip(runs).zip(plain) {
            record(&mut evidence, &run.curve, &plain.curve);
            gains.push(sample.gain(&run.curve, &plain.curve));
        }
        runner.tell_status(Belief::of(&gains).mean);
    }
    let seen = Belief::of(&gains);
    // Long runs are few, so the race has a say too. It flatters its winner.
    let belief = seen.with(Belief {
        mean: raced / 2.0,
        deviation: RACE_DOUBT.max(raced / 2.0),
    });
    evidence.gain_percent = percent(seen.mean);
    evidence.kept = seen.mean > 0.0 && belief.mean >= LEAST_GAIN && belief.at(-LEAD) > 0.0;
    let [gain, low, high] = [0.0, -INTERVAL, INTERVAL]
        .map(|deviations| (100.0 * belief.at(deviations).exp()).round() / 100.0);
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
