//! The rules that only forbid: constraints, and the bounds of choice rules. Dropping an instance of one loses no answer.

use crate::source::{
    Aggregate, BodyLiteral, Head, Literal, LiteralKind, Rule, Sign, StatementKind,
};

pub struct Prohibition {
    /// What must not hold.
    pub body: Vec<BodyLiteral>,
    /// What the rule says besides.
    pub rest: Option<Rule>,
}

pub fn prohibition(kind: &StatementKind) -> Option<Prohibition> {
    let StatementKind::Rule(rule) = kind else {
        return None;
    };
    let (mut body, mut rest) = (rule.body.clone(), None);
    match &rule.head {
        Head::Disjunction(elements) => {
            for element in elements {
                let denial = denial(&element.literal).filter(|_| element.condition.is_empty());
                body.push(BodyLiteral::Literal(denial?));
            }
        }
        Head::Aggregate(aggregate) if aggregate.left.is_some() || aggregate.right.is_some() => {
            body.push(BodyLiteral::Aggregate(Sign::Not, in_a_body(aggregate)));
            let free = Aggregate {
                left: None,
                right: None,
                ..aggregate.clone()
            };
            rest = Some(Rule {
                head: Head::Aggregate(free),
                body: rule.body.clone(),
            });
        }
        _ => return None,
    }
    Some(Prohibition { body, rest })
}

/// The opposite of a literal in a head, unless the head derives it.
fn denial(literal: &Literal) -> Option<Literal> {
    let sign = match (literal.sign, &literal.kind) {
        (Sign::Positive, LiteralKind::Atom(_)) => return None,
        (Sign::Not, _) => Sign::NotNot,
        _ => Sign::Not,
    };
    Some(Literal {
        sign,
        ..literal.clone()
    })
}

/// In a body, an element with a tuple has its literal in its condition.
fn in_a_body(aggregate: &Aggregate) -> Aggregate {
    let mut aggregate = aggregate.clone();
    let has_tuples = aggregate.function.is_some();
    for element in aggregate.elements.iter_mut().filter(|_| has_tuples) {
        element.condition.extend(element.literal.take());
    }
    aggregate
}
