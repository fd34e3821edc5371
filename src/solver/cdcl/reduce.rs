//! The tiers of learned clauses. Those of low glue last longer without use; of the rest, the worse ones go.

use std::cmp::Reverse;

use crate::solver::core::{Core, Level, Standing};
use crate::solver::tuning::{LAST_TIER_GRACE, REDUCE_INTERVAL, REDUCE_SHARE, TIERS};

/// The standing of a clause that has just been learned or used.
pub fn refreshed(glue: u16) -> Standing {
    let tier = TIERS.iter().find(|&&(highest, _)| glue <= highest);
    let grace = tier.map_or(LAST_TIER_GRACE, |&(_, grace)| grace);
    Standing {
        glue,
        grace,
        deleted: false,
    }
}

#[derive(Debug)]
pub struct Reduction {
    count: u64,
    next: u64,
    /// The number of literals fixed at the root at the last reduction.
    fixed: usize,
}

impl Reduction {
    pub fn new() -> Self {
        Self {
            count: 0,
            next: REDUCE_INTERVAL as u64,
            fixed: 0,
        }
    }

    pub fn is_due(&self, conflicts: u64) -> bool {
        conflicts >= self.next
    }

    pub fn run(&mut self, core: &mut Core, conflicts: u64) {
        self.count += 1;
        self.next = conflicts + (REDUCE_INTERVAL * (self.count as f64).sqrt()) as u64;
        let (assignment, clauses) = (&mut core.assignment, &mut core.clauses);
        let fixed = assignment.end_of(Level::ROOT);
        let newly_fixed = std::mem::replace(&mut self.fixed, fixed) < fixed;
        let is_fixed =
            |&lit: &_| assignment.is_true(lit) && assignment.level_of(lit) == Level::ROOT;
        let mut candidates = Vec::new();
        for clause in clauses.arena.iter().collect::<Vec<_>>() {
            core.work += 4;
            let standing = clauses.arena.standing(clause);
            if newly_fixed && clauses.arena.lits(clause).iter().any(is_fixed) {
                clauses.arena.update(clause, |s| s.deleted = true);
            } else if standing.grace > 0 {
                clauses.arena.update(clause, |s| s.grace -= 1);
            } else if standing.glue > 0 && !clauses.is_reason(clause, assignment) {
                candidates.push((standing.glue, clauses.arena.lits(clause).len(), clause));
            }
        }
        candidates.sort_by_key(|&(glue, len, _)| Reverse((glue, len)));
        for &(_, _, clause) in &candidates[..(candidates.len() as f64 * REDUCE_SHARE) as usize] {
            clauses.arena.update(clause, |s| s.deleted = true);
        }
        clauses.collect_garbage(assignment);
    }
}
