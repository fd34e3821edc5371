//! What is due between decisions: reductions, rephasing, restarts and simplification.

use super::Cdcl;
use crate::solver::search::Search;
use crate::solver::trail::Level;

impl Cdcl {
    /// Reduces, simplifies, rephases and restarts when due. Returns whether it went back to the root.
    pub(super) fn maintain(&mut self) -> bool {
        let (conflicts, tuning) = (self.statistics.conflicts, &self.config.tuning);
        if self.reduction.is_due(conflicts, tuning) {
            self.reduction.run(&mut self.state, conflicts, tuning);
        }
        if self.decider.phases.rephasing_is_due(conflicts) && self.restarts.stable {
            self.backtrack(self.root());
            self.decider.phases.rephase(conflicts);
            return false;
        }
        if !self.restarts.take(self.state.work, tuning) {
            return false;
        }
        self.statistics.restarts += 1;
        let simplifies = self.simplifier.is_due(conflicts);
        if self.state.backtrack_level > Level::ROOT || !simplifies && self.imports.is_empty() {
            let root = self.root();
            let level = self.decider.reusable_level(&mut self.state, root);
            self.backtrack(level);
            return false;
        }
        self.backtrack(Level::ROOT);
        self.import();
        if simplifies {
            self.decompose();
            self.simplifier.run(
                &mut self.state,
                &mut self.analysis,
                &self.problem,
                self.assumptions.lits(),
                conflicts,
                &self.config.tuning,
            );
        }
        true
    }

    fn decompose(&mut self) {
        let mut decomposition = std::mem::take(&mut self.decomposition);
        let linears = &self.problem.constraints.linears;
        for count in decomposition.take_due(linears, &self.state.assignment, &self.config.tuning) {
            decomposition.encode(count, self);
        }
        self.decomposition = decomposition;
    }
}
