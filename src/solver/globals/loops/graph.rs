//! The atoms on positive loops (nodes), and the rules that can found them (supports).

use std::ops::Range;

use crate::program::graph::Lists;
use crate::solver::lit::{Key, Lit};
use crate::solver::trail::Restriction;

#[derive(Clone, Copy, Debug)]
pub struct BodyTerm {
    pub lit: Lit,
    pub weight: i64,
    /// Set if the literal is on a loop with the rule's head.
    pub node: Option<u32>,
}

impl BodyTerm {
    pub fn restrict(&self, restriction: &Restriction<'_>) -> Self {
        Self {
            lit: restriction.lit(self.lit),
            ..*self
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Support {
    pub condition: Lit,
    pub head: u32,
    /// The index of a recursive weight body. Any other support needs all its premises.
    pub sum: Option<u32>,
}

#[derive(Clone, Debug, Default)]
pub struct LoopGraph {
    pub atoms: Vec<Lit>,
    /// Grouped by head.
    pub supports: Vec<Support>,
    support_ends: Vec<u32>,
    /// For each support, the nodes in its body.
    pub premises: Lists<u32>,
    /// For each node, the supports that have it as a premise.
    pub dependents: Lists<u32>,
    /// A bound and its terms.
    pub sums: Vec<(i64, Vec<BodyTerm>)>,
    /// The supports that are weakened when a literal becomes false.
    pub watches: Lists<u32>,
}

impl LoopGraph {
    /// Adds a support of the node that `end_node` ends next.
    pub fn add_support(
        &mut self,
        condition: Lit,
        premises: impl Iterator<Item = u32>,
        sum: Option<(i64, Vec<BodyTerm>)>,
    ) {
        let sum = sum.map(|sum| {
            self.sums.push(sum);
            self.sums.len() as u32 - 1
        });
        self.premises.push(premises);
        self.supports.push(Support {
            condition,
            head: self.atoms.len() as u32,
            sum,
        });
    }

    pub fn end_node(&mut self, atom: Lit) {
        self.atoms.push(atom);
        self.support_ends.push(self.supports.len() as u32);
    }

    /// Call after the last node of a step.
    pub fn finish(&mut self) {
        self.dependents = Lists::build(self.atoms.len(), |emit| {
            for (support, premises) in (0..).zip(self.premises.iter()) {
                premises
                    .iter()
                    .for_each(|&premise| emit(premise as usize, support));
            }
        });
        let len = self.lits().map(|lit| lit.index() + 1).max();
        self.watches = Lists::build(len.unwrap_or(0), |emit| {
            for (index, support) in (0..).zip(&self.supports) {
                self.lits_of(support)
                    .for_each(|lit| emit(lit.index(), index));
            }
        });
    }

    fn lits_of(&self, support: &Support) -> impl Iterator<Item = Lit> {
        let terms = support
            .sum
            .into_iter()
            .flat_map(|sum| &self.sums[sum as usize].1);
        terms.map(|term| term.lit).chain([support.condition])
    }

    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        let supports = self
            .supports
            .iter()
            .flat_map(|support| self.lits_of(support));
        supports.chain(self.atoms.iter().copied())
    }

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
