//! Resolves pools, and gives ranges a variable where gringo would give them another scope.
//!
//! A pool makes several rules of a head, several elements of an element, and a conjunction of anything else.

use crate::migrate::Translator;
use crate::migrate::constants::symbol;
use crate::migrate::items::contains;
use crate::source::{Atom, BinaryOperator, Element, Literal, LiteralKind, Relation, Term};

pub fn is_pool(term: &Term) -> bool {
    matches!(term, Term::Pool(_))
        || matches!(term, Term::Function(function) if function.pool.len() > 1)
}

pub fn is_range(term: &Term) -> bool {
    matches!(term, Term::Binary(BinaryOperator::Interval, ..))
}

/// The first term from the left that passes the test.
fn first<'a>(term: &'a mut Term, test: &impl Fn(&Term) -> bool) -> Option<&'a mut Term> {
    if test(term) {
        return Some(term);
    }
    term.children_mut()
        .into_iter()
        .find_map(|child| first(child, test))
}

/// Takes the alternatives out of a pool, and leaves an empty one.
fn alternatives(pool: &mut Term) -> Vec<Term> {
    match std::mem::replace(pool, Term::Pool(Vec::new())) {
        Term::Function(function) => {
            let lists = function.pool.into_iter();
            lists
                .map(|list| Term::Function(Atom::new(&function.name, list).function))
                .collect()
        }
        Term::Pool(terms) => terms,
        other => vec![other],
    }
}

impl Translator<'_> {
    /// The term with the values of its macros.
    pub(super) fn expanded(&self, term: &Term) -> Term {
        let mut term = term.clone();
        term.walk_mut(&mut |term| {
            if let Some(value) = symbol(term).and_then(|name| self.declared.macros.get(name)) {
                term.clone_from(value);
            }
        });
        term
    }

    pub(super) fn expanded_literal(&self, literal: &Literal) -> Literal {
        let mut literal = literal.clone();
        for term in literal.terms_mut() {
            *term = self.expanded(term);
        }
        literal
    }

    /// Replaces a range by a variable that runs through it.
    fn name_range(&mut self, range: &mut Term, definitions: &mut Vec<Literal>) {
        let variable = self.variable();
        let range = std::mem::replace(range, variable.clone());
        definitions.push(Literal::comparison(variable, Relation::Equal, range));
    }

    pub(super) fn name_ranges(&mut self, terms: Vec<&mut Term>, definitions: &mut Vec<Literal>) {
        for term in terms {
            while let Some(range) = first(term, &is_range) {
                self.name_range(range, definitions);
            }
        }
    }

    /// A term for each way to choose from the pools. With `definitions`, all alternatives of a pool share one value of
    /// a range to its left, which matters in a conjunction.
    pub(super) fn unpool(
        &mut self,
        term: Term,
        mut definitions: Option<&mut Vec<Literal>>,
    ) -> Vec<Term> {
        let (mut waiting, mut done) = (vec![term], Vec::new());
        let shares = definitions.is_some();
        let is_next =
            |term: &Term| is_pool(term) || shares && is_range(term) && !contains(term, is_pool);
        while let Some(mut term) = waiting.pop() {
            let has_pool = contains(&term, is_pool);
            match (
                first(&mut term, &is_next).filter(|_| has_pool),
                &mut definitions,
            ) {
                (None, _) => done.push(term),
                (Some(range), Some(definitions)) if is_range(range) => {
                    self.name_range(range, definitions);
                    waiting.push(term);
                }
                (Some(pool), _) => {
                    for alternative in alternatives(pool).into_iter().rev() {
                        let mut copy = term.clone();
                        *first(&mut copy, &is_pool).expect("an empty pool was left") = alternative;
                        waiting.push(copy);
                    }
                }
            }
        }
        done
    }

    pub(super) fn unpool_literal(
        &mut self,
        literal: &Literal,
        definitions: Option<&mut Vec<Literal>>,
    ) -> Vec<Literal> {
        let mut literal = self.expanded_literal(literal);
        let whole = match &mut literal.kind {
            LiteralKind::Atom(atom) => {
                let bare = Atom::new(&atom.function.name, Vec::new()).function;
                Term::Function(std::mem::replace(&mut atom.function, bare))
            }
            _ => Term::Tuple(literal.terms().into_iter().cloned().collect()),
        };
        let with = |whole: Term| {
            let mut literal = literal.clone();
            match (&mut literal.kind, whole) {
                (LiteralKind::Atom(atom), Term::Function(function)) => atom.function = function,
                (_, sides) => {
                    let pairs = literal.terms_mut().into_iter().zip(sides.children());
                    pairs.for_each(|(side, value)| side.clone_from(value));
                }
            }
            literal
        };
        self.unpool(whole, definitions)
            .into_iter()
            .map(with)
            .collect()
    }

    pub(super) fn conjunction(&mut self, literals: &[Literal]) -> Vec<Literal> {
        let (mut all, mut definitions) = (Vec::new(), Vec::new());
        for literal in literals {
            all.extend(self.unpool_literal(literal, Some(&mut definitions)));
        }
        [all, definitions].concat()
    }

    /// Elements without pools. In a multiset each value of a range or of `_` counts, so they become variables.
    pub(super) fn simple_elements(
        &mut self,
        elements: &[Element],
        is_multiset: bool,
    ) -> Vec<Element> {
        let mut simple = Vec::new();
        for element in elements {
            let condition = self.conjunction(&element.condition);
            let weights = self.unpool(self.expanded(&Term::Tuple(element.terms.clone())), None);
            for literal in element
                .literal
                .iter()
                .flat_map(|literal| self.unpool_literal(literal, None))
            {
                simple.extend(weights.iter().map(|terms| Element {
                    terms: terms.children().into_iter().cloned().collect(),
                    literal: Some(literal.clone()),
                    condition: condition.clone(),
                }));
            }
        }
        for element in &mut simple {
            if is_multiset
                || element
                    .literal
                    .iter()
                    .any(|literal| literal.atom().is_none())
            {
                self.name_instances(element);
            }
        }
        simple
    }

    fn name_instances(&mut self, element: &mut Element) {
        let mut definitions = Vec::new();
        for literal in element.literal.iter_mut().chain(&mut element.condition) {
            for term in literal.terms_mut() {
                while let Some(anonymous) = first(term, &|term| *term == Term::Anonymous) {
                    *anonymous = self.variable();
                }
            }
            let is_named = matches!(&literal.kind, LiteralKind::Comparison(Term::Variable(_), guards)
                if guards[0].relation == Relation::Equal && is_range(&guards[0].term));
            if !is_named {
                self.name_ranges(literal.terms_mut(), &mut definitions);
            }
        }
        self.name_ranges(element.terms.iter_mut().collect(), &mut definitions);
        element.condition.extend(definitions);
    }
}
