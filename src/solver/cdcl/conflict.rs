//! What follows a conflict: a learned clause and a backjump, a flipped decision, or a core.

use super::Cdcl;
use super::reduce::refreshed;
use crate::solver::lit::Lit;
use crate::solver::search::Search;
use crate::solver::trail::{ClauseRef, Conflict, Level, Reason, Retention};

impl Cdcl {
    /// Returns a core if the conflict rests on assumptions alone.
    pub(super) fn on_conflict(&mut self, Conflict { lit, reason }: Conflict) -> Option<Vec<Lit>> {
        self.conflict.clear();
        self.conflict.push(lit);
        self.conflict
            .extend(self.state.explain(lit, reason, &mut self.buffer));
        self.note_use(reason);
        self.statistics.conflicts += 1;
        let levels = self
            .conflict
            .iter()
            .map(|&lit| self.state.assignment.level_of(lit));
        let level = levels.max().unwrap_or_default();
        self.backtrack(level);
        if level == Level::ROOT {
            self.state.proof.derive(&[]);
        }
        if level <= self.state.backtrack_level {
            self.flip();
        } else if level <= self.assumptions.level() {
            let core = self
                .analysis
                .decisions_behind(&mut self.state, &self.conflict);
            self.backtrack(level.below());
            return Some(core);
        } else {
            self.learn();
        }
        None
    }

    /// Resolves `self.conflict`, which has a literal of the current level.
    fn learn(&mut self) {
        let (tuning, assignment) = (&self.config.tuning, &self.state.assignment);
        if self.restarts.stable {
            self.decider
                .phases
                .observe(&assignment.trail()[..assignment.end_of(assignment.level().below())]);
        }
        self.analysis.assumption_level = self.assumptions.level();
        let bump_reasons = if self.restarts.stable {
            tuning.bump_reasons
        } else {
            0
        };
        let asserting_level = self
            .analysis
            .run(&mut self.state, &self.conflict, bump_reasons);
        for &var in &self.analysis.involved {
            self.decider.bump(var);
        }
        self.state.work += 3 * self.analysis.involved.len() as u64;
        self.decider.order.decay(if self.restarts.stable {
            tuning.stable_decay
        } else {
            tuning.focused_decay
        });
        while let Some(reason) = self.analysis.used.pop() {
            self.note_use(reason);
        }
        self.restarts.on_conflict(self.analysis.glue);
        // Assumptions are costly to propagate again, so only a fact jumps over them.
        let root = if asserting_level == Level::ROOT {
            self.state.backtrack_level
        } else {
            self.root()
        };
        self.backtrack(asserting_level.max(root));
        let (learned, glue) = (&self.analysis.learned, self.analysis.glue);
        self.state.proof.derive(learned);
        let reason = self
            .state
            .clauses
            .add(learned, refreshed(glue, &self.config.tuning));
        self.state.assignment.assign(learned[0], reason);
        self.export_learned();
    }

    fn note_use(&mut self, reason: Reason) {
        match reason {
            Reason::Clause(clause) => self.touch(clause),
            Reason::Linear(term) => self
                .decomposition
                .note_use(term, &self.problem.constraints.linears),
            _ => {}
        }
    }

    /// A learned clause that takes part in a conflict lives longer, and may move up a tier.
    fn touch(&mut self, clause: ClauseRef) {
        let (arena, tuning) = (&self.state.clauses.arena, &self.config.tuning);
        let old = arena.retention(clause);
        if old.glue > 0 && old.grace != refreshed(old.glue, tuning).grace {
            let glue = self.analysis.count_levels(&self.state, arena.lits(clause));
            let new = Retention {
                vivified: old.vivified,
                deleted: old.deleted,
                ..refreshed(glue.min(old.glue), tuning)
            };
            self.state
                .clauses
                .arena
                .update(clause, |retention| *retention = new);
        }
    }

    /// The check that found the clause is costly, so the clause itself is kept, and left for propagation to meet.
    pub(super) fn learn_from(&mut self, clause: &[Lit]) {
        let assignment = &self.state.assignment;
        let mut clause = clause.to_vec();
        clause.sort_by_key(|&lit| (std::cmp::Reverse(assignment.level_of(lit)), lit));
        clause.dedup();
        let [first, second] = [0, 1].map(|at| {
            clause
                .get(at)
                .map_or(Level::ROOT, |&lit| assignment.level_of(lit))
        });
        self.state.proof.assume(&clause);
        self.statistics.conflicts += 1;
        if first <= self.state.backtrack_level {
            self.backtrack(first);
            return self.flip();
        }
        let glue = self.analysis.count_levels(&self.state, &clause);
        let reason = self
            .state
            .clauses
            .add(&clause, refreshed(glue, &self.config.tuning));
        if first > second {
            self.backtrack(second.max(self.state.backtrack_level));
            self.state.assignment.assign(clause[0], reason);
        } else if first <= self.assumptions.level() {
            self.backtrack(first.below());
        } else {
            self.backtrack(first);
            self.conflict = clause;
            self.learn();
        }
    }
}
