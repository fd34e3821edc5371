//! The paper's method: solve each instance once with the standard heuristic, and count the decisions.

use std::path::Path;
use std::time::Instant;

use super::job::Job;
use super::training::{Stopped, Training};
use super::workers::Cancel;
use crate::policy::{DEFAULT_DELTA, Policy, Trace, Verdict};

enum Ending {
    Traced(Box<Trace>),
    Failed,
    /// The budget or an interrupt came before the instance had its time, or its horizon was not found.
    Unfinished,
}

pub fn learn(training: &Training<'_>) -> Result<Policy, Stopped> {
    let (workers, started) = (training.workers, Instant::now());
    let budget = training
        .budget
        .map(|budget| budget.saturating_mul(training.effort.get()));
    let is_over = || (workers.cancel)() || budget.is_some_and(|budget| started.elapsed() >= budget);
    let endings = workers.map("solving", training.instances, |instance| {
        solve(training, instance, &is_over)
    });
    if (workers.cancel)() {
        return Err(Stopped::Interrupted);
    }
    let mut policy = Policy::paper(
        training.engine.unwrap_or_default(),
        training.delta.unwrap_or(DEFAULT_DELTA),
        [],
    );
    for ending in endings {
        match ending? {
            Ending::Traced(trace) => policy.count(&trace),
            Ending::Failed => policy.evidence.training.failed += 1,
            Ending::Unfinished => policy.evidence.training.timed_out += 1,
        }
    }
    Ok(training.with_options(policy))
}

fn solve(training: &Training<'_>, instance: &Path, is_over: Cancel<'_>) -> Result<Ending, Stopped> {
    let work_limit = training.work_of_one_solve();
    let Some((program, horizon)) =
        training.instance(&training.loader, instance, work_limit, is_over)
    else {
        return Ok(if is_over() {
            Ending::Unfinished
        } else {
            Ending::Failed
        });
    };
    if horizon.is_unknown {
        return Ok(Ending::Unfinished);
    }
    let engine = training.engine.unwrap_or_default();
    let (stored, mut trace) = (
        training.store.keep(&program)?,
        Trace::new(program.last_step(), engine, Verdict::Unknown, &[]),
    );
    drop(program);
    let job = Job {
        policy: training.with_options(Policy::plain(engine)),
        seed: training.seed,
        time_limit: Some(training.limit_of_one_solve()),
        ends_at_first_answer: true,
        ..Job::default()
    };
    let Some(run) = training
        .perform(instance, &stored, &[&job], None, is_over)?
        .and_then(|mut runs| runs.pop())
    else {
        return Ok(Ending::Unfinished);
    };
    (trace.result, trace.decisions) = (run.verdict, run.decisions);
    Ok(Ending::Traced(trace.into()))
}
