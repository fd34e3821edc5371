//! A conflict that needs no constraint and no bound.

use std::collections::BTreeSet;

use super::base::{Base, Knot};
use super::case::Case;
use super::explanation::Conflict;
use super::shrink::{shrink, test_alone};
use crate::augment::statements;
use crate::grounder::Cancel;
use crate::source::{Atom, Signature, StatementKind};

impl Case {
    /// The rules behind a minimal set of knots.
    pub(super) fn elsewhere(&self, base: &Base, cancel: Cancel<'_>) -> Conflict {
        let (knots, minimal) = shrink(base.knots.len(), cancel, |members, effort| {
            let knots = members.iter().map(|&member| &base.knots[member]);
            test_alone(base.part(knots, [].into_iter()), members, effort, cancel)
        });
        let predicate = |atom| base.program.names.get(atom).map(Signature::of);
        let (mut cyclic, mut clashing, mut has_edges) = (BTreeSet::new(), BTreeSet::new(), false);
        for knot in knots.into_iter().map(|member| &base.knots[member]) {
            match knot {
                Knot::Cycle(atoms) => cyclic.extend(atoms.iter().copied().filter_map(predicate)),
                Knot::Edges => has_edges = true,
                Knot::Constraint(index) => {
                    let literals = base.program.rules.get(*index as usize).body.literals;
                    let mut named = literals
                        .iter()
                        .filter_map(|it| predicate(it.atom()))
                        .peekable();
                    // Of two facts, the grounder leaves no trace.
                    match named.peek() {
                        Some(_) => clashing.extend(named),
                        None => clashing.extend(self.defined_in_both_signs()),
                    }
                }
            }
        }
        let clashes = |it: &Signature| clashing.contains(it) || clashing.contains(&it.opposite());
        let takes_part = |kind: &StatementKind| {
            let atoms = statements::body(kind)
                .into_iter()
                .flatten()
                .flat_map(statements::inner);
            let mut premises = atoms.filter_map(|it| it.atom()).flat_map(Atom::signatures);
            let defined = statements::defined(kind);
            let is_normal = statements::head(kind).is_some_and(statements::is_normal);
            defined.iter().any(clashes)
                || defined.iter().any(|it| cyclic.contains(it))
                    && (!is_normal || premises.any(|it| cyclic.contains(&it)))
                || has_edges && matches!(kind, StatementKind::Edge { .. })
        };
        let (facts, rules): (Vec<_>, Vec<_>) = (self.statements())
            .filter(|(_, statement)| takes_part(&statement.kind))
            .partition(|(_, statement)| matches!(statement.kind, StatementKind::Facts(_)));
        let files = &self.plain.source.files;
        let facts = facts
            .into_iter()
            .flat_map(|(place, run)| files[place.0].facts(run));

        Conflict {
            minimal,
            elsewhere: true,
            rules: self.wholly(rules.into_iter().map(|(place, _)| place)),
            facts: facts
                .filter(|fact| clashes(&Signature::of(fact)))
                .map(str::to_owned)
                .collect(),
            blocking_facts: Vec::new(),
        }
    }

    fn defined_in_both_signs(&self) -> Vec<Signature> {
        let all = self
            .statements()
            .flat_map(|(_, it)| statements::defined(&it.kind));
        let all = BTreeSet::from_iter(all);
        Vec::from_iter(
            all.iter()
                .filter(|it| all.contains(&it.opposite()))
                .cloned(),
        )
    }
}
