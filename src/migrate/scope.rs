//! What gringo has no term for becomes a new variable, defined by further literals.

use crate::source::{Literal, Relation, Term};

/// The definitions of the variables that one rule or element needed. Exactly one case holds for each of its instances.
pub struct Scope {
    pub cases: Vec<Vec<Literal>>,
    /// The variables that run through a range.
    pub ranges: Vec<Term>,
}

impl Scope {
    pub fn new() -> Self {
        Self {
            cases: vec![Vec::new()],
            ranges: Vec::new(),
        }
    }

    pub fn require(&mut self, literal: &Literal) {
        self.cases
            .iter_mut()
            .for_each(|case| case.push(literal.clone()));
    }

    pub fn compare(&mut self, left: Term, relation: Relation, right: Term) {
        self.require(&Literal::comparison(left, relation, right));
    }
}
