//! Failed-literal lookahead, and the heuristic of smodels that comes with it.
//!
//! A literal that a probe implies cannot fail unless the probe does, and implies no more than it. So it is not probed,
//! and the probe's count serves as an upper bound, made exact only if the variable could be the best one.

use crate::solver::lit::{Lit, Table, Var};
use crate::solver::propagate::Propagation;
use crate::solver::trail::Reason;

#[derive(Clone, Copy, Debug, Default)]
struct Score {
    /// The state of the assignment in which the count was taken.
    epoch: u64,
    implied: u32,
    exact: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sweep {
    /// No literal fails.
    Complete,
    Conflict,
    Paused,
}

#[derive(Debug)]
pub struct Lookahead {
    /// The variables to probe, in a ring.
    ring: Vec<Var>,
    position: usize,
    /// How much of the ring has been passed since the assignment last changed.
    passed: usize,
    scores: Table<Lit, Score>,
    epoch: u64,
    /// Whether variables compete by the product of their two counts.
    multiplies: bool,
    pub probes: u64,
}

impl Lookahead {
    /// `ring` is in rising order.
    pub fn new(ring: Vec<Var>, var_count: usize, multiplies: bool, seed: u64) -> Self {
        Self {
            position: fastrand::Rng::with_seed(seed).usize(..=ring.len()),
            multiplies,
            ring,
            passed: 0,
            scores: Table::new(var_count, Score::default()),
            epoch: 1,
            probes: 0,
        }
    }

    /// Call whenever the assignment has changed.
    pub fn invalidate(&mut self) {
        self.epoch += 1;
        self.passed = 0;
    }

    /// Assigns the opposite of each literal that fails, until none does.
    pub fn sweep(&mut self, state: &mut Propagation, work_limit: u64) -> Sweep {
        while self.passed < self.ring.len() {
            if self.position >= self.ring.len() {
                self.position = 0;
            }
            let var = self.ring[self.position];
            if state.assignment.is_open(var.lit(true)) {
                if state.must_pause(work_limit) {
                    return Sweep::Paused;
                }
                let failed = [var.lit(true), var.lit(false)]
                    .into_iter()
                    .find(|&lit| self.scores[lit].epoch != self.epoch && !self.probe(lit, state));
                if let Some(lit) = failed {
                    self.invalidate();
                    state.assignment.assign(!lit, Reason::Proved);
                    if state.expand().is_err() {
                        return Sweep::Conflict;
                    }
                }
            }
            state.work += 1;
            self.position += 1;
            self.passed += 1;
        }
        Sweep::Complete
    }

    /// Returns whether `lit` can be assumed without a conflict.
    fn probe(&mut self, lit: Lit, state: &mut Propagation) -> bool {
        self.probes += 1;
        let (level, start) = (state.assignment.level(), state.assignment.trail().len());
        state.assignment.decide(lit);
        let consistent = state.expand().is_ok();
        if consistent {
            let implied = &state.assignment.trail()[start..];
            let atoms = implied
                .iter()
                .filter(|l| Some(&l.var()) <= self.ring.last());
            let bound = Score {
                epoch: self.epoch,
                implied: implied.len() as u32,
                exact: false,
            };
            for &other in atoms {
                let score = &mut self.scores[other];
                if score.epoch != bound.epoch || score.implied > bound.implied {
                    *score = bound;
                }
            }
            self.scores[lit] = Score {
                exact: true,
                ..bound
            };
        }
        state.backtrack(level);
        consistent
    }

    /// After a complete sweep: the literal that implies more, of the variable whose weaker literal implies most.
    /// Only the open variables of the highest `level` compete.
    pub fn best(&mut self, state: &mut Propagation, level: impl Fn(Var) -> i16) -> Option<Lit> {
        let mut best: Option<((i16, u64, u32), Lit)> = None;
        for step in 0..self.ring.len() {
            let var = self.ring[(self.position + step) % self.ring.len()];
            if !state.assignment.is_open(var.lit(true)) {
                continue;
            }
            loop {
                let mut lits = [var.lit(false), var.lit(true)];
                lits.sort_by_key(|&lit| self.scores[lit].implied);
                let [weaker, stronger] = lits.map(|lit| self.scores[lit].implied);
                let factor = if self.multiplies { stronger } else { 1 };
                let score = (level(var), u64::from(weaker) * u64::from(factor), stronger);
                if best.is_some_and(|(best, _)| best >= score) {
                    break;
                }
                let Some(&bounded) = lits.iter().find(|&&lit| !self.scores[lit].exact) else {
                    best = Some((score, lits[1]));
                    break;
                };
                // Propagation of costs is not quite transitive, so a failure is possible. Deciding it exposes it.
                if !self.probe(bounded, state) {
                    return Some(bounded);
                }
            }
        }
        best.map(|(_, lit)| lit)
    }
}
