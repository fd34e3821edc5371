//! Cheap tests that a term stays small. Each looks at one atom of the rule, and never at a join.

use super::variables::Variables;
use crate::source::{BinaryOperator, Literal, LiteralKind, Relation, Sign, Term, UnaryOperator};

/// What tells whether some terms can be large where `literals` hold.
pub struct Magnitude<'a> {
    literals: Vec<&'a Literal>,
    /// The terms are small unless one of these bodies holds. `None` if nothing simple tells.
    pub doubts: Option<Vec<Vec<Literal>>>,
    /// The arithmetic in the terms, and in the equations that give their variables.
    pub operations: Vec<(BinaryOperator, &'a Term, &'a Term)>,
}

/// `-|term|`, which unlike `|term|` fits in 32 bits whenever the term does.
pub fn negative_size(term: Term) -> Term {
    Term::unary(
        UnaryOperator::Minus,
        Term::unary(UnaryOperator::Absolute, term),
    )
}

impl<'a> Magnitude<'a> {
    /// An earlier atom is preferred as the source of a variable's values.
    pub fn under(literals: Vec<&'a Literal>) -> Self {
        Self {
            literals,
            doubts: Some(Vec::new()),
            operations: Vec::new(),
        }
    }

    /// Adds the doubts that `term`, and each step in computing it, is below `limit` in size.
    pub fn keep_below(&mut self, term: &'a Term, limit: i64) {
        use BinaryOperator::{Divide, Interval, Minus, Modulo, Plus, Times};
        match term {
            Term::Number(number) if number.saturating_abs() < limit => {}
            Term::Function(constant) if constant.pool.is_empty() => self.doubt(None, term, limit),
            Term::Variable(name) => self.keep_variable_below(term, name, limit),
            Term::Unary(_, operand) => self.keep_below(operand, limit),
            Term::Binary(operator, left, right) => {
                self.operations.push((*operator, left, right));
                let share = |other: &Term| match (operator, other) {
                    (Times, Term::Number(factor)) => limit / factor.saturating_abs().max(1),
                    (Times, _) => limit.isqrt(),
                    (Plus | Minus, _) => limit / 2,
                    (Divide | Modulo | Interval, _) => limit,
                    _ => 0,
                };
                for (operand, other) in [(left, right), (right, left)] {
                    let is_factor = *operator == Times && matches!(**operand, Term::Number(_));
                    if !is_factor || matches!(**other, Term::Number(_)) {
                        self.keep_below(operand, share(other));
                    }
                }
            }
            _ => self.doubts = None,
        }
    }

    fn keep_variable_below(&mut self, variable: &Term, name: &str, limit: i64) {
        let binds_alone = |literal: &&'a Literal| {
            let mut bound = Variables::default();
            literal.atom().is_some() && bound.bind(literal) && bound.has(name)
        };
        if let Some(atom) = self.literals.iter().copied().find(binds_alone) {
            return self.doubt(Some(atom), variable, limit);
        }
        let mut equations = self.literals.iter().enumerate();
        let Some((index, value)) =
            equations.find_map(|(index, literal)| Some((index, value_of(variable, literal)?)))
        else {
            self.doubts = None;
            return;
        };
        // Each equation is followed once, which ends cycles too.
        self.literals.remove(index);
        self.keep_below(value, limit);
    }

    fn doubt(&mut self, atom: Option<&Literal>, term: &Term, limit: i64) {
        let test = Literal::comparison(
            negative_size(term.clone()),
            Relation::Less,
            Term::Number(1 - limit),
        );
        if let Some(doubts) = &mut self.doubts {
            doubts.push(atom.cloned().into_iter().chain([test]).collect());
        }
    }
}

/// The other side of an equation with `variable`.
fn value_of<'a>(variable: &Term, literal: &'a Literal) -> Option<&'a Term> {
    let (LiteralKind::Comparison(left, guards), Sign::Positive) = (&literal.kind, literal.sign)
    else {
        return None;
    };
    match &guards[..] {
        [right] if right.relation == Relation::Equal && left == variable => Some(&right.term),
        [right] if right.relation == Relation::Equal && right.term == *variable => Some(left),
        _ => None,
    }
}
