//! Improves the starting answer as training goes on.
//!
//! Symmetric problems have unrelated answers, and a vote over those means nothing. So instances are solved in rounds,
//! each with the votes so far as its advice, which makes the answers agree.

use super::observed::Observed;
use super::recipe::{Recipe, Votes};
use super::runner::Runner;
use super::survey::Surveyed;
use crate::policy::Verdict;
use crate::solver::{Engine, Insistence};
use crate::train::Stopped;
use crate::train::job::Job;

/// Easy instances come first. Those that firm advice does not solve get a second try with fading advice.
pub fn take_rounds(
    observed: &mut Observed,
    runner: &Runner<'_>,
    instances: &mut [Surveyed],
    share: f64,
) -> Result<(), Stopped> {
    instances
        .iter()
        .for_each(|it| observed.keep_trace(&it.sample));
    let allotment = runner.budget.allot(share);
    let mut waiting: Vec<_> = instances
        .iter_mut()
        .filter(|it| it.baseline.verdict != Verdict::Unsatisfiable)
        .collect();
    waiting.sort_by_key(|it| {
        (
            it.baseline.verdict != Verdict::Satisfiable,
            it.baseline.curve.end as u64,
        )
    });
    if observed.pooled.is_empty()
        && waiting
            .first()
            .is_some_and(|it| it.baseline.verdict == Verdict::Satisfiable)
    {
        let first = waiting.remove(0);
        observed.count_votes(&first.sample, &first.baseline.chosen);
    }
    for insistence in [Insistence::Firm, Insistence::Fading] {
        let (mut unsolved, mut solved) = (Vec::new(), 0);
        while let Some(next) = waiting.first() {
            let affordable = (allotment.left() / runner.limit(&next.sample, 1.0).max(1)) as usize;
            let count = solved
                .clamp(runner.width(), 4 * runner.width())
                .min(affordable)
                .min(waiting.len());
            let count = if observed.pooled.is_empty() {
                count.min(1)
            } else {
                count
            };
            if count == 0 {
                break;
            }
            let round: Vec<_> = waiting.drain(..count).collect();
            // Only the answers are kept, so the stronger engine is used whatever the policy is for.
            let recipe = Recipe {
                votes: Some(Votes::All),
                insistence,
                ..Recipe::default()
            };
            let policy = recipe.policy(observed, Engine::Cdcl, None);
            let jobs = round.iter().map(|it| {
                let job = runner.job(policy.clone(), 1, runner.limit(&it.sample, 1.0));
                (
                    &it.sample,
                    Job {
                        observes: true,
                        ..job
                    },
                )
            });
            let Some(runs) =
                runner.run_all("solving from the answers so far", &jobs.collect::<Vec<_>>())?
            else {
                return Ok(());
            };
            for (instance, run) in round.into_iter().zip(runs) {
                observed.add(&run);
                match run.verdict {
                    Verdict::Unknown => unsolved.push(instance),
                    Verdict::Unsatisfiable => instance.sample.trace.result = run.verdict,
                    Verdict::Satisfiable => {
                        instance.sample.trace.result = run.verdict;
                        solved += 1;
                        observed.count_votes(&instance.sample, &run.chosen);
                    }
                }
            }
        }
        waiting.extend(unsolved);
    }
    // Without any answer, the votes come from the largest conflict-free assignments.
    if observed.pooled.is_empty() {
        for instance in waiting.iter().filter(|it| !it.baseline.chosen.is_empty()) {
            observed.count_votes(&instance.sample, &instance.baseline.chosen);
        }
    }
    Ok(())
}
