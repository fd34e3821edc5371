//! The literals that are decided before all others.

use crate::solver::lit::Lit;
use crate::solver::trail::{Assignment, Level};

#[derive(Debug, Default)]
pub struct Assumptions {
    lits: Vec<Lit>,
    /// Those before this position hold.
    next: usize,
    /// For each level that an assumption opened, its position. One that held already gets no level.
    positions: Vec<usize>,
}

impl Assumptions {
    /// Returns the level up to which the old decisions still serve.
    pub fn replace(&mut self, lits: &[Lit]) -> Level {
        let common = self
            .lits
            .iter()
            .zip(lits)
            .take_while(|(old, new)| old == new)
            .count();
        lits.clone_into(&mut self.lits);
        self.next = self.next.min(common);
        Level::new(
            self.positions
                .partition_point(|&position| position < common),
        )
    }

    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    /// The highest level that holds an assumption.
    pub fn level(&self) -> Level {
        Level::new(self.positions.len())
    }

    /// The first assumption that does not hold. If it is open, the caller decides it.
    #[inline]
    pub fn next(&mut self, assignment: &Assignment) -> Option<Lit> {
        while assignment.is_true(*self.lits.get(self.next)?) {
            self.next += 1;
        }
        let lit = self.lits[self.next];
        if assignment.is_open(lit) {
            debug_assert_eq!(assignment.level(), self.level());
            self.positions.push(self.next);
        }
        Some(lit)
    }

    pub fn backtrack(&mut self, level: Level) {
        if let Some(&position) = self.positions.get(level.depth()) {
            self.next = self.next.min(position);
            self.positions.truncate(level.depth());
        }
    }
}
