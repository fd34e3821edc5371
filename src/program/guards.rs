//! The atoms that switch streamliners on.

use rustc_hash::FxHashSet;

use super::{Atom, HeadKind, Program};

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

    /// Whether a rule has a guard where making it true could do more than forbid answers.
    pub(super) fn misuses_a_guard(&self) -> bool {
        let guards = FxHashSet::from_iter(self.guards.iter().map(|guard| guard.atom));
        let mut rules = self.rules.iter().take_while(|_| !guards.is_empty());
        rules.any(|rule| {
            let is_constraint = rule.kind == HeadKind::Disjunction && rule.head.is_empty();
            let mut literals = rule.body.literals.iter();
            rule.head.iter().any(|atom| guards.contains(atom))
                || literals
                    .any(|it| guards.contains(&it.atom()) && !(is_constraint && it.is_positive()))
        })
    }
}
