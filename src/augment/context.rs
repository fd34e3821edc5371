//! The part of a body that binds the variables of one of its sites.

use super::sites::Construct;
use super::undecided::Undecided;
use super::variables::{Variables, is_ambiguous};
use crate::source::{BodyLiteral, Literal, LiteralKind, Relation, Sign, Term};

/// The plain literals under which a site is grounded, and the variables that they bind.
#[derive(Clone, Default)]
pub struct Context<'a> {
    pub literals: Vec<BodyLiteral>,
    pub bound: Variables<'a>,
}

/// Theory atoms bind nothing, and a copy of one would reach the solver.
pub fn is_repeatable(literal: &Literal) -> bool {
    !matches!(literal.kind, LiteralKind::Verbatim(_))
}

/// The term to which a body aggregate can assign its value.
pub fn assigned<'a>(construct: &Construct<'a>) -> Option<&'a Term> {
    let Some(BodyLiteral::Aggregate(Sign::Positive, aggregate)) = construct.literal else {
        return None;
    };
    let mut guards = aggregate.left.iter().chain(&aggregate.right);
    guards
        .find(|guard| guard.relation == Relation::Equal && !guard.term.variables().is_empty())
        .map(|guard| &guard.term)
}

impl<'a> Context<'a> {
    pub fn add(&mut self, literal: &'a Literal) {
        self.literals.push(BodyLiteral::Literal(literal.clone()));
        self.bound.add(Variables::always_in(literal).iter());
    }

    /// Takes from `waiting` every literal that is safe here.
    pub fn absorb(&mut self, waiting: &mut Vec<&'a Literal>) {
        while let Some(index) = waiting.iter().position(|literal| self.bound.bind(literal)) {
            self.add(waiting.remove(index));
        }
    }

    /// The tests on an assigned value. The grounder writes an aggregate out for each value that passes them.
    pub fn tests(&self, waiting: &[&'a Literal], undecided: &Undecided) -> Vec<BodyLiteral> {
        let mut waiting = waiting.to_vec();
        waiting.retain(|literal| !undecided.has(literal) && !is_ambiguous(literal));
        let (mut bound, mut tests) = (self.bound.clone(), Vec::new());
        // An atom with a new variable could hold in several ways, and each would be a rule.
        while let Some(index) = waiting.iter().position(|literal| match literal.atom() {
            Some(_) => bound.has_all(&Variables::of(literal.terms())),
            None => bound.bind(literal),
        }) {
            tests.push(BodyLiteral::Literal(waiting.remove(index).clone()));
        }
        tests
    }

    pub fn can_assign(&self, construct: &Construct<'a>) -> bool {
        let mut bound = self.bound.clone();
        bound.add(Variables::matched_by(assigned(construct)).iter());
        !self.bound.has_all(&construct.variables)
            && self.bound.has_all(&construct.element_variables)
            && bound.has_all(&construct.variables)
    }
}
