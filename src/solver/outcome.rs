//! What a search hands back.

use serde::{Deserialize, Serialize};

use crate::program::Literal;

/// A kind of statement that the solver refuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the program has {0}, which dors does not solve")]
pub struct Unsupported(pub &'static str);

/// One answer set.
#[derive(Clone, Copy, Debug)]
pub struct Answer<'a> {
    /// The truth of each atom, by `Atom::index`.
    pub values: &'a [bool],
    /// Indices into the program's outputs, one for each distinct text that the answer set shows. When computing
    /// consequences: the brave ones found so far, or the cautious ones not yet refuted.
    pub shown: &'a [u32],
    /// Highest priority first; empty when nothing is minimised.
    pub costs: &'a [i64],
    /// The answer is known to be optimal, as in the second phase of `optN`.
    pub optimal: bool,
    /// The decision sequence that led here (the paper's `solvecp`). Filled for the first answer only.
    pub decisions: &'a [Literal],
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
    pub optimum_proven: bool,
    pub statistics: Statistics,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Statistics {
    pub decisions: u64,
    /// Decisions whose atom or sign came from the advisor.
    pub advised_decisions: u64,
    pub conflicts: u64,
    pub restarts: u64,
    /// Literals that lookahead tested.
    pub probes: u64,
    /// Steps of loading and search: close to proportional to time, and the same on every machine.
    pub work: u64,
    pub variables: u64,
    pub constraints: u64,
    /// Atoms on positive loops; 0 in a tight program.
    pub loop_atoms: u64,
}

impl std::ops::AddAssign for Statistics {
    /// Adds what was counted during search. The sizes of the problem stay.
    fn add_assign(&mut self, other: Self) {
        self.decisions += other.decisions;
        self.advised_decisions += other.advised_decisions;
        self.conflicts += other.conflicts;
        self.restarts += other.restarts;
        self.probes += other.probes;
        self.work += other.work;
    }
}
