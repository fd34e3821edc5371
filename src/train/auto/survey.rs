//! Grounds instances and solves them without a policy, for as many as the budget allows.

use std::path::{Path, PathBuf};

use super::runner::{Runner, Sample};
use super::split::spread;
use crate::policy::Tally;
use crate::train::job::{GROUNDING_LOADS, Job, Run};
use crate::train::{Loader, Stopped};

/// Charged for each instance besides: without that much work, learning could make no use of it.
const INSTANCE_WORK: u64 = 10_000_000;

pub struct Surveyed {
    pub sample: Sample,
    /// The run without a policy.
    pub baseline: Run,
}

/// `paths` start with the smallest, and the runs are `length` times the usual. `lost` counts the instances that are of no use.
pub fn survey(
    runner: &Runner<'_>,
    loader: &Loader,
    mut paths: Vec<&PathBuf>,
    length: f64,
    share: f64,
    lost: &mut Tally,
) -> Result<Vec<Surveyed>, Stopped> {
    let (allotment, mut instances) = (runner.budget.allot(share), Vec::<Surveyed>::new());
    let (mut next, mut costliest) = (0, 1);
    while next < paths.len() && !runner.is_over() {
        // Costs are known only afterwards, so a batch at most doubles what there is.
        let count = match instances.len() {
            0 | 1 => 2,
            known => known
                .min(2 * runner.width())
                .min((allotment.left() / costliest) as usize),
        };
        if count == 0 {
            break;
        }
        let batch = &paths[next..paths.len().min(next + count)];
        next += batch.len();
        let mut samples = Vec::new();
        for result in runner
            .training
            .workers
            .map("grounding", batch, |path| sample(runner, loader, path))
        {
            match result? {
                Ok(sample) => samples.push(sample),
                Err(Unusable::NoHorizon) => lost.timed_out += 1,
                Err(Unusable::Failed) => lost.failed += u32::from(!runner.is_over()),
            }
        }
        let (is_first, count) = (instances.is_empty(), samples.len());
        let solved = solve(runner, samples, length)?;
        lost.timed_out += (count - solved.len()) as u32;
        let cost = |it: &Surveyed| charge(&it.sample) + it.baseline.curve.end as u64;
        costliest = solved.iter().map(cost).fold(costliest, u64::max);
        instances.extend(solved);
        // Where even the smallest are slow to load or have no result, only small ones are within reach. Otherwise all sizes are wanted.
        if is_first
            && instances
                .iter()
                .all(|it| 8 * it.sample.load < runner.run_work && it.baseline.curve.has_result())
        {
            spread(&mut paths[next..]);
        }
    }
    Ok(instances)
}

/// Empty if the clock ran out.
pub fn solve(
    runner: &Runner<'_>,
    samples: Vec<Sample>,
    length: f64,
) -> Result<Vec<Surveyed>, Stopped> {
    let job = |sample| Job {
        observes: true,
        ..runner.plain_job(0, runner.limit(sample, length))
    };
    let runs = runner.run_all(
        "solving",
        &Vec::from_iter(samples.iter().map(|it| (it, job(it)))),
    )?;
    let surveyed =
        samples
            .into_iter()
            .zip(runs.into_iter().flatten())
            .map(|(mut sample, baseline)| {
                (sample.trace.result, sample.trace.decisions) =
                    (baseline.verdict, baseline.decisions.clone());
                Surveyed { sample, baseline }
            });
    Ok(surveyed.collect())
}

fn charge(sample: &Sample) -> u64 {
    GROUNDING_LOADS * sample.load + INSTANCE_WORK
}

pub enum Unusable {
    /// The user has been told.
    Failed,
    NoHorizon,
}

pub fn sample(
    runner: &Runner<'_>,
    loader: &Loader,
    path: &Path,
) -> Result<Result<Sample, Unusable>, Stopped> {
    let work_limit = runner.run_work.min(runner.training.work_of_one_solve());
    let Some((instance, horizon)) = runner
        .training
        .instance(loader, path, work_limit, &|| runner.is_over())
    else {
        return Ok(Err(Unusable::Failed));
    };
    runner.budget.spend(horizon.work);
    if horizon.is_unknown {
        return Ok(Err(Unusable::NoHorizon));
    }
    let sample = runner.sample(path, &instance)?;
    runner.budget.spend(charge(&sample));
    Ok(Ok(sample))
}
