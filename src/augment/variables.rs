//! Which variables a term has, and which of them a body binds. In doubt a variable counts as unbound.

use crate::source::{
    BinaryOperator, Function, Literal, LiteralKind, Relation, Sign, Term, UnaryOperator,
};

/// Variables in the order of their first occurrence.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Variables<'a>(Vec<&'a str>);

impl<'a> Variables<'a> {
    pub fn of(terms: impl IntoIterator<Item = &'a Term>) -> Self {
        terms.into_iter().flat_map(Term::variables).collect()
    }

    /// The variables that matching these terms against values binds.
    pub fn matched_by(terms: impl IntoIterator<Item = &'a Term>) -> Self {
        terms
            .into_iter()
            .flat_map(|term| in_every_alternative(term, true))
            .collect()
    }

    /// The variables that a literal has whichever alternative of its pools is taken.
    pub fn always_in(literal: &'a Literal) -> Self {
        match literal.atom() {
            Some(atom) => in_every_list(&atom.function, false).into_iter().collect(),
            None => literal
                .terms()
                .into_iter()
                .flat_map(|term| in_every_alternative(term, false))
                .collect(),
        }
    }

    pub fn add(&mut self, names: impl IntoIterator<Item = &'a str>) {
        for name in names {
            if !self.has(name) {
                self.0.push(name);
            }
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains(&name)
    }

    pub fn has_all(&self, other: &Variables<'_>) -> bool {
        other.iter().all(|name| self.has(name))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &'a str> + '_ {
        self.0.iter().copied()
    }

    pub fn terms(&self) -> impl Iterator<Item = Term> + '_ {
        self.iter().map(|name| Term::Variable(name.to_owned()))
    }

    /// Binds what `literal` binds and gives true, unless it needs a variable that is still unbound.
    pub fn bind(&mut self, literal: &'a Literal) -> bool {
        let mut bound = self.clone();
        match (&literal.kind, literal.sign) {
            (LiteralKind::Atom(atom), Sign::Positive) => {
                bound.add(in_every_list(&atom.function, true))
            }
            (LiteralKind::Comparison(left, guards), Sign::Positive) => {
                if let [guard] = &guards[..]
                    && guard.relation == Relation::Equal
                {
                    for (known, pattern) in [(left, &guard.term), (&guard.term, left)] {
                        if self.has_all(&Self::of([known])) {
                            bound.add(in_every_alternative(pattern, true));
                        }
                    }
                }
            }
            _ => {}
        }
        let is_safe = bound.has_all(&Self::of(literal.terms()));
        if is_safe {
            *self = bound;
        }
        is_safe
    }
}

impl<'a> FromIterator<&'a str> for Variables<'a> {
    fn from_iter<I: IntoIterator<Item = &'a str>>(names: I) -> Self {
        let mut variables = Self::default();
        variables.add(names);
        variables
    }
}

fn intersection<'a>(alternatives: impl Iterator<Item = Vec<&'a str>>) -> Vec<&'a str> {
    let common = alternatives.reduce(|mut common, next| {
        common.retain(|name| next.contains(name));
        common
    });
    common.unwrap_or_default()
}

fn in_every_list(function: &Function, matched: bool) -> Vec<&str> {
    let lists = function.pool.iter();
    intersection(lists.map(|list| {
        list.iter()
            .flat_map(|term| in_every_alternative(term, matched))
            .collect()
    }))
}

/// With `matched`, only the variables whose value follows from the term's.
fn in_every_alternative(term: &Term, matched: bool) -> Vec<&str> {
    let inside = || {
        term.children()
            .into_iter()
            .map(|child| in_every_alternative(child, matched))
    };
    match term {
        Term::Variable(name) => vec![name],
        Term::Pool(_) => intersection(inside()),
        Term::Function(function) => in_every_list(function, matched),
        Term::Call(function) if !matched => in_every_list(function, matched),
        Term::Tuple(_) | Term::Unary(UnaryOperator::Minus, _) => inside().flatten().collect(),
        Term::Binary(BinaryOperator::Plus | BinaryOperator::Minus | BinaryOperator::Times, ..)
            if term.variables().len() == 1 =>
        {
            inside().flatten().collect()
        }
        _ if matched => Vec::new(),
        _ => inside().flatten().collect(),
    }
}

/// Whether one of the terms, or a term inside them, passes the test.
pub fn any_term<'a>(
    terms: impl IntoIterator<Item = &'a Term>,
    test: impl Fn(&Term) -> bool,
) -> bool {
    let mut found = false;
    for term in terms {
        term.walk(&mut |inner| found |= test(inner));
    }
    found
}

/// Whether the term stands for several values: a pool, an interval, or a script's function, which may return a list.
pub fn is_plural(term: &Term) -> bool {
    match term {
        Term::Pool(_) | Term::Call(_) | Term::Binary(BinaryOperator::Interval, ..) => true,
        Term::Function(function) => function.pool.len() > 1,
        _ => false,
    }
}

pub fn has_pool(literal: &Literal) -> bool {
    literal
        .atom()
        .is_some_and(|atom| atom.function.pool.len() > 1)
        || any_term(literal.terms(), is_plural)
}

/// Whether one binding of the literal's named variables can still give several ground literals.
pub fn is_ambiguous(literal: &Literal) -> bool {
    has_pool(literal) || any_term(literal.terms(), |term| *term == Term::Anonymous)
}

/// Gives each `_` of a positive atom a name, which spares the grounder a projection.
pub fn name_anonymous(literal: &mut Literal, prefix: &str) {
    let (is_atom, mut count) = (
        literal.sign == Sign::Positive && literal.atom().is_some(),
        0,
    );
    for term in literal.terms_mut().into_iter().filter(|_| is_atom) {
        term.walk_mut(&mut |term| {
            if *term == Term::Anonymous {
                count += 1;
                *term = Term::Variable(format!("A{prefix}{count}"));
            }
        });
    }
}
