//! One view of the statements that have a body, whatever their kind.

use crate::source::{
    Aggregate, Atom, BodyLiteral, Cost, Head, Literal, Sign, Signature, Statement, StatementKind,
    Term,
};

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

/// What goes before one more literal at the end of the statement, which has this body.
pub fn joint(statement: &Statement, body: &[BodyLiteral]) -> &'static str {
    match body.last() {
        None if statement.neck.is_none() => " :- ",
        None => " ",
        Some(BodyLiteral::Conditional(_)) => "; ",
        Some(_) => ", ",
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

/// The predicates of a rule's head, or of a run of facts.
pub fn defined(kind: &StatementKind) -> Vec<Signature> {
    match kind {
        StatementKind::Facts(signatures) => signatures.clone(),
        StatementKind::Rule(rule) => derived(&rule.head).flat_map(Atom::signatures).collect(),
        _ => Vec::new(),
    }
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

/// The aggregates of the head and the body.
pub fn aggregates(kind: &StatementKind) -> impl Iterator<Item = &Aggregate> {
    let in_head = match head(kind) {
        Some(Head::Aggregate(aggregate)) => Some(aggregate),
        _ => None,
    };
    let in_body = body(kind)
        .into_iter()
        .flatten()
        .filter_map(|literal| match literal {
            BodyLiteral::Aggregate(_, aggregate) => Some(aggregate),
            _ => None,
        });
    in_head.into_iter().chain(in_body)
}

pub fn guard_terms(aggregate: &Aggregate) -> impl Iterator<Item = &Term> {
    let guards = aggregate.left.iter().chain(&aggregate.right);
    guards.map(|guard| &guard.term)
}

/// Every literal of the head, the body and the elements, conditions too.
pub fn literals(kind: &StatementKind) -> Vec<&Literal> {
    if let StatementKind::Optimize { elements, .. } = kind {
        return elements
            .iter()
            .flat_map(|(_, condition)| condition)
            .collect();
    }
    let head = head(kind).into_iter().flat_map(head_elements);
    head.flat_map(|(literal, condition)| [literal].into_iter().chain(condition))
        .chain(body(kind).into_iter().flatten().flat_map(inner))
        .collect()
}

/// Every outermost term of a statement that has a body or costs.
pub fn terms(kind: &StatementKind) -> Vec<&Term> {
    fn of_cost(cost: &Cost) -> impl Iterator<Item = &Term> {
        [&cost.weight]
            .into_iter()
            .chain(&cost.priority)
            .chain(&cost.terms)
    }
    let mut terms: Vec<_> = literals(kind)
        .into_iter()
        .flat_map(Literal::terms)
        .collect();
    for aggregate in aggregates(kind) {
        terms.extend(guard_terms(aggregate));
        terms.extend(aggregate.elements.iter().flat_map(|element| &element.terms));
    }
    match kind {
        StatementKind::Weak { cost, .. } => terms.extend(of_cost(cost)),
        StatementKind::Optimize { elements, .. } => {
            terms.extend(elements.iter().flat_map(|(cost, _)| of_cost(cost)))
        }
        StatementKind::ShowTerm { term, .. } => terms.push(term),
        StatementKind::Edge { pairs, .. } => {
            terms.extend(pairs.iter().flat_map(|(from, to)| [from, to]))
        }
        StatementKind::Heuristic {
            atom,
            weight,
            priority,
            modifier,
            ..
        } => {
            terms.extend(
                atom.function
                    .arguments()
                    .chain([weight, modifier])
                    .chain(priority),
            );
        }
        _ => {}
    }
    terms
}
