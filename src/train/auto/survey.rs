//! Solves the instances without a policy, to learn how hard each is and what the engine decides.

use super::recipe::plain;
use super::runner::{Plan, Runner};
use super::sample::Sample;

/// By how much the limit grows for the instances that are left.
const GROWTH: u64 = 3;

pub fn run(runner: &Runner<'_>, samples: &mut [Sample], share: f64) {
    let (allotment, plan) = (runner.budget.allot(share), Plan::new(plain(runner.engine)));
    let first_limit = (allotment.left() / (2 * samples.len().max(1) as u64)).max(1);
    let limit = |sample: &Sample| {
        (GROWTH * sample.effort)
            .max(sample.least_limit())
            .max(first_limit)
            .min(runner.most_work)
    };
    loop {
        let mut left = allotment.left();
        let mut chosen: Vec<_> = samples
            .iter_mut()
            .filter(|sample| !sample.is_easy && sample.effort < limit(sample))
            .collect();
        chosen.sort_by_key(|sample| limit(sample));
        chosen.retain(|sample| {
            let is_affordable = sample.effort == 0 || limit(sample) <= left;
            left = left.saturating_sub(limit(sample));
            is_affordable
        });
        let Some(runs) = runner
            .teach("solving", &plan, &chosen, limit)
            .filter(|runs| !runs.is_empty())
        else {
            return;
        };
        for (sample, run) in chosen.into_iter().zip(runs) {
            (sample.effort, sample.is_easy) = (run.work, run.ended());
            (sample.trace.result, sample.trace.decisions) = (run.verdict, run.decisions);
        }
    }
}
