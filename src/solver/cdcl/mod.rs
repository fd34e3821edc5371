//! Conflict-driven search: learn a clause from each conflict, and jump back to where it propagates.

mod analyze;
mod decide;
mod order;
mod phases;
mod reduce;
mod restarts;
mod walk;
mod walker;

use self::analyze::Analysis;
use self::decide::Decider;
use self::reduce::{Reduction, refreshed};
use self::restarts::Restarts;
use self::walker::Walker;
use super::core::{Conflict, Core, Level, Reason};
use super::guidance::Guidance;
use super::lit::Lit;
use super::options::Options;
use super::outcome::Statistics;
use super::search::{Search, Status};
use super::translate::Problem;
use super::tuning::{FOCUSED_DECAY, STABLE_DECAY};

pub struct Cdcl<'a> {
    core: Core,
    decider: Decider<'a>,
    analysis: Analysis,
    restarts: Restarts,
    reduction: Reduction,
    conflict: Vec<Lit>,
    buffer: Vec<Lit>,
    statistics: Statistics,
    walker: Walker,
}

impl<'a> Cdcl<'a> {
    pub fn new(
        core: Core,
        problem: &Problem,
        guidance: Option<Guidance<'a>>,
        options: &Options,
    ) -> Self {
        Self {
            decider: Decider::new(&core, problem, guidance, options.seed),
            analysis: Analysis::new(core.assignment.var_count()),
            restarts: Restarts::new(options.style, core.work),
            reduction: Reduction::new(),
            walker: Walker::new(&core, problem, options.seed),
            core,
            conflict: Vec::new(),
            buffer: Vec::new(),
            statistics: Statistics::default(),
        }
    }

    fn on_conflict(&mut self, Conflict { lit, reason }: Conflict) {
        self.conflict.clear();
        self.conflict.push(lit);
        self.conflict
            .extend(self.core.explain(lit, reason, &mut self.buffer));
        if let Reason::Clause(clause) = reason {
            self.touch(clause);
        }
        self.learn();
    }

    /// Resolves the conflict in `self.conflict`.
    fn learn(&mut self) {
        self.statistics.conflicts += 1;
        let levels = self
            .conflict
            .iter()
            .map(|&lit| self.core.assignment.level_of(lit));
        let level = levels.max().unwrap_or_default();
        self.backtrack(level);
        if level <= self.core.floor {
            return self.flip();
        }
        if self.restarts.stable {
            let assignment = &self.core.assignment;
            self.decider
                .phases
                .observe(&assignment.trail()[..assignment.end_of(level.below())]);
        }
        let asserting_level = self.analysis.run(&mut self.core, &self.conflict);
        for &var in &self.analysis.involved {
            self.decider.bump(var);
        }
        self.core.work += 3 * self.analysis.involved.len() as u64;
        self.decider.order.decay(if self.restarts.stable {
            STABLE_DECAY
        } else {
            FOCUSED_DECAY
        });
        while let Some(clause) = self.analysis.used.pop() {
            self.touch(clause);
        }
        self.restarts.on_conflict(self.analysis.glue);
        self.backtrack(asserting_level.max(self.core.floor));
        let standing = refreshed(self.analysis.glue);
        let reason = self.core.clauses.add(&self.analysis.learned, standing);
        self.core
            .assignment
            .assign(self.analysis.learned[0], reason);
    }

    /// A learned clause that takes part in a conflict lives longer, and may move up a tier.
    fn touch(&mut self, clause: super::core::ClauseRef) {
        let arena = &self.core.clauses.arena;
        let old = arena.standing(clause);
        if old.glue > 0 && old != refreshed(old.glue) {
            let glue = self.analysis.count_levels(&self.core, arena.lits(clause));
            let new = refreshed(glue.min(old.glue));
            self.core
                .clauses
                .arena
                .update(clause, |standing| *standing = new);
        }
    }

    /// Reduces, walks, rephases and restarts when due. Returns whether a walk succeeded.
    fn maintain(&mut self) -> bool {
        let conflicts = self.statistics.conflicts;
        if self.reduction.is_due(conflicts) {
            self.reduction.run(&mut self.core, conflicts);
        }
        if let Some(walk) = self.walker.take_turn(&mut self.core, &self.decider.phases) {
            self.backtrack(self.core.floor);
            self.decider.drop_advice();
            self.decider.phases.adopt(|var| walk.value(var));
            return true;
        }
        if self.decider.phases.rephasing_is_due(conflicts) && self.restarts.stable {
            self.backtrack(self.core.floor);
            self.decider.phases.rephase(conflicts);
        } else if self.restarts.take(self.core.work) {
            self.statistics.restarts += 1;
            let level = self.decider.reusable_level(&mut self.core);
            self.backtrack(level);
        }
        false
    }
}

impl Search for Cdcl<'_> {
    fn search(&mut self, work_limit: u64) -> Status {
        while !self.core.exhausted {
            if self.core.work >= work_limit {
                return Status::Paused;
            }
            if let Err(conflict) = self.core.expand() {
                self.on_conflict(conflict);
                continue;
            }
            if self.core.assignment.is_total() {
                self.walker.retire();
                return Status::Model;
            }
            if self.maintain() {
                continue;
            }
            if let Some(lit) = self.decider.choose(&mut self.core, self.restarts.stable) {
                self.statistics.decisions += 1;
                self.core.assignment.decide(lit);
            }
        }
        Status::Exhausted
    }

    fn core(&self) -> &Core {
        &self.core
    }

    fn core_mut(&mut self) -> &mut Core {
        &mut self.core
    }

    fn backtrack(&mut self, level: Level) {
        self.decider.backtrack(&mut self.core, level);
    }

    fn refute(&mut self, clause: &[Lit]) {
        self.conflict = clause.to_vec();
        let assignment = &self.core.assignment;
        self.conflict
            .sort_by_key(|&lit| (std::cmp::Reverse(assignment.level_of(lit)), lit));
        self.conflict.dedup();
        // The check that found the clause is costly, so the clause is kept if analysis will derive another.
        if let [first, second, ..] = self.conflict[..]
            && assignment.level_of(first) == assignment.level_of(second)
        {
            let glue = self.analysis.count_levels(&self.core, &self.conflict);
            self.core.clauses.add(&self.conflict, refreshed(glue));
        }
        self.learn();
    }

    fn tighten(&mut self, bound: &[i64]) {
        self.walker.retire();
        if self.core.assignment.is_total() {
            self.decider.phases.loosen_target();
            self.decider.phases.observe(self.core.assignment.trail());
            self.decider.phases.loosen_target();
        }
        self.backtrack(Level::ROOT);
        self.core.objective.set_bound(bound);
    }

    fn drop_advice(&mut self) {
        self.decider.drop_advice();
    }

    fn statistics(&self) -> Statistics {
        Statistics {
            advised_decisions: self.decider.advised,
            ..self.statistics
        }
    }
}
