//! How a candidate has done against no policy, and when that counts as a win.

use super::runner::Run;
use crate::policy::{Candidate, Score};
use crate::solver;

/// A winner takes at most this share of the work without a policy, both in total and as a geometric mean.
const WINNING_SHARE: f64 = 0.8;
/// The standard errors by which a winner is ahead, and those that make further trials needless.
const CLEAR_LEAD: f64 = 1.7;
const DOUBTLESS_LEAD: f64 = 4.0;
const LEAST_TRIALS: usize = 4;
/// Added to both sides of a ratio, so that differences of microseconds count for nothing.
const NEGLIGIBLE_WORK: u64 = 50_000;

#[derive(Clone, Copy, Debug)]
pub struct Cost {
    pub work: u64,
    pub ended: bool,
}

impl Cost {
    pub fn of(run: &Run) -> Self {
        Self {
            work: run.work,
            ended: run.ended(),
        }
    }

    /// As in PAR2, a run that was given up counts twice.
    fn penalized(self) -> u64 {
        if self.ended { self.work } else { 2 * self.work }
    }
}

#[derive(Debug, Default)]
pub struct Standing {
    /// For each trial, the logarithm of the speedup.
    gains: Vec<f64>,
    with: Score,
    without: Score,
    guided_work: u64,
}

impl Standing {
    pub fn len(&self) -> usize {
        self.gains.len()
    }

    /// What its own runs have cost.
    pub fn guided_work(&self) -> u64 {
        self.guided_work
    }

    /// Takes a trial. With advice, the cost is what users would see: that of both searches under the hedge.
    pub fn add(&mut self, load: u64, plain: Cost, guided: Cost, is_hedged: bool) {
        let work = match (is_hedged, guided.ended, plain.ended) {
            (false, ..) => guided.penalized(),
            (true, false, false) => plain.penalized(),
            (true, true, _) => solver::hedged_work(load, guided.work, plain.penalized()),
            (true, false, true) => solver::hedged_work(load, u64::MAX, plain.work),
        };
        // Harder instances spend less of their time on loading, so it counts half.
        let weighed = |work: u64| (work.saturating_sub(load / 2) + NEGLIGIBLE_WORK) as f64;
        self.gains
            .push((weighed(plain.penalized()) / weighed(work)).ln());
        self.guided_work += guided.work;
        self.with.work += work;
        self.with.solved += u32::from(guided.ended || is_hedged && plain.ended);
        self.without.work += plain.penalized();
        self.without.solved += u32::from(plain.ended);
    }

    /// The logarithm of the geometric mean of the speedups.
    pub fn gain(&self) -> f64 {
        self.gains.iter().sum::<f64>() / self.len().max(1) as f64
    }

    fn leads_by(&self, standard_errors: f64) -> bool {
        let (count, mean) = (self.len() as f64, self.gain());
        let squares: f64 = self.gains.iter().map(|gain| (gain - mean).powi(2)).sum();
        self.len() >= LEAST_TRIALS
            && self.with.solved >= self.without.solved
            && mean >= -WINNING_SHARE.ln()
            && mean >= standard_errors * (squares / (count - 1.0) / count).sqrt()
            && self.with.work as f64 <= WINNING_SHARE * self.without.work as f64
    }

    pub fn is_clear_win(&self) -> bool {
        self.leads_by(CLEAR_LEAD)
    }

    pub fn is_beyond_doubt(&self) -> bool {
        self.leads_by(DOUBTLESS_LEAD)
    }

    pub fn evidence(&self, description: String, kept: bool) -> Candidate {
        Candidate {
            description,
            runs: self.len() as u32,
            with: self.with,
            without: self.without,
            kept,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Pairs of the work without and with advice, in millions.
    fn wins(trials: &[(u64, u64)]) -> bool {
        let cost = |millions| Cost {
            work: millions * 1_000_000,
            ended: true,
        };
        let mut standing = Standing::default();
        trials
            .iter()
            .for_each(|&(plain, guided)| standing.add(1000, cost(plain), cost(guided), true));
        standing.is_clear_win()
    }

    #[test]
    fn a_win_must_be_steady_and_pay_for_the_hedge() {
        assert!(wins(&[(100, 10), (80, 20), (300, 20), (50, 10)]));
        assert!(!wins(&[(100, 10), (80, 20), (300, 20)]), "too few runs");
        assert!(!wins(&[(100, 60); 8]), "the hedge doubles the guided work");
        assert!(
            !wins(&[(9000, 1), (50, 50), (50, 50), (50, 50)]),
            "one lucky run"
        );
        assert!(
            !wins(&[(10, 1), (10, 1), (10, 1), (10, 1), (10, 1), (900, 900)]),
            "slower in total"
        );
    }
}
