//! What a search hands back.

use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};

use super::observations::Observations;
use crate::program::{Literal, Program};

/// Why a step cannot be added to a program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error(
        "the program has theory atoms, which dors does not solve; use clingo-dl for &diff, clingcon for &sum, &dom and &distinct, or clingo with a propagator"
    )]
    Theory,
    #[error("redefinition of atom {0}: an earlier step has rules for it, and it is not external")]
    Redefinition(String),
}

/// One answer set.
#[derive(Clone, Copy, Debug)]
pub struct Answer<'a> {
    /// All steps so far, but for their rules.
    pub program: &'a Program,
    /// The truth of each atom, by `Atom::index`.
    pub values: &'a [bool],
    /// Indices into the program's outputs, one for each distinct text that the answer set shows. When computing
    /// consequences: the brave ones found so far, or the cautious ones not yet refuted.
    pub shown: &'a [u32],
    /// Highest priority first; empty when nothing is minimised.
    pub costs: &'a [i64],
    /// The answer is known to be optimal, as in the second phase of `optN`.
    pub optimal: bool,
    /// The fewest and the most consequences that there can be, when computing them.
    pub consequences: Option<(usize, usize)>,
    /// The decision sequence that led here (the paper's `solvecp`). Only the first answer has one, on request.
    pub decisions: &'a [Literal],
    /// The work so far.
    pub work: u64,
}

/// Hears of a search as it goes on. A closure hears the answers only.
pub trait Listener {
    fn answer(&mut self, answer: &Answer<'_>) -> ControlFlow<()>;

    /// The optimum is now known to cost at least `lower`.
    fn lower_bound(&mut self, _lower: &[i64]) {}

    /// Asked after each answer: clauses that the further answers of this call must satisfy.
    fn clauses(&mut self) -> Vec<Vec<Literal>> {
        Vec::new()
    }

    /// Where to leave observations, if it wants them.
    fn observations(&mut self) -> Option<&mut Observations> {
        None
    }
}

impl<F: FnMut(&Answer<'_>) -> ControlFlow<()>> Listener for F {
    fn answer(&mut self, answer: &Answer<'_>) -> ControlFlow<()> {
        self(answer)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    /// Answers handed out.
    pub models: u64,
    /// Those among them that were marked optimal.
    pub optimal_models: u64,
    /// No further answer exists.
    pub exhausted: bool,
    /// The caller or the work limit ended the search.
    pub interrupted: bool,
    /// The costs of the last answer.
    pub costs: Vec<i64>,
    /// What the optimum costs at least; empty unless optimising.
    pub lower_bound: Vec<i64>,
    pub optimum_proven: bool,
    /// Where there is no answer: assumptions that cannot all hold.
    pub core: Vec<Literal>,
    /// The values of externals that take part in that.
    pub core_externals: Vec<Literal>,
    /// Minimal answers were asked for, but the heuristic decides no atom first, so all answers count.
    pub lacks_domain_atoms: bool,
    /// One for each guard of the program.
    pub streamliners: Vec<Streamliner>,
    pub statistics: Statistics,
}

/// How a call went for one streamliner.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Streamliner {
    pub name: String,
    /// The answers that were found under it.
    pub answers: u64,
    pub fate: Fate,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fate {
    /// The search was over before its turn, or was for several answers.
    #[default]
    Untried,
    /// It was in force to the end.
    Kept,
    /// With the others it left no answer.
    Refuted,
    /// The search under it had stalled, or had no better answer left.
    Widened,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Statistics {
    pub decisions: u64,
    /// Decisions whose atom or sign came from the advisor.
    pub advised_decisions: u64,
    pub conflicts: u64,
    pub restarts: u64,
    /// Literals whose clauses were visited.
    #[serde(default)]
    pub propagations: u64,
    /// Literals that lookahead tested.
    pub probes: u64,
    /// The cores that raised the lower bound.
    #[serde(default)]
    pub cores: u64,
    #[serde(default)]
    pub neighbourhoods: u64,
    /// Variables that were eliminated.
    #[serde(default)]
    pub eliminated: u64,
    /// Steps of loading and search: close to proportional to time, and the same on every machine.
    pub work: u64,
    pub variables: u64,
    pub constraints: u64,
    /// Atoms on positive loops; 0 in a tight program.
    pub loop_atoms: u64,
}

impl Statistics {
    /// What one engine has counted since `before`.
    pub fn since(self, before: Self) -> Self {
        Self {
            decisions: self.decisions - before.decisions,
            advised_decisions: self.advised_decisions - before.advised_decisions,
            conflicts: self.conflicts - before.conflicts,
            restarts: self.restarts - before.restarts,
            propagations: self.propagations - before.propagations,
            probes: self.probes - before.probes,
            eliminated: self.eliminated - before.eliminated,
            work: self.work - before.work,
            ..Self::default()
        }
    }
}

impl std::ops::AddAssign for Statistics {
    /// Adds what was counted during search. The sizes of the problem stay.
    fn add_assign(&mut self, other: Self) {
        self.decisions += other.decisions;
        self.advised_decisions += other.advised_decisions;
        self.conflicts += other.conflicts;
        self.restarts += other.restarts;
        self.propagations += other.propagations;
        self.probes += other.probes;
        self.cores += other.cores;
        self.neighbourhoods += other.neighbourhoods;
        self.eliminated += other.eliminated;
        self.work += other.work;
    }
}
