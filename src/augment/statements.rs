//! One view of the statements that have a body, whatever their kind.

use crate::source::{Atom, BodyLiteral, Head, Literal, Sign, StatementKind};

/// The body of a statement whose ground instances the grounder writes out.
pub fn body(kind: &StatementKind) -> Option<&[BodyLiteral]> {
    match kind {
        StatementKind::Rule(rule) => Some(&rule.body),
        StatementKind::Weak { body, .. }
        | StatementKind::ShowTerm { body, .. }
        | StatementKind::Edge { body, .. }
        | StatementKind::Heuristic { body, .. } => Some(body),
        _ => None,
    }
}

pub fn head(kind: &StatementKind) -> Option<&Head> {
    match kind {
        StatementKind::Rule(rule) => Some(&rule.head),
        _ => None,
    }
}

pub fn is_constraint(kind: &StatementKind) -> bool {
    matches!(head(kind), Some(Head::Disjunction(elements)) if elements.is_empty())
}

/// Whether the head is a single literal, which a true body makes true.
pub fn is_normal(head: &Head) -> bool {
    matches!(head, Head::Disjunction(elements) if matches!(&elements[..], [only] if only.condition.is_empty()))
}

/// The elements of a head: each one's literal and condition.
pub fn head_elements(head: &Head) -> Vec<(&Literal, &[Literal])> {
    match head {
        Head::Disjunction(elements) => elements
            .iter()
            .map(|element| (&element.literal, &element.condition[..]))
            .collect(),
        Head::Aggregate(aggregate) => {
            let elements = aggregate.elements.iter();
            elements
                .filter_map(|element| Some((element.literal.as_ref()?, &element.condition[..])))
                .collect()
        }
        Head::Verbatim(_) => Vec::new(),
    }
}

/// The atoms that a head can derive.
pub fn derived(head: &Head) -> impl Iterator<Item = &Atom> {
    let literals = head_elements(head).into_iter().map(|(literal, _)| literal);
    literals
        .filter(|literal| literal.sign == Sign::Positive)
        .filter_map(Literal::atom)
}

/// The literals inside a body literal.
pub fn inner(literal: &BodyLiteral) -> Vec<&Literal> {
    match literal {
        BodyLiteral::Literal(literal) => vec![literal],
        BodyLiteral::Conditional(conditional) => [&conditional.literal]
            .into_iter()
            .chain(&conditional.condition)
            .collect(),
        BodyLiteral::Aggregate(_, aggregate) => {
            let elements = aggregate.elements.iter();
            elements
                .flat_map(|element| element.literal.iter().chain(&element.condition))
                .collect()
        }
    }
}

pub fn plain(literal: &BodyLiteral) -> Option<&Literal> {
    match literal {
        BodyLiteral::Literal(literal) => Some(literal),
        _ => None,
    }
}
