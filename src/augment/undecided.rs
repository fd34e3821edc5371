//! The predicates that grounding leaves to the search. Only rules that mention one can have auxiliary atoms.

use std::collections::{BTreeSet, HashMap};

use super::statements;
use crate::program::graph::{self, Lists};
use crate::source::{
    Atom, BodyLiteral, Declaration, Keyword, Literal, LiteralKind, Rule, Sign, Signature, Source,
    StatementKind, Term,
};

#[derive(Clone, Debug, Default)]
pub struct Undecided(BTreeSet<Signature>);

/// The dependencies between predicates. Each rule is a node too, so that their number stays linear.
#[derive(Default)]
struct Dependencies {
    predicates: HashMap<Signature, usize>,
    /// For each node, whether it is chosen, external or tied to a theory.
    open: Vec<bool>,
    /// From a node to one that it depends on, and whether through negation, an aggregate or a condition.
    edges: Vec<(usize, usize, bool)>,
}

impl Dependencies {
    fn node(&mut self, open: bool) -> usize {
        self.open.push(open);
        self.open.len() - 1
    }

    fn nodes_of(&mut self, atom: &Atom) -> Vec<usize> {
        let mut nodes = Vec::new();
        for signature in atom.signatures() {
            let known = self.predicates.get(&signature).copied();
            let node = known.unwrap_or_else(|| self.node(false));
            self.predicates.insert(signature, node);
            nodes.push(node);
        }
        nodes
    }

    fn add_external(&mut self, atom: &Atom) {
        for node in self.nodes_of(atom) {
            self.open[node] = true;
        }
    }

    fn add_rule(&mut self, rule: &Rule) {
        let node = self.node(!statements::is_normal(&rule.head));
        for atom in statements::derived(&rule.head) {
            for head in self.nodes_of(atom) {
                self.edges.push((head, node, false));
            }
        }
        for outer in &rule.body {
            for literal in statements::inner(outer) {
                self.open[node] |= matches!(literal.kind, LiteralKind::Verbatim(_));
                let strict =
                    literal.sign != Sign::Positive || !matches!(outer, BodyLiteral::Literal(_));
                for needed in literal
                    .atom()
                    .map_or_else(Vec::new, |atom| self.nodes_of(atom))
                {
                    self.edges.push((node, needed, strict));
                }
            }
        }
    }

    fn undecided(self) -> Undecided {
        let successors = Lists::build(self.open.len(), |emit| {
            self.edges
                .iter()
                .for_each(|&(from, to, _)| emit(from, to as u32));
        });
        let component = graph::components(&successors);
        let component = |node: usize| component[node] as usize;
        let mut open = vec![false; self.open.len()];
        for (node, &is_open) in self.open.iter().enumerate() {
            open[component(node)] |= is_open;
        }
        let mut edges: Vec<_> = self
            .edges
            .iter()
            .map(|&(from, to, strict)| (component(from), component(to), strict))
            .collect();
        edges.sort_unstable();
        for (from, to, strict) in edges {
            open[from] |= open[to] || (strict && from == to);
        }
        let predicates = self
            .predicates
            .into_iter()
            .filter(|&(_, node)| open[component(node)]);
        Undecided(predicates.map(|(signature, _)| signature).collect())
    }
}

impl Undecided {
    pub fn of(source: &Source) -> Self {
        let query = source.is_incremental().then(|| StatementKind::External {
            atom: Atom::new("query", vec![Term::Anonymous]),
            body: Vec::new(),
            value: None,
        });
        Self::among(source.statements().map(|(_, it)| &it.kind).chain(&query))
    }

    /// As if these were all the statements.
    pub(super) fn among<'a>(kinds: impl Iterator<Item = &'a StatementKind>) -> Self {
        let mut dependencies = Dependencies::default();
        for kind in kinds {
            match kind {
                StatementKind::Rule(rule)
                    if rule.body.is_empty() && statements::is_normal(&rule.head) => {}
                StatementKind::Rule(rule) => dependencies.add_rule(rule),
                StatementKind::External { atom, .. } => dependencies.add_external(atom),
                StatementKind::Declaration(Declaration::List(Keyword::External, elements)) => {
                    let atoms = elements
                        .iter()
                        .filter_map(|element| element.literal.as_ref()?.atom());
                    atoms.for_each(|atom| dependencies.add_external(atom));
                }
                StatementKind::Declaration(Declaration::Predicate(Keyword::External, it)) => {
                    dependencies.add_external(&it.pattern("X"))
                }
                _ => {}
            }
        }
        dependencies.undecided()
    }

    pub fn predicates(&self) -> impl Iterator<Item = &Signature> {
        self.0.iter()
    }

    pub fn contains(&self, signature: &Signature) -> bool {
        self.0.contains(signature)
    }

    pub fn has(&self, literal: &Literal) -> bool {
        literal.atom().is_some_and(|atom| {
            atom.signatures()
                .iter()
                .any(|signature| self.0.contains(signature))
        })
    }

    pub fn has_inside(&self, literal: &BodyLiteral) -> bool {
        statements::inner(literal)
            .into_iter()
            .any(|literal| self.has(literal))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::{Dialect, DialectChoice};

    fn undecided(text: &str) -> String {
        let source =
            Source::from_text("test.lp", text, DialectChoice::Given(Dialect::Gringo)).unwrap();
        let names: Vec<_> = Undecided::of(&source)
            .predicates()
            .map(ToString::to_string)
            .collect();
        names.join(" ")
    }

    #[test]
    fn stratified_rules_are_decided() {
        assert_eq!(
            undecided(
                "p(1). r(X) :- p(X). r(X+1) :- r(X), not s(X). s(N) :- N = #count { X : p(X) }."
            ),
            ""
        );
    }

    #[test]
    fn choices_externals_and_strict_cycles_spread_upwards() {
        assert_eq!(undecided("{a}. b :- a. c :- not b. d."), "a/0 b/0 c/0");
        assert_eq!(undecided("#external e(1). -f :- e(_)."), "e/1 -f/0");
        assert_eq!(
            undecided("a :- not b. b :- c. c :- a. d :- 1 { d }."),
            "a/0 b/0 c/0 d/0"
        );
    }
}
