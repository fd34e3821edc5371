//! The measure of speed, for problems with and without costs alike: how many times sooner a run gets as good a result.

use serde::{Deserialize, Serialize};

/// A shorter time is mostly the start of a process.
pub const LEAST_SECONDS: f64 = 0.1;
/// The shares of the time limit at which each run's result is taken as a target.
const MARKS: [f64; 5] = [0.0625, 0.125, 0.25, 0.5, 1.0];
/// Costs that are higher by this share, on their last level, count as level.
const TOLERANCE: f64 = 0.01;

/// A run's results over time, in seconds or in work.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Curve {
    /// Ever lower costs, each with its time.
    pub costs: Vec<(f64, Vec<i64>)>,
    pub end: f64,
    /// Whether it ended with a verdict: an answer without costs, a refutation, or a proven optimum.
    pub is_finished: bool,
}

/// The costs, and whether the verdict is still open.
type Standing<'a> = (&'a [i64], bool);

fn reaches(result: Standing<'_>, target: Standing<'_>) -> bool {
    match target.0.split_last() {
        Some((&last, higher)) if target.1 => {
            let slack = (TOLERANCE * (last as f64).abs()) as i64;
            result.0 <= &[higher, &[last.saturating_add(slack)]].concat()[..]
        }
        _ => result <= target,
    }
}

impl Curve {
    pub fn best_costs(&self) -> Option<&[i64]> {
        self.costs.last().map(|(_, costs)| &costs[..])
    }

    pub fn has_result(&self) -> bool {
        self.is_finished || !self.costs.is_empty()
    }

    /// Whether its last costs are as good as those that `other` had after twice that time.
    pub fn keeps_up_with(&self, other: &Self) -> bool {
        let target = other
            .costs
            .iter()
            .take_while(|step| step.0 <= 2.0 * self.end)
            .last();
        let costs = self.best_costs().zip(target);
        costs.is_none_or(|(own, target)| reaches((own, true), (&target.1, true)))
    }

    /// The same results, each so much later.
    pub fn delayed(&self, delay: f64) -> Self {
        Self {
            costs: Vec::from_iter(
                self.costs
                    .iter()
                    .map(|(time, costs)| (time + delay, costs.clone())),
            ),
            end: self.end + delay,
            ..*self
        }
    }

    fn steps(&self) -> impl Iterator<Item = (f64, Standing<'_>)> {
        let answers = self
            .costs
            .iter()
            .map(|(time, costs)| (*time, (&costs[..], true)));
        let verdict = (self.end, (self.best_costs().unwrap_or_default(), false));
        answers.chain(self.is_finished.then_some(verdict))
    }

    /// The geometric mean of the ratios of the times to ten targets: what either run holds at each of the marks.
    /// One target would be a lottery, since on a plateau the last lucky step would decide.
    ///
    /// A target that is not reached takes all the time that the run had. `adjust` is applied to each time.
    pub fn speedup_over(&self, other: &Self, limit: f64, adjust: impl Fn(f64) -> f64) -> f64 {
        let targets = [self, other].into_iter().flat_map(|run| {
            MARKS.iter().filter_map(move |mark| {
                run.steps().take_while(|step| step.0 <= mark * limit).last()
            })
        });
        let time = |run: &Self, target| {
            let reached = run.steps().find(|step| reaches(step.1, target));
            adjust(reached.map_or(run.end, |step| step.0).min(limit))
        };
        let gains = Vec::from_iter(
            targets.map(|(_, target)| (time(other, target) / time(self, target)).ln()),
        );
        (gains.iter().sum::<f64>() / gains.len().max(1) as f64).exp()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve(costs: &[(f64, i64)], end: f64) -> Curve {
        Curve {
            costs: costs
                .iter()
                .map(|&(time, cost)| (time, vec![cost]))
                .collect(),
            end,
            is_finished: end < 16.0,
        }
    }

    #[test]
    fn ten_targets_along_both_runs_make_the_speedup() {
        let steady = curve(&[(1.0, 900), (4.0, 500)], 16.0);
        let cases = [
            // Each result comes twice as soon.
            (curve(&[(0.5, 900), (2.0, 500)], 16.0), 2.0),
            // A last lucky step within the tolerance counts for nothing.
            (curve(&[(1.0, 900), (4.0, 500), (5.0, 496)], 16.0), 1.0),
            // The proof is two of ten targets, and comes at half the limit.
            (curve(&[(1.0, 900), (4.0, 500)], 8.0), 2f64.powf(0.2)),
            // The other's results are two after 1, and three after 4.
            (curve(&[], 16.0), 2f64.powf(-14.0 / 5.0)),
        ];
        for (run, expected) in cases {
            let speedup = run.speedup_over(&steady, 16.0, |time| time);
            assert!((speedup - expected).abs() < 1e-9, "{speedup} for {run:?}");
        }
        let (nothing, at_once) = (curve(&[], 16.0), curve(&[], 0.001));
        let floor = |time: f64| time.max(LEAST_SECONDS);
        assert!((at_once.speedup_over(&nothing, 16.0, floor) - 160.0).abs() < 1e-9);
        assert_eq!(nothing.speedup_over(&nothing, 16.0, floor), 1.0);
    }
}
