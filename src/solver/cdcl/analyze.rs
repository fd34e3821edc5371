//! Learns the first-UIP clause from a conflict, and removes the literals that the others imply.

use crate::solver::core::{ClauseRef, Core, Level, Reason};
use crate::solver::lit::{Lit, Table, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mark {
    None,
    /// Met during resolution.
    Seen,
    Redundant,
    Needed,
}

#[derive(Debug)]
pub struct Analysis {
    /// The asserting literal first, then one of the highest level among the rest.
    pub learned: Vec<Lit>,
    pub glue: u16,
    /// The variables and the stored clauses that took part.
    pub involved: Vec<Var>,
    pub used: Vec<ClauseRef>,
    marks: Table<Var, Mark>,
    marked: Vec<Var>,
    /// For each level, the last count of glue that met it.
    level_stamps: Vec<u64>,
    stamp: u64,
    buffer: Vec<Lit>,
    /// The path of the search for redundancy: a literal, and where its unchecked antecedents start in `pending`.
    path: Vec<(Lit, usize)>,
    pending: Vec<Lit>,
    work: u64,
}

impl Analysis {
    pub fn new(var_count: usize) -> Self {
        Self {
            learned: Vec::new(),
            glue: 0,
            involved: Vec::new(),
            used: Vec::new(),
            marks: Table::new(var_count, Mark::None),
            marked: Vec::new(),
            level_stamps: vec![0; var_count + 1],
            stamp: 0,
            buffer: Vec::new(),
            path: Vec::new(),
            pending: Vec::new(),
            work: 0,
        }
    }

    /// `conflict` is false, and has a literal of the current level. Returns the level at which the clause asserts.
    pub fn run(&mut self, core: &mut Core, conflict: &[Lit]) -> Level {
        self.resolve(core, conflict);
        self.minimize(core);
        for var in self.marked.drain(..).chain(self.involved.iter().copied()) {
            self.marks[var] = Mark::None;
        }
        let learned = std::mem::take(&mut self.learned);
        self.glue = self.count_levels(core, &learned);
        self.learned = learned;
        core.work += std::mem::take(&mut self.work);
        let level_at = |at: &usize| core.assignment.level_of(self.learned[*at]);
        let Some(highest) = (1..self.learned.len()).max_by_key(level_at) else {
            return Level::ROOT;
        };
        self.learned.swap(1, highest);
        core.assignment.level_of(self.learned[1])
    }

    fn resolve(&mut self, core: &Core, conflict: &[Lit]) {
        let assignment = &core.assignment;
        let level = assignment.level();
        self.involved.clear();
        self.used.clear();
        self.learned.clear();
        self.learned.push(Lit::FALSE);
        let (mut antecedents, mut open) = (conflict, 0);
        let mut trail = assignment.trail().iter().rev();
        loop {
            self.work += 4 + antecedents.len() as u64;
            for &lit in antecedents {
                if self.marks[lit.var()] != Mark::None || assignment.level_of(lit) == Level::ROOT {
                    continue;
                }
                self.marks[lit.var()] = Mark::Seen;
                self.involved.push(lit.var());
                if assignment.level_of(lit) == level {
                    open += 1;
                } else {
                    self.learned.push(lit);
                }
            }
            let Some(&pivot) = trail.find(|lit| self.marks[lit.var()] == Mark::Seen) else {
                return;
            };
            open -= 1;
            if open == 0 {
                self.learned[0] = !pivot;
                return;
            }
            let reason = assignment.reason_of(pivot);
            if let Reason::Clause(clause) = reason {
                self.used.push(clause);
            }
            antecedents = core.explain(pivot, reason, &mut self.buffer);
        }
    }

    /// The number of levels among `lits`. It leaves those levels stamped.
    pub fn count_levels(&mut self, core: &Core, lits: &[Lit]) -> u16 {
        self.stamp += 1;
        let mut count = 0u16;
        for &lit in lits {
            let stamp = &mut self.level_stamps[core.assignment.level_of(lit).depth()];
            count = count.saturating_add(u16::from(*stamp != self.stamp));
            *stamp = self.stamp;
        }
        count
    }

    fn minimize(&mut self, core: &Core) {
        let mut learned = std::mem::take(&mut self.learned);
        self.count_levels(core, &learned[1..]);
        let asserting = learned[0];
        learned.retain(|&lit| lit == asserting || !self.is_redundant(core, lit));
        self.learned = learned;
    }

    /// Whether every way back from the false literal `start` through the reasons ends in the clause.
    fn is_redundant(&mut self, core: &Core, start: Lit) -> bool {
        let mut next = Some(start);
        loop {
            if let Some(lit) = next.take()
                && !self.enter(core, lit)
            {
                for (lit, _) in self.path.drain(..).skip(1) {
                    self.marks[lit.var()] = Mark::Needed;
                    self.marked.push(lit.var());
                }
                self.pending.clear();
                return false;
            }
            let Some(&(lit, unchecked)) = self.path.last() else {
                return true;
            };
            if self.pending.len() > unchecked {
                next = self
                    .pending
                    .pop()
                    .filter(|l| self.marks[l.var()] == Mark::None);
            } else {
                self.path.pop();
                self.marks[lit.var()] = Mark::Redundant;
                self.marked.push(lit.var());
            }
        }
    }

    /// Extends the path. Returns false if an antecedent of `lit` is plainly not implied by the clause.
    fn enter(&mut self, core: &Core, lit: Lit) -> bool {
        let assignment = &core.assignment;
        self.path.push((lit, self.pending.len()));
        let reason = assignment.reason_of(lit);
        if !reason.is_explained() {
            return false;
        }
        self.work += 3;
        for &antecedent in core.explain(!lit, reason, &mut self.buffer) {
            self.work += 1;
            let level = assignment.level_of(antecedent);
            match self.marks[antecedent.var()] {
                Mark::Seen | Mark::Redundant => {}
                Mark::None if level == Level::ROOT => {}
                Mark::None if self.level_stamps[level.depth()] == self.stamp => {
                    self.pending.push(antecedent);
                }
                Mark::None | Mark::Needed => return false,
            }
        }
        true
    }
}
