//! Grounds instances and solves them without a policy, for as many as the budget allows.

use std::fs;
use std::path::{Path, PathBuf};

use super::runner::{Runner, Sample};
use crate::policy::{Policy, Trace, Verdict};
use crate::solver;
use crate::train::Stopped;
use crate::train::job::{Job, Run};
use crate::train::profile::named_guesses;

/// What grounding costs, as a multiple of the work of loading its result.
const GROUNDING_LOADS: u64 = 6;
/// Charged for each instance besides: without that much work, learning could make no use of it.
const INSTANCE_WORK: u64 = 10_000_000;
/// Beyond this, only the guesses that hold are voted on.
const MOST_GUESSES: usize = 50_000;

pub struct Surveyed {
    pub sample: Sample,
    /// The run without a policy.
    pub baseline: Run,
}

#[derive(Default)]
pub struct Survey {
    pub instances: Vec<Surveyed>,
    pub failed: u32,
    /// Grounded, but the clock ran out, or the horizon was not found.
    pub unfinished: u32,
}

pub fn survey(runner: &Runner<'_>, share: f64) -> Result<Survey, Stopped> {
    let (training, allotment, mut survey) = (
        runner.training,
        runner.budget.allot(share),
        Survey::default(),
    );
    let mut paths: Vec<_> = training.instances.iter().collect();
    paths.sort_by_cached_key(|path| fs::metadata(path).map_or(0, |file| file.len()));
    let (mut next, mut costliest) = (0, 1);
    while next < paths.len() && !runner.is_over() {
        // Costs are known only afterwards, so a batch at most doubles what there is.
        let count = match survey.instances.len() {
            0 | 1 => 2,
            known => known
                .min(2 * runner.width())
                .min((allotment.left() / costliest) as usize),
        };
        if count == 0 {
            break;
        }
        let batch = &paths[next..paths.len().min(next + count)];
        let samples = training
            .workers
            .map("grounding", batch, |path| sample(runner, path));
        let (results, mut samples) = (samples, Vec::new());
        for result in results {
            match result? {
                Ok(sample) => samples.push(sample),
                Err(Some(_)) => survey.unfinished += 1,
                Err(None) => survey.failed += u32::from(!runner.is_over()),
            }
        }
        next += batch.len();
        let charge = |sample: &Sample| GROUNDING_LOADS * sample.load + INSTANCE_WORK;
        runner.budget.spend(samples.iter().map(charge).sum());
        let jobs = samples.iter().map(|sample| {
            let job = runner.job(Policy::plain(runner.engine), 0, runner.limit(sample, 1));
            (
                sample,
                Job {
                    observes: true,
                    ..job
                },
            )
        });
        let Some(runs) = runner.run_all("solving", &jobs.collect::<Vec<_>>())? else {
            survey.unfinished += samples.len() as u32;
            break;
        };
        let is_first = survey.instances.is_empty();
        for (mut sample, baseline) in samples.into_iter().zip(runs) {
            costliest = costliest.max(charge(&sample) + baseline.curve.end as u64);
            (sample.trace.result, sample.trace.decisions) =
                (baseline.verdict, baseline.decisions.clone());
            survey.instances.push(Surveyed { sample, baseline });
        }
        // Where even the smallest are slow to load, only small ones are within reach. Otherwise all sizes are wanted.
        if is_first
            && survey
                .instances
                .iter()
                .all(|it| 8 * it.sample.load < runner.run_work)
        {
            spread(&mut paths[next..]);
        }
    }
    let unused = paths.len() - next;
    if unused > 0 && !(training.workers.cancel)() {
        training.workers.progress.note(&format!(
            "{unused} of {} instances were left out: the budget would not hold them",
            paths.len()
        ));
    }
    Ok(survey)
}

/// Reorders `items`, so that every beginning of them is evenly spaced.
pub fn spread<T: Copy>(items: &mut [T]) {
    let mut ranked: Vec<_> = (0u32..).zip(items.iter().copied()).collect();
    ranked.sort_by_key(|(rank, _)| rank.reverse_bits());
    items
        .iter_mut()
        .zip(ranked)
        .for_each(|(item, (_, next))| *item = next);
}

/// The error is the verdict on an instance that is of no use: `None` if it failed.
fn sample(runner: &Runner<'_>, path: &Path) -> Result<Result<Sample, Option<Verdict>>, Stopped> {
    let Some((instance, horizon)) = runner
        .training
        .instance(path, runner.run_work, &|| runner.is_over())
    else {
        return Ok(Err(None));
    };
    runner.budget.spend(horizon.work);
    if horizon.is_unknown {
        return Ok(Err(Some(Verdict::Unknown)));
    }
    let program = instance.whole();
    let guesses = Some(named_guesses(&program)).filter(|guesses| guesses.len() <= MOST_GUESSES);
    Ok(Ok(Sample {
        path: PathBuf::from(path),
        program: runner.training.store.keep(&instance)?,
        load: solver::load_work(&program),
        rules: instance.last_step().rules.len(),
        has_costs: !program.minimize.is_empty(),
        guesses: guesses
            .into_iter()
            .flatten()
            .filter_map(|atom| Some(program.names.get(atom)?.to_owned()))
            .collect(),
        trace: Trace::new(&program, runner.engine, Verdict::Unknown, &[]),
    }))
}
