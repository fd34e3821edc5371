//! Where a program calls the functions of its scripts. They may have state and cost, so no marker may repeat a call.

use std::collections::HashSet;

use super::sites::Construct;
use super::statements;
use super::variables::any_term;
use crate::source::{Head, LiteralKind, Source, StatementKind, Term, parse_term};

/// The constants that stand for a call, which gringo makes wherever they occur.
pub struct Scripts(HashSet<String>);

impl Scripts {
    pub fn of(source: &Source, given: &[(String, String)]) -> Self {
        let given: Vec<_> = (given.iter())
            .filter_map(|(name, value)| Some((name, parse_term(value)?)))
            .collect();
        let written = source
            .statements()
            .filter_map(|(_, statement)| match &statement.kind {
                StatementKind::Const { name, value, .. } => Some((name, value)),
                _ => None,
            });
        let mut plain: Vec<_> = written
            .chain(given.iter().map(|(name, value)| (*name, value)))
            .collect();
        let mut scripts = Self(HashSet::new());
        while let Some(index) = plain
            .iter()
            .position(|(_, value)| scripts.are_called([*value]))
        {
            scripts.0.insert(plain.swap_remove(index).0.clone());
        }
        scripts
    }

    pub fn are_called<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> bool {
        any_term(terms, |term| match term {
            Term::Call(_) => true,
            Term::Function(constant) => constant.pool.is_empty() && self.0.contains(&constant.name),
            _ => false,
        })
    }

    pub fn are_called_by(&self, kind: &StatementKind) -> bool {
        self.are_called(statements::terms(kind)) || self.may_hide_in_theory_atoms(kind)
    }

    /// Whether the grounder makes the same calls once these sites have markers.
    ///
    /// gringo evaluates the rest of a rule anew for each element of a body's aggregate. So even a marker that repeats
    /// nothing would change the calls, unless all of them stand in the elements of the only site.
    pub fn allow_markers(&self, kind: &StatementKind, sites: &[Construct<'_>]) -> bool {
        let count = |terms: &[&Term]| {
            terms
                .iter()
                .filter(|term| self.are_called([**term]))
                .count()
        };
        let in_elements = match sites {
            [only] => count(&only.element_terms),
            _ => 0,
        };
        count(&statements::terms(kind)) == in_elements && !self.may_hide_in_theory_atoms(kind)
    }

    /// Theory atoms are not parsed.
    fn may_hide_in_theory_atoms(&self, kind: &StatementKind) -> bool {
        let may_call =
            |text: &str| text.contains('@') || self.0.iter().any(|name| text.contains(name));
        let mut plain =
            (statements::body(kind).into_iter().flatten()).filter_map(statements::plain);
        matches!(statements::head(kind), Some(Head::Verbatim(text)) if may_call(text))
            || plain.any(
                |literal| matches!(&literal.kind, LiteralKind::Verbatim(text) if may_call(text)),
            )
    }
}
