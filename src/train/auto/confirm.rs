//! The winner of a race among many may have been lucky. So it must win again, on instances that had no part in any
//! choice, grounded as the user will ground them. These runs alone make the gain that is announced.

use std::time::Duration;

use super::comparison::{percent, record};
use super::effects::Estimate;
use super::runner::{Runner, Sample};
use super::survey::{self, Surveyed};
use crate::policy::{Candidate, Expectation, Policy, Verdict};
use crate::train::Stopped;
use crate::train::curve::{Curve, LEAST_SECONDS};
use crate::train::job::{GROUNDING_LOADS, Job};
use crate::train::mining::{Bundle, Member};
use crate::train::training::work_in;

/// The length of a run, relative to those of the race. Longer runs show whether an early lead lasts.
pub const LENGTH: f64 = 2.0;
const MOST_SEEDS: u64 = 12;
/// A winner gains at least this in search, and loses at most that where grounding counts too.
const LEAST_GAIN: f64 = 0.1;
const MOST_LOSS: f64 = 0.1;
/// By how many standard errors a winner must be ahead.
const LEAD: f64 = 0.7;
/// The least standard error of the race's estimate.
const RACE_ERROR: f64 = 0.3;

/// One instance, and the runs on it.
struct Duel<'a> {
    plain: &'a Sample,
    /// With the policy's streamliners, if it has any.
    streamlined: Option<Sample>,
    /// Whether that is only the narrowed program, which proves nothing.
    is_narrowed: bool,
    limit: u64,
    /// By seed.
    baselines: Vec<Curve>,
    runs: Vec<Curve>,
}

impl Duel<'_> {
    fn own(&self) -> &Sample {
        self.streamlined.as_ref().unwrap_or(self.plain)
    }

    /// The gain as the user sees it, with grounding. `sample` is that of `run`.
    fn whole_gain(&self, sample: &Sample, run: &Curve, baseline: &Curve) -> f64 {
        let grounded =
            |curve: &Curve, sample: &Sample| curve.delayed((GROUNDING_LOADS * sample.load) as f64);
        let least = work_in(Duration::from_secs_f64(LEAST_SECONDS)) as f64;
        let baseline = grounded(baseline, self.plain);
        let limit = self.limit + GROUNDING_LOADS * self.plain.load;
        grounded(run, sample)
            .speedup_over(&baseline, limit as f64, |work| work.max(least))
            .ln()
    }

    fn pairs(&self) -> impl Iterator<Item = (&Curve, &Curve)> {
        self.runs.iter().zip(&self.baselines)
    }
}

/// What to expect of `policy`, if it wins, and the evidence. `raced` is its gain in the races.
pub fn confirm(
    runner: &Runner<'_>,
    policy: &Policy,
    raced: f64,
    instances: &[Surveyed],
    share: f64,
) -> Result<(Option<Expectation>, Vec<Candidate>), Stopped> {
    let duels = duels(runner, policy, instances, share)?;
    let mut evidence = Candidate {
        description: "the leaders together, on other instances".to_owned(),
        ..Candidate::default()
    };
    let (mut in_search, mut by_instance, mut controls) = (Vec::new(), Vec::new(), Vec::new());
    for duel in duels.iter().filter(|it| !it.runs.is_empty()) {
        duel.pairs()
            .for_each(|(run, baseline)| record(&mut evidence, run, baseline));
        in_search.extend(
            duel.pairs()
                .map(|(run, baseline)| duel.plain.gain(run, baseline, duel.limit)),
        );
        let gains = Vec::from_iter(
            duel.pairs()
                .map(|(run, baseline)| duel.whole_gain(duel.own(), run, baseline)),
        );
        by_instance.push(Estimate::of(&gains).mean);
        controls.extend(
            duel.baselines
                .chunks_exact(2)
                .map(|pair| duel.whole_gain(duel.plain, &pair[1], &pair[0])),
        );
    }
    if by_instance.is_empty() {
        runner
            .training
            .workers
            .progress
            .note("the winner is not kept, since no instance was left to confirm it on");
        return Ok((None, Vec::new()));
    }
    // These runs are few, so the race has a say in whether it is kept. That is biased towards its winner, and so is halved.
    let seen = Estimate::of(&in_search);
    let estimate = seen.with(Estimate {
        mean: raced / 2.0,
        deviation: RACE_ERROR.max(raced / 2.0),
    });
    let whole = Estimate::of(&by_instance);
    evidence.gain_percent = percent(seen.mean);
    evidence.kept = seen.mean > 0.0
        && estimate.mean >= LEAST_GAIN
        && estimate.at(-LEAD) > 0.0
        && whole.mean > -MOST_LOSS;
    // Student's t at 90%, closely enough. Instances differ more than seeds do, so they are what is counted.
    let errors = 1.65 + 2.0 / by_instance.len() as f64;
    let rounded = |gain: f64| (100.0 * gain.exp()).round() / 100.0;
    let expectation = Expectation {
        gain: rounded(whole.mean),
        low: rounded(whole.at(-errors)),
        high: rounded(whole.at(errors)),
        runs: evidence.runs,
        control: (!controls.is_empty()).then(|| rounded(Estimate::of(&controls).mean)),
    };
    Ok((evidence.kept.then_some(expectation), vec![evidence]))
}

/// Runs the policy and the baseline on each instance, with one seed after another while the budget lasts.
fn duels<'a>(
    runner: &Runner<'_>,
    policy: &Policy,
    instances: &'a [Surveyed],
    share: f64,
) -> Result<Vec<Duel<'a>>, Stopped> {
    let (allotment, loader) = (runner.budget.allot(share), runner.loader.with(policy));
    let duels = runner
        .training
        .workers
        .map("grounding", &Vec::from_iter(instances), |&it| {
            // Where grounding counts, the user's run is decided before the whole program is there.
            let (path, workers) = (&it.sample.path, runner.training.workers);
            let is_large = GROUNDING_LOADS * it.sample.load > runner.run_work / 4;
            let narrowed = is_large.then(|| loader.narrowed(path, workers)).flatten();
            let is_narrowed = narrowed.is_some();
            let streamlined = match narrowed {
                Some(instance) => Some(runner.sample(path, &instance).map(Ok)),
                None => {
                    (!policy.streamliners.is_empty()).then(|| survey::sample(runner, &loader, path))
                }
            };
            Ok(streamlined
                .transpose()?
                .transpose()
                .ok()
                .map(|streamlined| Duel {
                    plain: &it.sample,
                    streamlined,
                    is_narrowed,
                    limit: runner.limit(&it.sample, LENGTH),
                    baselines: vec![it.baseline.curve.clone()],
                    runs: Vec::new(),
                }))
        });
    let mut duels: Vec<_> = duels
        .into_iter()
        .filter_map(Result::transpose)
        .collect::<Result<_, Stopped>>()?;
    let bundle = Bundle {
        members: Vec::from_iter(
            policy
                .streamliners
                .iter()
                .map(|it| Member::Grounded(it.name.clone())),
        ),
        is_hard: false,
    };
    for seed in 0..MOST_SEEDS {
        let mut jobs = Vec::new();
        for duel in &duels {
            jobs.push((
                duel.own(),
                Job {
                    bundle: bundle.clone(),
                    ..runner.job(policy.clone(), seed, duel.limit)
                },
            ));
            jobs.extend((seed > 0).then(|| (duel.plain, runner.plain_job(seed, duel.limit))));
        }
        let Some(runs) = runner.run_all("confirming", &jobs)? else {
            break;
        };
        let (mut runs, work) = (
            runs.iter(),
            runs.iter().map(|run| run.curve.end as u64).sum::<u64>(),
        );
        for duel in &mut duels {
            duel.runs.extend(runs.next().map(|run| {
                let is_proof = run.verdict == Verdict::Unsatisfiable || duel.plain.has_costs;
                match duel.is_narrowed && is_proof {
                    true => Curve {
                        is_finished: false,
                        end: duel.limit as f64,
                        ..run.curve.clone()
                    },
                    false => run.curve.clone(),
                }
            }));
            duel.baselines.extend(
                (seed > 0)
                    .then(|| Some(runs.next()?.curve.clone()))
                    .flatten(),
            );
        }
        // The first round has no runs of the baseline.
        if work * if seed == 0 { 2 } else { 1 } > allotment.left() {
            break;
        }
    }
    Ok(duels)
}
