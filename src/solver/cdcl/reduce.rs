//! The tiers of learned clauses. Those of low glue last longer without use; of the rest, the worse ones go.

use std::cmp::Reverse;

use crate::solver::options::Tuning;
use crate::solver::propagate::Propagation;
use crate::solver::trail::{Level, Retention};

/// For each tier, the reductions that a clause survives without use.
const GRACE: [u8; 3] = [30, 2, 1];

/// How long to keep a clause that has just been learned or used.
pub fn refreshed(glue: u16, tuning: &Tuning) -> Retention {
    let limits = [tuning.tier1_glue, tuning.tier2_glue];
    let tier = limits
        .iter()
        .take_while(|&&limit| u64::from(glue) > limit)
        .count();
    Retention {
        glue,
        grace: GRACE[tier],
        ..Retention::default()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Reduction {
    count: u64,
    last: u64,
    gap: u64,
    /// The number of literals fixed at the root at the last reduction.
    fixed: usize,
}

impl Reduction {
    pub fn is_due(&self, conflicts: u64, tuning: &Tuning) -> bool {
        conflicts >= self.last + self.gap.max(tuning.reduce_interval)
    }

    pub fn run(&mut self, state: &mut Propagation, conflicts: u64, tuning: &Tuning) {
        self.count += 1;
        self.last = conflicts;
        self.gap = (tuning.reduce_interval as f64 * (self.count as f64).sqrt()) as u64;
        let (assignment, clauses) = (&mut state.assignment, &mut state.clauses);
        let fixed = assignment.end_of(Level::ROOT);
        let newly_fixed = std::mem::replace(&mut self.fixed, fixed) != fixed;
        let is_fixed = |&lit: &_| assignment.is_fact(lit);
        let mut candidates = Vec::new();
        for clause in clauses.arena.iter().collect::<Vec<_>>() {
            state.work += 4;
            let retention = clauses.arena.retention(clause);
            if newly_fixed && clauses.arena.lits(clause).iter().any(is_fixed) {
                clauses.arena.update(clause, |s| s.deleted = true);
            } else if retention.grace > 0 {
                clauses.arena.update(clause, |s| s.grace -= 1);
            } else if retention.glue > 0
                && clauses.arena.lits(clause).len() > 2
                && !clauses.is_reason(clause, assignment)
            {
                candidates.push((retention.glue, clauses.arena.lits(clause).len(), clause));
            }
        }
        candidates.sort_by_key(|&(glue, len, _)| Reverse((glue, len)));
        for &(_, _, clause) in
            &candidates[..(candidates.len() as f64 * tuning.reduce_share) as usize]
        {
            clauses.arena.update(clause, |s| s.deleted = true);
        }
        clauses.collect_garbage(assignment);
    }
}
