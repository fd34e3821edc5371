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

    /// Up to where on the trail a backtrack to `level` saves phases.
    pub(super) fn saved_end(&mut self, level: Level) -> usize {
        let assignment = &self.state.assignment;
        let (start, end) = (assignment.end_of(level), assignment.trail().len());
        if start == end {
            return end;
        }
        self.backjumps = (self.backjumps.0 + 1, self.backjumps.1 + end - start);
        if self.backjumps.1 / self.backjumps.0 > self.config.tuning.save_limit
            && !assignment.is_total()
        {
            // Along the long chains of an order encoding, saved phases lead to the same conflict one place further on.
            start
        } else if self.restarts.refutations > 0 {
            // A proof gains nothing from a return to the level that has just failed.
            assignment.end_of(assignment.level().below())
        } else {
            end
        }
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
