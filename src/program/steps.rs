//! Joining the steps of a program into one.

use std::mem::take;

use rustc_hash::FxHashSet;

use super::{Atom, External, ExternalValue, Program};

impl Program {
    /// Adds the next step, whose atom numbers go on from those so far. Its assumptions replace the earlier ones.
    /// Each external atom is left with one statement, the one in force, and those are sorted by atom.
    pub(crate) fn append(&mut self, mut step: Program) {
        step.settle_externals(|atom| self.external_place(atom).is_some());
        step.externals.sort_by_key(|external| external.atom);
        for external in take(&mut step.externals) {
            match self.external_place(external.atom) {
                Some(_) => self.assign_external(external),
                // As in clasp, it is too late to declare an atom of an earlier step.
                None if external.atom.number() > self.atom_count => self.externals.push(external),
                None => {}
            }
        }
        self.rules.append(step.rules);
        self.outputs.append(step.outputs);
        self.names.append(step.names);
        self.atom_count = self.atom_count.max(step.atom_count);
        self.minimize.extend(step.minimize);
        self.heuristics.extend(step.heuristics);
        self.edges.extend(step.edges);
        self.guards.extend(step.guards);
        self.theory.extend(step.theory);
        if let Some(atoms) = step.projection {
            self.projection.get_or_insert_default().extend(atoms);
        }
        self.assumptions = step.assumptions;
        self.subclass = step.subclass.or(self.subclass.take());
        self.encoding = step.encoding.or(self.encoding.take());
        self.incmode = step.incmode.or(self.incmode.take());
    }

    /// Whether the next step has a rule for an atom of this program that is not external any more.
    pub(crate) fn is_redefined_by(&self, step: &Program) -> bool {
        let heads = |program: &Program| {
            FxHashSet::from_iter(program.rules.iter().flat_map(|rule| rule.head).copied())
        };
        let defined = heads(self);
        heads(step).into_iter().any(|atom| {
            let value = self.external_place(atom).map(|it| self.externals[it].value);
            let is_external = value.is_some_and(|value| value != ExternalValue::Release);
            atom.number() <= self.atom_count && (!is_external || defined.contains(&atom))
        })
    }

    /// Where the statement on `atom` stands, in a program that [`append`](Self::append) has built.
    pub(crate) fn external_place(&self, atom: Atom) -> Option<usize> {
        self.externals
            .binary_search_by_key(&atom, |external| external.atom)
            .ok()
    }

    /// Changes the value of an atom that is external. A release is final.
    pub(crate) fn assign_external(&mut self, new: External) {
        if let Some(place) = self.external_place(new.atom)
            && self.externals[place].value != ExternalValue::Release
        {
            self.externals[place] = new;
        }
    }
}
