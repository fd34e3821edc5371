//! What every rewrite starts from.

use std::collections::BTreeSet;

use super::guards::Guards;
use super::statements;
use super::undecided::Undecided;
use crate::source::{Signature, Source, StatementKind, SubclassItem};

/// How much of the rewrite is applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// The program as written, for the grounder's own opinion of it.
    Untouched,
    /// The user's atoms can be named, but no rule has a marker.
    Unhidden,
    Marked,
}

/// A program and what the rewrite needs to know about it.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub source: &'a Source,
    pub undecided: &'a Undecided,
    pub constants: &'a [(String, String)],
    pub hand_marker: Option<&'a str>,
    pub guards: &'a Guards,
    /// Whether the grounder is to name the facts of every predicate.
    pub names_facts: bool,
}

impl Subject<'_> {
    /// Streamliners get no markers, which would copy their guards and could change the names of other atoms.
    pub(super) fn is_marked(self, file: usize, depth: Depth) -> bool {
        depth == Depth::Marked && file < self.guards.own_files(self.source)
    }
}

/// The predicates that occur in a head.
pub fn defined_predicates(source: &Source) -> BTreeSet<Signature> {
    let mut defined = BTreeSet::new();
    for (_, statement) in source.statements() {
        match &statement.kind {
            StatementKind::External { atom, .. } => defined.extend(atom.signatures()),
            kind => defined.extend(statements::defined(kind)),
        }
    }
    defined
}

/// The predicates whose atoms `postp` must know by name, shown or not.
pub fn predicates_to_name(
    source: &Source,
    undecided: &Undecided,
    names_facts: bool,
) -> BTreeSet<Signature> {
    let mut wanted = defined_predicates(source);
    wanted.retain(|it| {
        let is_listed = |item| is_subclass_predicate(item, &it.name, it.arity);
        names_facts || source.subclass.iter().any(is_listed)
    });
    wanted.extend(undecided.predicates().cloned());
    wanted
}

pub fn is_subclass_predicate(item: &SubclassItem, name: &str, arity: usize) -> bool {
    item.name == name && item.arity.is_none_or(|wanted| wanted == arity)
}
