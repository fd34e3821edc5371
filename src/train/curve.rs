//! The measure of speed, for problems with and without costs alike: how many times sooner a run gets as good a result.

use serde::{Deserialize, Serialize};

/// A run's results over time, in seconds or in work.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Curve {
    /// Ever lower costs, each with its time.
    pub costs: Vec<(f64, Vec<i64>)>,
    pub end: f64,
    /// Whether it ended with a verdict: an answer without costs, a refutation, or a proven optimum.
    pub is_finished: bool,
}

/// Whether there is no result at all, the costs, and whether the verdict is still open. Lower is better.
type Standing<'a> = (bool, &'a [i64], bool);

impl Curve {
    pub fn best_costs(&self) -> Option<&[i64]> {
        self.costs.last().map(|(_, costs)| &costs[..])
    }

    pub fn has_result(&self) -> bool {
        self.is_finished || !self.costs.is_empty()
    }

    fn steps(&self) -> impl Iterator<Item = (f64, Standing<'_>)> {
        let answers = self
            .costs
            .iter()
            .map(|(time, costs)| (*time, (false, &costs[..], true)));
        let verdict = (
            self.end,
            (false, self.best_costs().unwrap_or_default(), false),
        );
        answers.chain(self.is_finished.then_some(verdict))
    }

    fn last(&self) -> (f64, Standing<'_>) {
        self.steps().last().unwrap_or((0.0, (true, &[], true)))
    }

    /// The winner's time is when it passed the other's last result, and the loser's is all that it had. If they end
    /// level, the times are when each got there. `adjust` is applied to both.
    pub fn speedup_over(&self, other: &Self, adjust: impl Fn(f64) -> f64) -> f64 {
        let time = |ours: &Self, theirs: &Self| {
            let (own, rival) = (ours.last(), theirs.last().1);
            let passing = ours.steps().find(|step| step.1 < rival).map(|step| step.0);
            adjust(passing.unwrap_or(if own.1 == rival { own.0 } else { ours.end }))
        };
        time(other, self) / time(self, other)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_better_result_counts_from_when_it_passed_the_other() {
        let curve = |costs: &[(f64, i64)], end, is_finished| Curve {
            costs: costs
                .iter()
                .map(|&(time, cost)| (time, vec![cost]))
                .collect(),
            end,
            is_finished,
        };
        let slow = curve(&[(1.0, 90), (8.0, 50)], 10.0, false);
        let cases = [
            (curve(&[(1.0, 50), (2.0, 49), (9.0, 7)], 10.0, false), 5.0),
            (curve(&[(4.0, 50)], 10.0, false), 2.0),
            (curve(&[(1.0, 50)], 2.5, true), 4.0),
            (curve(&[(0.5, 60)], 10.0, false), 0.8),
            (curve(&[], 10.0, false), 0.1),
            (curve(&[(0.001, 1)], 10.0, false), 100.0),
        ];
        for (run, speedup) in cases {
            assert_eq!(
                run.speedup_over(&slow, |time| time.max(0.1)),
                speedup,
                "{run:?}"
            );
        }
        let (nothing, refuted) = (curve(&[], 10.0, false), curve(&[], 2.0, true));
        assert_eq!(refuted.speedup_over(&nothing, |time| time), 5.0);
        assert_eq!(
            nothing.speedup_over(&curve(&[], 3.0, false), |time| time.max(0.1)),
            1.0
        );
    }
}
