//! Translates `hide` and `show`. gringo can only list what is shown, so hiding one predicate lists all the others.

use rustc_hash::FxHashMap;

use super::{Translator, items};
use crate::source::{Atom, Declaration, Element, Keyword, Signature, Source, StatementKind};

#[derive(Default)]
pub struct Visibility {
    hides_all: bool,
    /// By name and arity. The first declaration of a predicate wins, and holds for its strong negation too.
    is_shown: FxHashMap<(String, usize), bool>,
}

fn signatures(elements: &[Element]) -> impl Iterator<Item = Signature> {
    items::of_elements(elements)
        .filter_map(|item| item.literal.atom())
        .flat_map(Atom::signatures)
}

impl Visibility {
    pub fn of(source: &Source) -> Self {
        let mut visibility = Self::default();
        for (_, statement) in source.statements() {
            if let StatementKind::Declaration(Declaration::List(
                keyword @ (Keyword::Hide | Keyword::Show),
                elements,
            )) = &statement.kind
            {
                visibility.hides_all |= elements.is_empty();
                for Signature { name, arity, .. } in signatures(elements) {
                    visibility
                        .is_shown
                        .entry((name, arity))
                        .or_insert(*keyword == Keyword::Show);
                }
            }
        }
        visibility
    }
}

impl Translator<'_> {
    fn is_shown(&self, signature: &Signature) -> bool {
        let declared = self
            .visibility
            .is_shown
            .get(&(signature.name.clone(), signature.arity));
        *declared.unwrap_or(&!self.visibility.hides_all)
            && (!signature.name.starts_with('_') || signature.negated)
            && !(self.options.hide_domains && self.predicates.is_domain_predicate(signature))
    }

    /// gringo remarks on a shown predicate that does not occur. But files that we have not seen may define it.
    fn is_worth_showing(&self, signature: &Signature) -> bool {
        self.is_shown(signature)
            && (self.predicates.defined.contains(signature) || !self.is_complete)
    }

    pub(super) fn show(&self, elements: &[Element]) -> Vec<StatementKind> {
        let with_negation = |signature: Signature| {
            let opposite = Signature {
                negated: !signature.negated,
                ..signature.clone()
            };
            [signature].into_iter().chain(
                self.predicates
                    .defined
                    .contains(&opposite)
                    .then_some(opposite),
            )
        };
        let shown = signatures(elements)
            .flat_map(with_negation)
            .filter(|it| self.visibility.hides_all && self.is_worth_showing(it));
        shown
            .map(|signature| StatementKind::ShowSignature(Some(signature)))
            .collect()
    }

    /// The `#show` statements that go after the whole program.
    pub(super) fn closing_shows(&self) -> Vec<StatementKind> {
        let all = self.predicates.mentioned();
        if self.visibility.hides_all
            || (self.helper_count == 0 && all.iter().all(|signature| self.is_shown(signature)))
        {
            return Vec::new();
        }
        let shown = all
            .into_iter()
            .filter(|signature| self.is_worth_showing(signature))
            .cloned()
            .map(Some);
        [None]
            .into_iter()
            .chain(shown)
            .map(StatementKind::ShowSignature)
            .collect()
    }
}
