//! What a search gives.

use std::fmt;

use crate::program;

/// One answer set.
#[derive(Clone, Copy)]
pub struct Answer<'a> {
    pub(super) outputs: &'a program::Outputs,
    pub(super) shown: &'a [u32],
    pub(super) costs: &'a [i64],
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
    /// Where the policy or the start did not fit the program.
    pub warnings: Vec<String>,
}
