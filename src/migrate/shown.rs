//! Translates `hide` and `show`. gringo can only list what is shown, so hiding one predicate lists all the others.

use super::Translator;
use super::visibility::display;
use crate::source::{Signature, StatementKind};

impl Translator<'_> {
    pub(super) fn is_shown(&self, signature: &Signature) -> bool {
        self.visibility.shows_all_of(signature)
            && !(self.language.hides_underscores
                && signature.name.starts_with('_')
                && !signature.negated)
            && !(self.options.hide_domains && self.predicates.is_domain_predicate(signature))
    }

    /// gringo remarks on a shown predicate that does not occur. But files that we have not seen may define it.
    pub(super) fn may_occur(&self, signature: &Signature) -> bool {
        self.predicates.defined.contains(signature) || !self.is_complete
    }

    /// What a statement says of whole predicates.
    pub(super) fn show(&self, kind: &StatementKind) -> Vec<StatementKind> {
        let Some((shows, signatures)) = display(kind).filter(|_| self.visibility.hides_all) else {
            return Vec::new();
        };
        if !shows && signatures.is_empty() {
            return vec![StatementKind::ShowSignature(None)];
        }
        let with_negation = |signature: Signature| {
            let opposite = Some(signature.opposite()).filter(|it| {
                self.language.shows_whole_predicates && self.predicates.defined.contains(it)
            });
            [signature].into_iter().chain(opposite)
        };
        let named = signatures.into_iter().flat_map(with_negation);
        named
            .filter(|it| shows && self.is_shown(it) && self.may_occur(it))
            .map(|signature| StatementKind::ShowSignature(Some(signature)))
            .collect()
    }

    /// The `#show` statements that go after the whole program.
    pub(super) fn closing_shows(&self) -> Vec<StatementKind> {
        let all = self.predicates.mentioned();
        let mut shows = Vec::new();
        if !self.visibility.hides_all
            && (self.helper_count > 0 || !all.iter().all(|it| self.is_shown(it)))
        {
            let shown = all
                .into_iter()
                .filter(|it| self.is_shown(it) && self.may_occur(it));
            shows.push(StatementKind::ShowSignature(None));
            shows.extend(shown.map(|it| StatementKind::ShowSignature(Some(it.clone()))));
        }
        shows.extend(self.all_but_hidden_atoms());
        shows
    }
}
