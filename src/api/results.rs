//! What a search gives.

use std::fmt;

use super::near::{Changes, Near};
use crate::{program, solver};

/// One answer set.
#[derive(Clone, Copy)]
pub struct Answer<'a> {
    pub(super) outputs: &'a program::Outputs,
    pub(super) shown: &'a [u32],
    pub(super) costs: &'a [i64],
    pub(super) near: Option<&'a Near>,
}

impl<'a> Answer<'a> {
    /// The atoms and terms that it shows.
    pub fn shown(self) -> impl Iterator<Item = &'a str> {
        self.shown
            .iter()
            .map(move |&index| self.outputs.get(index as usize).text)
    }

    /// Its costs, the highest priority first; none without minimize statements.
    pub fn costs(self) -> &'a [i64] {
        self.costs
    }

    /// What the answer set of [`Solver::stay_near`](super::Solver::stay_near) shows and this one does not, sorted.
    pub fn removed(self) -> Vec<String> {
        self.changes().removed
    }

    /// What this one shows and that of [`Solver::stay_near`](super::Solver::stay_near) does not, sorted.
    pub fn added(self) -> Vec<String> {
        self.changes().added
    }

    pub(crate) fn changes(self) -> Changes {
        let changes = self.near.map(|near| near.changes(self.shown()));
        changes.unwrap_or_default()
    }
}

impl fmt::Debug for Answer<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_set().entries(self.shown()).finish()
    }
}

/// How a search ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// How many answer sets were found.
    pub models: u64,
    /// There are no further or, under minimize statements, no better ones.
    pub exhausted: bool,
    /// The last answer set is proven optimal.
    pub optimal: bool,
    /// The time limit or the stop flag ended the search.
    pub interrupted: bool,
    /// The costs of the last answer set, the highest priority first.
    pub costs: Vec<i64>,
    /// What the optimum costs at least; empty without minimize statements.
    pub lower_bound: Vec<i64>,
    /// Where there is no answer set: assumptions that cannot all hold, given the rest of the call. Only a
    /// [`LiveSolver`](super::LiveSolver) narrows them down.
    pub core: Vec<(String, bool)>,
    /// The name of each streamliner of the program, and what became of it.
    pub streamliners: Vec<(String, Fate)>,
    /// Where the policy or the start did not fit the program.
    pub warnings: Vec<String>,
}

/// What a search has done with a streamliner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// The search ended before its turn, or was for several answer sets.
    Untried,
    /// It was in force to the end.
    Held,
    /// It left no answer set, or the search under it made no more progress.
    GivenUp,
}

impl Fate {
    pub(super) fn of(streamliner: solver::Streamliner) -> (String, Self) {
        let fate = match streamliner.fate {
            solver::Fate::Untried => Self::Untried,
            solver::Fate::Kept => Self::Held,
            solver::Fate::Refuted | solver::Fate::Widened => Self::GivenUp,
        };
        (streamliner.name, fate)
    }
}
