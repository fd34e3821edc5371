//! The short clauses that an engine sets aside for others, and those that it gets from them.

use super::Cdcl;
use super::reduce::refreshed;
use crate::solver::lit::{Key, Lit};

/// The longest clause that is shared.
const SHARED_LEN: usize = 12;

impl Cdcl {
    /// Takes `clauses` in at its next restart, and gives those that it has learned since the last trade.
    pub fn trade(&mut self, clauses: impl Iterator<Item = Vec<Lit>>) -> Vec<Vec<Lit>> {
        self.imports.extend(clauses);
        std::mem::take(&mut self.exports)
    }

    pub(super) fn export_learned(&mut self) {
        let learned = &self.analysis.learned;
        if self.config.shares
            && u64::from(self.analysis.glue) <= self.config.tuning.share_glue
            && learned.len() <= SHARED_LEN
            && learned
                .iter()
                .all(|lit| lit.var().index() < self.problem.var_count())
        {
            self.exports.push(learned.clone());
        }
    }

    /// Call at the root.
    pub(super) fn import(&mut self) {
        for clause in self.imports.drain(..) {
            if !clause
                .iter()
                .any(|lit| self.simplifier.is_eliminated(lit.var()))
            {
                let glue = (clause.len() as u64)
                    .min(self.config.tuning.tier2_glue)
                    .max(1);
                self.state
                    .add_clause(&clause, refreshed(glue as u16, &self.config.tuning));
            }
        }
    }
}
