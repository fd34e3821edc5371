//! The atoms that switch streamliners on.

use rustc_hash::FxHashSet;

use super::{Atom, ExternalValue, HeadKind, Program};

/// An external atom that is false, and occurs only as a positive literal in the constraints of one streamliner.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guard {
    pub atom: Atom,
    /// That of the streamliner.
    pub name: String,
}

impl Program {
    /// Most trusted first.
    pub(crate) fn guards(&self) -> &[Guard] {
        &self.guards
    }

    /// Whether `guard` is still false, and no assumption speaks of it.
    pub(crate) fn is_idle(&self, guard: &Guard) -> bool {
        let place = self.external_place(guard.atom);
        place.is_some_and(|place| self.externals[place].value == ExternalValue::False)
            && self.assumptions.iter().all(|it| it.atom() != guard.atom)
    }

    /// Whether a guard stands where making it true could do more than forbid answers.
    pub(crate) fn misuses_a_guard(&self) -> bool {
        let guards = FxHashSet::from_iter(self.guards.iter().map(|guard| guard.atom));
        let in_rules = self.rules.iter().flat_map(|rule| {
            let is_constraint = rule.kind == HeadKind::Disjunction
                && rule.head.is_empty()
                && rule.body.bound.is_none();
            let body = rule
                .body
                .literals
                .iter()
                .filter(move |it| !(is_constraint && it.is_positive()));
            body.map(|it| it.atom()).chain(rule.head.iter().copied())
        });
        let in_costs = self
            .minimize
            .iter()
            .flat_map(|it| &it.terms)
            .map(|term| term.0.atom());
        let in_edges = self
            .edges
            .iter()
            .flat_map(|it| &it.condition)
            .map(|it| it.atom());
        !guards.is_empty()
            && in_rules
                .chain(in_costs)
                .chain(in_edges)
                .any(|atom| guards.contains(&atom))
    }
}
