//! What the old grounders know of a program's predicates: which are domain predicates, and which depend on each other.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{self, Item};
use crate::program::graph::{Lists, components};
use crate::source::{
    Atom, Declaration, Dialect, Head, Keyword, Literal, LiteralKind, Relation, Rule, Sign,
    Signature, Source, StatementKind, Term,
};

#[derive(Default)]
pub struct Predicates {
    nodes: FxHashMap<Signature, usize>,
    /// By node, as are the two lists after it.
    component: Vec<u32>,
    undecided: Vec<bool>,
    open: Vec<bool>,
    pub(super) defined: BTreeSet<Signature>,
    pub(super) external: BTreeSet<Signature>,
    /// The literals of `#domain` declarations.
    domains: Vec<Literal>,
    /// Whether a predicate or a compound term has a name like `-p`.
    pub strong_negation: bool,
    pub disjunction: bool,
    /// lparse takes `not p` in a head for a definition of `p`.
    defines_by_negation: bool,
}

fn signatures(literal: &Literal) -> Vec<Signature> {
    literal.atom().map_or_else(Vec::new, Atom::signatures)
}

impl Predicates {
    pub fn of(source: &Source) -> Self {
        let mut all = Self {
            defines_by_negation: source.dialect == Dialect::Lparse,
            ..Self::default()
        };
        let declared = |keyword| items::declared(source, keyword).map(|item| item.literal);
        all.domains = declared(Keyword::Domain).flat_map(items::unpool).collect();
        all.external = declared(Keyword::External).flat_map(signatures).collect();
        // From a head to what it needs, and whether by way of `not`. A rule with many heads is a node of its own.
        let mut edges = Vec::new();
        for (_, statement) in source.statements() {
            all.note_names(&statement.kind);
            match &statement.kind {
                StatementKind::Facts(signatures) => all.defined.extend(signatures.iter().cloned()),
                StatementKind::Rule(rule) => all.add_rule(rule, &mut edges),
                StatementKind::Declaration(Declaration::Predicate(
                    Keyword::External,
                    signature,
                )) => {
                    all.node(signature.clone());
                    all.external.insert(signature.clone());
                }
                _ => {}
            }
        }
        if source.dialect == Dialect::Gringo3 {
            // Its external atoms need no rule.
            all.defined.append(&mut all.external);
        }
        for signature in declared(Keyword::Nondomain).flat_map(signatures) {
            let node = all.node(signature);
            all.undecided[node] = true;
        }
        all.spread(edges);
        all
    }

    fn node(&mut self, signature: Signature) -> usize {
        let node = *self.nodes.entry(signature).or_insert(self.undecided.len());
        self.undecided
            .resize(self.undecided.len().max(node + 1), false);
        node
    }

    fn note_names(&mut self, kind: &StatementKind) {
        let mentioned = match kind {
            StatementKind::Facts(signatures) => signatures.clone(),
            _ => items::of_statement(kind)
                .into_iter()
                .flat_map(Item::literals)
                .flat_map(signatures)
                .collect(),
        };
        for signature in mentioned {
            self.strong_negation |= signature.negated;
            self.node(signature);
        }
        for term in items::terms(kind) {
            term.walk(&mut |term| {
                self.strong_negation |= matches!(term, Term::Function(it) if it.name.starts_with('-') && !it.pool.is_empty());
            });
        }
    }

    fn defined_by<'a>(&self, head: &'a Head) -> Vec<&'a Literal> {
        let literals = items::of_head(head).into_iter().map(|item| item.literal);
        let defines = |it: &&Literal| it.sign == Sign::Positive || self.defines_by_negation;
        literals.filter(defines).collect()
    }

    fn add_rule(&mut self, rule: &Rule, edges: &mut Vec<(usize, usize, bool)>) {
        self.disjunction |=
            matches!(rule.head, Head::Disjunction(_)) && !items::is_basic(&rule.head);
        let node = self.undecided.len();
        self.undecided.push(items::is_extended(rule));
        for head in self.defined_by(&rule.head).into_iter().flat_map(signatures) {
            edges.push((self.nodes[&head], node, false));
            self.defined.insert(head);
        }
        for item in rule.body.iter().flat_map(items::of_body_literal) {
            let needed = signatures(item.literal).into_iter();
            edges.extend(
                needed.map(|needed| (node, self.nodes[&needed], item.literal.sign == Sign::Not)),
            );
        }
    }

    fn spread(&mut self, mut edges: Vec<(usize, usize, bool)>) {
        let count = self.undecided.len();
        let successors = Lists::build(count, |emit| {
            edges
                .iter()
                .for_each(|&(from, to, _)| emit(from, to as u32))
        });
        self.component = components(&successors);
        let component = |node: usize| self.component[node] as usize;
        let (mut undecided, mut open) = (vec![false; count], vec![false; count]);
        (0..count).for_each(|node| undecided[component(node)] |= self.undecided[node]);
        self.external
            .iter()
            .for_each(|signature| open[component(self.nodes[signature])] = true);
        // A component is numbered after all those that it needs.
        edges.sort_unstable_by_key(|&(from, ..)| component(from));
        for (from, to, negative) in edges {
            let (from, to) = (component(from), component(to));
            undecided[from] |= undecided[to] || (negative && from == to);
            open[from] |= open[to];
        }
        self.undecided = (0..count).map(|node| undecided[component(node)]).collect();
        self.open = (0..count).map(|node| open[component(node)]).collect();
    }

    fn nodes_of(&self, literal: &Literal) -> impl Iterator<Item = usize> {
        signatures(literal)
            .into_iter()
            .filter_map(|signature| self.nodes.get(&signature).copied())
    }

    pub(super) fn mentioned(&self) -> BTreeSet<&Signature> {
        self.nodes.keys().collect()
    }

    pub(super) fn is_domain_predicate(&self, signature: &Signature) -> bool {
        self.nodes
            .get(signature)
            .is_none_or(|&node| !self.undecided[node])
    }

    pub fn is_domain(&self, literal: &Literal) -> bool {
        literal.atom().is_some() && self.nodes_of(literal).all(|node| !self.undecided[node])
    }

    /// Whether the predicate is external, or depends on one that is.
    pub(super) fn is_open(&self, literal: &Literal) -> bool {
        self.nodes_of(literal).any(|node| self.open[node])
    }

    /// Whether grounding decides all these conditions, as both grounders demand.
    pub(super) fn settle(&self, condition: &[Literal]) -> bool {
        condition
            .iter()
            .all(|literal| literal.atom().is_none() || self.is_domain(literal))
    }

    /// Whether a condition or a domain gives each variable its values, as lparse demands of a cost.
    pub(super) fn binds(&self, item: Item<'_>) -> bool {
        let binders = item.condition.iter().chain(&self.domains);
        let terms = binders.flat_map(Literal::terms);
        let bound: Vec<_> = terms.flat_map(Term::variables).collect();
        item.variables().all(|name| bound.contains(&name))
    }

    /// Whether the literal depends on an atom of the head.
    pub(super) fn is_recursive(&self, literal: &Literal, head: &Head) -> bool {
        let heads = self.defined_by(head).into_iter();
        let mut heads = heads.flat_map(|literal| self.nodes_of(literal));
        heads.any(|head| {
            self.nodes_of(literal)
                .any(|node| self.component[node] == self.component[head])
        })
    }

    /// Whether lparse grounds the rule only after it has computed the domain predicates.
    pub fn is_extended(rule: &Rule) -> bool {
        items::is_extended(rule)
    }

    /// lparse heeds the tests of a rule without global variables only if all its positive literals are domain literals.
    pub fn decides_tests_early(&self, rule: &Rule) -> bool {
        let is_decided = |literal: &Literal| {
            literal.atom().is_none() || literal.sign == Sign::Not || self.is_domain(literal)
        };
        items::body_aggregates(rule).next().is_none()
            && self.bound_variables(rule).is_empty()
            && items::plain_literals(rule).all(is_decided)
            && items::plain_literals(rule).any(|literal| literal.atom().is_none())
    }

    /// The `#domain` literals that lparse adds to a rule: those whose variables all occur outside its weights and bounds.
    pub fn implied_domains(&self, rule: &Rule) -> Vec<&Literal> {
        if self.domains.is_empty() {
            return Vec::new();
        }
        let variables: FxHashSet<_> = items::of_rule(rule)
            .into_iter()
            .flat_map(Item::variables)
            .collect();
        let is_fact = rule.body.is_empty() && variables.is_empty() && items::is_basic(&rule.head);
        let applies =
            |domain: &&Literal| items::plain_variables(domain).all(|name| variables.contains(name));
        self.domains
            .iter()
            .filter(|_| !is_fact)
            .filter(applies)
            .collect()
    }

    /// The variables to which the rule's positive domain literals and assignments give values.
    pub fn bound_variables<'a>(&'a self, rule: &'a Rule) -> FxHashSet<&'a str> {
        let positive: Vec<_> = items::plain_literals(rule)
            .filter(|literal| literal.sign == Sign::Positive)
            .collect();
        let binds =
            |literal: &&Literal| self.is_domain(literal) && !self.is_recursive(literal, &rule.head);
        let domains = positive
            .iter()
            .copied()
            .filter(binds)
            .chain(self.implied_domains(rule));
        let mut bound: FxHashSet<_> = domains.flat_map(items::plain_variables).collect();
        let assigned = |literal: &'a Literal, bound: &FxHashSet<&str>| match &literal.kind {
            LiteralKind::Comparison(Term::Variable(name), guards)
                if guards[0].relation == Relation::Equal =>
            {
                let is_known = guards[0]
                    .term
                    .free_variables()
                    .iter()
                    .all(|name| bound.contains(name));
                (is_known && !bound.contains(name.as_str())).then_some(name.as_str())
            }
            _ => None,
        };
        while let Some(name) = positive
            .iter()
            .find_map(|literal| assigned(literal, &bound))
        {
            bound.insert(name);
        }
        bound
    }
}
