//! Learns the first-UIP clause from a conflict, removes the literals that the others imply, and shrinks it level by level.

use std::collections::BinaryHeap;

use crate::solver::lit::{Lit, Table, Var};
use crate::solver::propagate::Propagation;
use crate::solver::trail::{Conflict, Level, Reason};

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
    /// The variables and the reasons that took part.
    pub involved: Vec<Var>,
    pub used: Vec<Reason>,
    marks: Table<Var, Mark>,
    marked: Vec<Var>,
    /// For each level, the last count of glue that met it.
    level_stamps: Vec<u64>,
    stamp: u64,
    /// The levels up to this hold assumptions, and count as one.
    pub assumption_level: Level,
    buffer: Vec<Lit>,
    /// The path of the search for redundancy: a literal, and where its unchecked antecedents start in `pending`.
    path: Vec<(Lit, usize)>,
    pending: Vec<Lit>,
    /// The positions on the trail that shrinking has yet to resolve.
    frontier: BinaryHeap<u32>,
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
            assumption_level: Level::ROOT,
            buffer: Vec::new(),
            path: Vec::new(),
            pending: Vec::new(),
            frontier: BinaryHeap::new(),
            work: 0,
        }
    }

    pub fn grow(&mut self) {
        self.marks.grow(Mark::None);
        self.level_stamps.push(0);
    }

    /// The decisions that make all of `lits` false, the latest first.
    pub fn decisions_behind(&mut self, state: &mut Propagation, lits: &[Lit]) -> Vec<Lit> {
        let (assignment, mut decisions) = (&state.assignment, Vec::new());
        let (mut antecedents, mut open) = (lits, 0);
        let mut trail = assignment.trail().iter().rev();
        loop {
            self.work += 2 + antecedents.len() as u64;
            for &lit in antecedents {
                if self.marks[lit.var()] == Mark::None && assignment.level_of(lit) > Level::ROOT {
                    self.marks[lit.var()] = Mark::Seen;
                    open += 1;
                }
            }
            let next = (open > 0).then(|| trail.find(|lit| self.marks[lit.var()] == Mark::Seen));
            let Some(&lit) = next.flatten() else {
                break;
            };
            (self.marks[lit.var()], open) = (Mark::None, open - 1);
            let reason = assignment.reason_of(lit);
            decisions.extend((!reason.is_explained()).then_some(lit));
            antecedents = state.explain(lit, reason, &mut self.buffer);
        }
        state.work +=
            std::mem::take(&mut self.work) + (assignment.trail().len() - trail.len()) as u64 / 8;
        decisions
    }

    /// Counts as involved what implied the learned literals, unless that is more than `factor` for each.
    fn involve_reasons(&mut self, state: &Propagation, factor: usize) {
        let (assignment, before) = (&state.assignment, self.involved.len());
        for &lit in &self.learned[1..] {
            let antecedents = state.explain(!lit, assignment.reason_of(lit), &mut self.buffer);
            self.work += 2 + antecedents.len() as u64;
            for &antecedent in antecedents {
                if self.marks[antecedent.var()] == Mark::None
                    && assignment.level_of(antecedent) > Level::ROOT
                {
                    self.marks[antecedent.var()] = Mark::Seen;
                    self.involved.push(antecedent.var());
                }
            }
            if self.involved.len() - before > factor * self.learned.len() {
                self.marked.extend(self.involved.drain(before..));
                return;
            }
        }
    }

    /// `conflict` is false, and has a literal of the current level. Returns the level at which the clause asserts.
    pub fn run(&mut self, state: &mut Propagation, conflict: &[Lit], bump_reasons: usize) -> Level {
        self.resolve(state, conflict);
        self.minimize(state);
        if bump_reasons > 0 {
            self.marked
                .drain(..)
                .for_each(|var| self.marks[var] = Mark::None);
            self.involved
                .iter()
                .for_each(|&var| self.marks[var] = Mark::Seen);
            self.involve_reasons(state, bump_reasons);
        }
        for var in self.marked.drain(..).chain(self.involved.iter().copied()) {
            self.marks[var] = Mark::None;
        }
        let learned = std::mem::take(&mut self.learned);
        self.glue = self.count_levels(state, &learned);
        self.learned = learned;
        state.work += std::mem::take(&mut self.work);
        let level_at = |at: &usize| state.assignment.level_of(self.learned[*at]);
        let Some(highest) = (1..self.learned.len()).max_by_key(level_at) else {
            return Level::ROOT;
        };
        self.learned.swap(1, highest);
        state.assignment.level_of(self.learned[1])
    }

    /// Tries the open `lit`, and takes it back. If it fails, returns a literal that must hold and rules it out.
    pub fn probe(&mut self, state: &mut Propagation, lit: Lit) -> Option<Lit> {
        let level = state.assignment.level();
        state.assignment.decide(lit);
        let forced = state.expand().err().map(|Conflict { lit, reason }| {
            let conflict = [state.explain(lit, reason, &mut Vec::new()), &[lit]].concat();
            self.run(state, &conflict, 0);
            self.learned[0]
        });
        state.backtrack(level);
        forced
    }

    fn resolve(&mut self, state: &Propagation, conflict: &[Lit]) {
        let assignment = &state.assignment;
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
            if let Reason::Clause(_) | Reason::Linear(_) = reason {
                self.used.push(reason);
            }
            antecedents = state.explain(pivot, reason, &mut self.buffer);
        }
    }

    /// The number of levels among `lits`. It leaves those levels stamped.
    pub fn count_levels(&mut self, state: &Propagation, lits: &[Lit]) -> u16 {
        self.stamp += 1;
        let mut count = 0u16;
        for &lit in lits {
            let stamp = &mut self.level_stamps[state
                .assignment
                .level_of(lit)
                .max(self.assumption_level)
                .depth()];
            count = count.saturating_add(u16::from(*stamp != self.stamp));
            *stamp = self.stamp;
        }
        count
    }

    fn minimize(&mut self, state: &Propagation) {
        let mut learned = std::mem::take(&mut self.learned);
        self.count_levels(state, &learned[1..]);
        let asserting = learned[0];
        learned.retain(|&lit| lit == asserting || !self.is_redundant(state, lit));
        self.shrink(state, &mut learned);
        self.learned = learned;
    }

    /// Replaces the literals of each level by one, their own UIP, where that brings in no literal of another level.
    fn shrink(&mut self, state: &Propagation, learned: &mut Vec<Lit>) {
        let level_of = |lit: &Lit| state.assignment.level_of(*lit);
        learned[1..].sort_unstable_by_key(level_of);
        self.work += learned.len() as u64;
        let (mut start, mut kept, mut buffer) = (1, 1, Vec::new());
        while let Some(level) = learned.get(start).map(level_of) {
            let block = learned[start..]
                .iter()
                .take_while(|lit| level_of(lit) == level);
            let end = start + block.count();
            if let Some(uip) = self.uip_of(state, &learned[start..end], &mut buffer) {
                (start, learned[end - 1]) = (end - 1, uip);
            }
            learned.copy_within(start..end, kept);
            (start, kept) = (end, kept + end - start);
        }
        learned.truncate(kept);
    }

    /// A false literal that implies the falsity of `block`, whose literals have one level, with the rest of the clause.
    fn uip_of(&mut self, state: &Propagation, block: &[Lit], buffer: &mut Vec<Lit>) -> Option<Lit> {
        let assignment = &state.assignment;
        let level = assignment.level_of(block[0]);
        self.frontier.clear();
        self.frontier
            .extend(block.iter().map(|&lit| assignment.position_of(lit)));
        loop {
            let position = self.frontier.pop()?;
            while self.frontier.peek() == Some(&position) {
                self.frontier.pop();
            }
            let pivot = assignment.trail()[position as usize];
            if self.frontier.is_empty() {
                return Some(!pivot);
            }
            let reason = Some(assignment.reason_of(pivot)).filter(|it| it.is_explained())?;
            self.work += 4;
            for &lit in state.explain(pivot, reason, buffer) {
                self.work += 1;
                let mark = self.marks[lit.var()];
                match mark {
                    _ if assignment.level_of(lit) == level => {
                        self.frontier.push(assignment.position_of(lit))
                    }
                    Mark::Seen | Mark::Redundant => {}
                    Mark::None
                        if assignment.level_of(lit) == Level::ROOT
                            || self.is_redundant(state, lit) => {}
                    Mark::None | Mark::Needed => return None,
                }
            }
        }
    }

    /// Whether every way back from the false literal `start` through the reasons ends in the clause.
    fn is_redundant(&mut self, state: &Propagation, start: Lit) -> bool {
        let mut next = Some(start);
        loop {
            if let Some(lit) = next.take()
                && !self.enter(state, lit)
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
    fn enter(&mut self, state: &Propagation, lit: Lit) -> bool {
        let assignment = &state.assignment;
        self.path.push((lit, self.pending.len()));
        let reason = assignment.reason_of(lit);
        if !reason.is_explained() {
            return false;
        }
        self.work += 3;
        for &antecedent in state.explain(!lit, reason, &mut self.buffer) {
            self.work += 1;
            let level = assignment.level_of(antecedent);
            match self.marks[antecedent.var()] {
                Mark::Seen | Mark::Redundant => {}
                Mark::None if level == Level::ROOT => {}
                Mark::None
                    if self.level_stamps[level.max(self.assumption_level).depth()]
                        == self.stamp =>
                {
                    self.pending.push(antecedent);
                }
                Mark::None | Mark::Needed => return false,
            }
        }
        true
    }
}
