//! The partial assignment, in the order in which it was made.

use super::arena::ClauseRef;
use crate::solver::lit::{Lit, Table, Values, Var};

/// The number of decisions in force.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u32);

impl Level {
    pub const ROOT: Self = Self(0);

    pub fn new(depth: usize) -> Self {
        Self(depth as u32)
    }

    #[inline]
    pub fn depth(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn below(self) -> Self {
        Self(self.0 - 1)
    }
}

/// The place of a propagator in its engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PropagatorId(pub u8);

/// Why a literal is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Decision,
    /// The search below the opposite decision is finished.
    Flipped,
    /// It holds under the decisions so far, and no explanation is kept.
    Proved,
    /// The other literal of a binary clause.
    Binary(Lit),
    Clause(ClauseRef),
    /// Its term in a linear constraint.
    Linear(u32),
    /// The number of an explanation that `Assignment::store` keeps.
    Stored(u32),
    /// A propagator explains it on demand, by a number of its own choosing.
    Lazy(PropagatorId, u32),
}

impl Reason {
    #[inline]
    pub fn is_explained(self) -> bool {
        !matches!(self, Self::Decision | Self::Flipped | Self::Proved)
    }
}

/// `reason` demands `lit`, which is false.
#[derive(Clone, Copy, Debug)]
pub struct Conflict {
    pub lit: Lit,
    pub reason: Reason,
}

#[derive(Clone, Copy, Debug)]
struct Origin {
    level: Level,
    /// On the trail.
    position: u32,
    reason: Reason,
}

impl Origin {
    const FACT: Self = Self {
        level: Level::ROOT,
        position: 0,
        reason: Reason::Proved,
    };
}

#[derive(Debug)]
pub struct Assignment {
    /// 1 for true, -1 for false, 0 for open.
    values: Table<Lit, i8>,
    origins: Table<Var, Origin>,
    trail: Vec<Lit>,
    /// The position on the trail of each decision.
    decisions: Vec<u32>,
    /// For each stored explanation, its level and where it starts in `stored_lits`.
    stored: Vec<(Level, usize)>,
    stored_lits: Vec<Lit>,
}

impl Assignment {
    pub fn new(var_count: usize) -> Self {
        let mut assignment = Self {
            values: Table::new(var_count, 0),
            origins: Table::new(var_count, Origin::FACT),
            trail: Vec::with_capacity(var_count),
            decisions: Vec::new(),
            stored: Vec::new(),
            stored_lits: Vec::new(),
        };
        assignment.assign(Lit::TRUE, Reason::Proved);
        assignment
    }

    pub fn grow(&mut self) {
        self.values.grow(0);
        self.origins.grow(Origin::FACT);
    }

    /// Whether `lit` is true for good.
    pub fn is_fact(&self, lit: Lit) -> bool {
        self.is_true(lit) && self.level_of(lit) == Level::ROOT
    }

    /// The first `var_count` variables, with the open ones false.
    pub fn values(&self, var_count: usize) -> Values {
        self.values
            .chunks_exact(2)
            .take(var_count)
            .map(|pair| pair[0] > 0)
            .collect()
    }

    pub fn open_vars(&self) -> Vec<Var> {
        let vars = (0..self.var_count()).map(Var::new);
        vars.filter(|var| self.is_open(var.lit(true))).collect()
    }

    #[inline]
    pub fn var_count(&self) -> usize {
        self.origins.len()
    }

    #[inline(always)]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit] > 0
    }

    #[inline(always)]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit] < 0
    }

    #[inline(always)]
    pub fn is_open(&self, lit: Lit) -> bool {
        self.values[lit] == 0
    }

    #[inline]
    pub fn is_total(&self) -> bool {
        self.trail.len() == self.var_count()
    }

    #[inline]
    pub fn level(&self) -> Level {
        Level::new(self.decisions.len())
    }

    #[inline]
    pub fn level_of(&self, lit: Lit) -> Level {
        self.origins[lit.var()].level
    }

    #[inline]
    pub fn position_of(&self, lit: Lit) -> u32 {
        self.origins[lit.var()].position
    }

    #[inline]
    pub fn reason_of(&self, lit: Lit) -> Reason {
        self.origins[lit.var()].reason
    }

    pub fn set_reason(&mut self, lit: Lit, reason: Reason) {
        self.origins[lit.var()].reason = reason;
    }

    #[inline]
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// The length of the trail up to and including `level`.
    #[inline]
    pub fn end_of(&self, level: Level) -> usize {
        let next = self.decisions.get(level.depth());
        next.map_or(self.trail.len(), |&position| position as usize)
    }

    /// The decision that opened `level`.
    pub fn decision(&self, level: Level) -> Lit {
        self.trail[self.end_of(level.below())]
    }

    #[inline(always)]
    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(self.is_open(lit));
        self.values[lit] = 1;
        self.values[!lit] = -1;
        self.origins[lit.var()] = Origin {
            level: self.level(),
            position: self.trail.len() as u32,
            reason,
        };
        self.trail.push(lit);
    }

    /// Makes `lit` true, unless it has a value already.
    #[inline(always)]
    pub fn imply(&mut self, lit: Lit, reason: Reason) -> Result<(), Conflict> {
        match self.values[lit] {
            0 => self.assign(lit, reason),
            ..0 => return Err(Conflict { lit, reason }),
            _ => {}
        }
        Ok(())
    }

    pub fn decide(&mut self, lit: Lit) {
        self.decisions.push(self.trail.len() as u32);
        self.assign(lit, Reason::Decision);
    }

    /// Keeps false literals as an explanation, for as long as the current level lasts.
    pub fn store(&mut self, lits: &[Lit]) -> Reason {
        self.stored.push((self.level(), self.stored_lits.len()));
        self.stored_lits.extend_from_slice(lits);
        Reason::Stored(self.stored.len() as u32 - 1)
    }

    pub fn stored(&self, number: u32) -> &[Lit] {
        let end = self
            .stored
            .get(number as usize + 1)
            .map_or(self.stored_lits.len(), |next| next.1);
        &self.stored_lits[self.stored[number as usize].1..end]
    }

    pub fn backtrack(&mut self, level: Level) {
        while let Some((_, start)) = self.stored.pop_if(|stored| stored.0 > level) {
            self.stored_lits.truncate(start);
        }
        let end = self.end_of(level);
        for &lit in &self.trail[end..] {
            self.values[lit] = 0;
            self.values[!lit] = 0;
        }
        self.trail.truncate(end);
        self.decisions.truncate(level.depth());
    }
}
