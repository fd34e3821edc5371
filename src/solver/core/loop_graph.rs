//! The atoms on positive loops (nodes), and the rules that can found them (supports).

use std::ops::Range;

use crate::program::graph::Lists;
use crate::solver::lit::Lit;

#[derive(Clone, Copy, Debug)]
pub struct BodyTerm {
    pub lit: Lit,
    pub weight: i64,
    /// Set if the literal is on a loop with the rule's head.
    pub node: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub struct Support {
    pub condition: Lit,
    pub head: u32,
    /// The index of a recursive weight body. Any other support needs all its premises.
    pub sum: Option<u32>,
}

#[derive(Debug, Default)]
pub struct LoopGraph {
    pub atoms: Vec<Lit>,
    /// Grouped by head.
    pub supports: Vec<Support>,
    pub support_ends: Vec<u32>,
    /// For each support, the nodes in its body.
    pub premises: Lists<u32>,
    /// For each node, the supports that have it as a premise.
    pub dependents: Lists<u32>,
    /// A bound and its terms.
    pub sums: Vec<(i64, Vec<BodyTerm>)>,
}

impl LoopGraph {
    pub fn supports_of(&self, node: u32) -> Range<u32> {
        let start = node
            .checked_sub(1)
            .map_or(0, |before| self.support_ends[before as usize]);
        start..self.support_ends[node as usize]
    }

    /// Whether the terms of a weight body that `count` reach its bound.
    pub fn reaches_bound(&self, sum: u32, count: impl Fn(&BodyTerm) -> bool) -> bool {
        let (bound, terms) = &self.sums[sum as usize];
        terms
            .iter()
            .filter(|term| count(term))
            .map(|term| term.weight)
            .sum::<i64>()
            >= *bound
    }
}
