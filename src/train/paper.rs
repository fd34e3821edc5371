//! The paper's method: solve each instance once with the standard heuristic, and count the decisions.

use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use super::{Cancel, Interrupted, Store, Training};
use crate::policy::{DEFAULT_DELTA, Policy, Trace, Verdict};
use crate::solver::{self, Options};

/// Why an instance has no trace.
enum Missing {
    Failed,
    /// The budget or an interrupt came before the instance had its time.
    Unfinished,
}

pub fn learn(training: &Training<'_>) -> Result<Policy, Interrupted> {
    let Training {
        workers, budget, ..
    } = training;
    let started = Instant::now();
    let is_over = || (workers.cancel)() || budget.is_some_and(|budget| started.elapsed() >= budget);
    let results = workers.map("solving", training.instances, |instance| {
        trace(training, instance, &is_over)
    });
    if (workers.cancel)() {
        return Err(Interrupted);
    }
    let (engine, delta) = (
        training.engine.unwrap_or_default(),
        training.delta.unwrap_or(DEFAULT_DELTA),
    );
    let mut policy = Policy::paper(engine, delta, results.iter().flatten());
    for result in &results {
        match result {
            Err(Missing::Failed) => policy.evidence.training.failed += 1,
            Err(Missing::Unfinished) => policy.evidence.training.timed_out += 1,
            Ok(_) => {}
        }
    }
    Ok(policy)
}

fn trace(training: &Training<'_>, instance: &Path, is_over: Cancel<'_>) -> Result<Trace, Missing> {
    let program = if is_over() {
        None
    } else {
        (training.ground)(instance, is_over)
    };
    let program = program.ok_or_else(|| {
        if is_over() {
            Missing::Unfinished
        } else {
            Missing::Failed
        }
    })?;
    let (engine, seed) = (training.engine.unwrap_or_default(), training.seed);
    let limit = training.limit_of_one_solve();
    let key = format!(
        "paper {} {engine:?} {seed} {limit:?}",
        Store::digest(&program)
    );
    training.store.remember(&key, || {
        let options = Options {
            engine,
            seed,
            ..Options::default()
        };
        let (deadline, mut decisions) = (Instant::now() + limit, Vec::new());
        let should_stop = || Instant::now() >= deadline || is_over();
        let outcome = solver::solve(
            &program,
            &options,
            None,
            &should_stop,
            &mut |answer: &solver::Answer<'_>| {
                decisions = answer.decisions.to_vec();
                ControlFlow::Break(())
            },
        );
        let outcome = outcome.map_err(|refusal| {
            training.note_refusal(instance, refusal);
            Missing::Failed
        })?;
        match Verdict::of(&outcome) {
            Verdict::Unknown if is_over() => Err(Missing::Unfinished),
            verdict => Ok(Trace::new(&program, engine, verdict, &decisions)),
        }
    })
}
