//! The loops that pass through two heads of one disjunction, where a model must be checked for minimality.

use crate::solver::globals::BodyTerm;
use crate::solver::lit::Lit;

/// One of `heads` must be derived if `condition` holds: the body, and no head in another component.
#[derive(Debug)]
pub struct CycleRule {
    pub condition: Lit,
    pub heads: Vec<u32>,
    pub terms: Vec<BodyTerm>,
    pub bound: i64,
}

/// A component of the dependency graph in which a loop passes through two heads of one disjunction.
#[derive(Debug, Default)]
pub struct HeadCycle {
    pub atoms: Vec<Lit>,
    pub rules: Vec<CycleRule>,
}

impl HeadCycle {
    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        let rules = self.rules.iter();
        let bodies = rules.flat_map(|rule| {
            rule.terms
                .iter()
                .map(|term| term.lit)
                .chain([rule.condition])
        });
        bodies.chain(self.atoms.iter().copied())
    }
}
