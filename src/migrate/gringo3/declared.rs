//! What declarations say of the statements to come.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::migrate::items;
use crate::source::{Declaration, Keyword, Literal, Signature, Source, StatementKind, Term};

#[derive(Default)]
pub struct Declared {
    pub domains: Vec<Literal>,
    /// The constants that stand for a range or a pool, which gringo's cannot.
    pub macros: FxHashMap<String, Term>,
    /// Those of `#external p/1.`, wherever that stands.
    pub open_predicates: FxHashSet<Signature>,
    /// How many numbers have been given to the tuples of costs.
    pub tuples: usize,
    /// The helper predicate that lists the constant parts of costs, once it is needed.
    pub offsets: Option<String>,
}

impl Declared {
    pub fn of(source: &Source) -> Self {
        let open = source
            .statements()
            .filter_map(|(_, statement)| match &statement.kind {
                StatementKind::Declaration(Declaration::Predicate(
                    Keyword::External,
                    signature,
                )) => Some(signature.clone()),
                _ => None,
            });
        Self {
            open_predicates: open.collect(),
            ..Self::default()
        }
    }

    pub fn has_macros(&self) -> bool {
        !self.macros.is_empty()
    }

    /// The `#domain` literals that have one of these terms' variables.
    pub fn domains_of<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Vec<Literal> {
        let variables: FxHashSet<_> = terms.into_iter().flat_map(Term::variables).collect();
        let applies =
            |domain: &&Literal| items::plain_variables(domain).any(|name| variables.contains(name));
        self.domains.iter().filter(applies).cloned().collect()
    }
}
