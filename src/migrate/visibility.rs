//! Which predicates the `hide` and `show` statements of a program leave visible.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{self, Item};
use super::language::Language;
use crate::source::{Atom, Declaration, Keyword, Signature, Source, StatementKind, Term};

#[derive(Default)]
pub struct Visibility {
    pub hides_all: bool,
    /// Whether the predicate is shown, before any statement on atoms.
    declared: FxHashMap<Signature, bool>,
    /// The predicates that a statement on atoms turns the other way: all of their atoms, or only some.
    turned: FxHashSet<Signature>,
    pub partial: BTreeSet<Signature>,
}

/// For `hide` and `show`: whether it is `show`, and the predicates that it names.
pub fn display(kind: &StatementKind) -> Option<(bool, Vec<Signature>)> {
    let (keyword, signatures) = match kind {
        StatementKind::Declaration(Declaration::Predicate(keyword, signature)) => {
            (keyword, vec![signature.clone()])
        }
        StatementKind::Declaration(Declaration::List(keyword, elements)) => {
            let atoms = items::of_elements(elements).filter_map(|item| item.literal.atom());
            (keyword, atoms.flat_map(Atom::signatures).collect())
        }
        _ => return None,
    };
    matches!(keyword, Keyword::Hide | Keyword::Show)
        .then_some((*keyword == Keyword::Show, signatures))
}

/// Whether the item matches every atom of its predicate. `restricted` are the variables that have a `#domain`.
fn is_general(item: Item<'_>, restricted: &FxHashSet<&str>) -> bool {
    let mut seen = FxHashSet::default();
    item.condition.is_empty()
        && item.terms().all(|term| match term {
            Term::Variable(name) => seen.insert(name) && !restricted.contains(name.as_str()),
            _ => *term == Term::Anonymous,
        })
}

impl Visibility {
    pub fn of(source: &Source) -> Self {
        let (mut visibility, mut restricted, mut on_atoms) =
            (Self::default(), FxHashSet::default(), Vec::new());
        for (_, statement) in source.statements() {
            if let StatementKind::Declaration(Declaration::List(Keyword::Domain, elements)) =
                &statement.kind
            {
                restricted.extend(items::of_elements(elements).flat_map(Item::variables));
            }
            let Some((shows, signatures)) = display(&statement.kind) else {
                continue;
            };
            if signatures.is_empty() {
                visibility.hides_all = !shows;
            } else if Language::of(source.dialect).shows_whole_predicates {
                for signature in signatures.into_iter().flat_map(|it| [it.opposite(), it]) {
                    visibility.declared.entry(signature).or_insert(shows);
                }
            } else if let [item] = items::of_statement(&statement.kind)[..] {
                on_atoms.push((shows, signatures, is_general(item, &restricted)));
            } else {
                visibility
                    .declared
                    .extend(signatures.into_iter().map(|it| (it, shows)));
            }
        }
        for (shows, mut signatures, is_general) in on_atoms {
            if is_general {
                signatures.retain(|it| visibility.by_default(it) != shows);
                visibility.turned.extend(signatures);
            } else if signatures
                .iter()
                .any(|it| visibility.by_default(it) != shows)
            {
                visibility.partial.extend(signatures);
            }
        }
        visibility
    }

    /// Whether an atom is shown that no statement on atoms matches.
    pub fn by_default(&self, signature: &Signature) -> bool {
        *self.declared.get(signature).unwrap_or(&!self.hides_all)
    }

    pub fn shows_all_of(&self, signature: &Signature) -> bool {
        self.by_default(signature) != self.turned.contains(signature)
            && !self.partial.contains(signature)
    }
}
