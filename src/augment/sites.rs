//! The parts of a statement for which a grounder makes auxiliary atoms, and the variables that tell their instances apart.

use super::legend::{Bound, Place, Shape, Site};
use super::statements::{self, guard_terms};
use super::variables::{Variables, any_term, has_pool, is_plural};
use crate::source::{
    Aggregate, AggregateFunction, BodyLiteral, Head, Literal, Relation, Sign, StatementKind, Term,
};

/// A site as the source has it.
pub struct Construct<'a> {
    pub place: Place,
    /// The body literal, unless this is the head.
    pub literal: Option<&'a BodyLiteral>,
    pub aggregate: Option<&'a Aggregate>,
    pub element_terms: Vec<&'a Term>,
    /// The global variables of the elements, in the order of the source.
    pub element_variables: Variables<'a>,
    /// The same, and then those of the bounds.
    pub variables: Variables<'a>,
}

/// The statement's sites, the head first. `None` if pools or the like keep variables from identifying their instances.
pub fn constructs(kind: &StatementKind) -> Option<Vec<Construct<'_>>> {
    let body = statements::body(kind)?;
    let mut sites = Vec::new();
    match statements::head(kind) {
        Some(Head::Aggregate(aggregate)) => {
            sites.push((Place::Head, None, Some(aggregate), element_terms(aggregate)))
        }
        Some(head @ Head::Disjunction(elements))
            if elements.iter().any(|element| !element.condition.is_empty()) =>
        {
            let elements = statements::head_elements(head).into_iter();
            let literals =
                elements.flat_map(|(literal, condition)| [literal].into_iter().chain(condition));
            sites.push((
                Place::Head,
                None,
                None,
                literals.flat_map(Literal::terms).collect(),
            ));
        }
        _ => {}
    }
    let (mut aggregates, mut conditionals) = (0, 0);
    for literal in body {
        match literal {
            BodyLiteral::Literal(_) => {}
            BodyLiteral::Conditional(_) => {
                conditionals += 1;
                let terms = statements::inner(literal)
                    .into_iter()
                    .flat_map(Literal::terms)
                    .collect();
                sites.push((Place::Conditional(conditionals), Some(literal), None, terms));
            }
            BodyLiteral::Aggregate(_, aggregate) => {
                aggregates += 1;
                sites.push((
                    Place::Aggregate(aggregates),
                    Some(literal),
                    Some(aggregate),
                    element_terms(aggregate),
                ));
            }
        }
    }

    let guards: Vec<_> = sites
        .iter()
        .filter_map(|site| site.2)
        .flat_map(guard_terms)
        .collect();
    if any_term(guards.iter().copied(), |term| {
        is_plural(term) || *term == Term::Anonymous
    }) {
        return None;
    }
    let plain = || body.iter().filter_map(statements::plain);
    let global = Variables::of(
        plain()
            .flat_map(Literal::terms)
            .chain(guards.iter().copied()),
    );
    let mut always = Variables::of(guards);
    plain().for_each(|literal| always.add(Variables::always_in(literal).iter()));

    let constructs = sites.into_iter().map(|(place, literal, aggregate, terms)| {
        let element_variables: Variables<'_> = Variables::of(terms.iter().copied())
            .iter()
            .filter(|name| global.has(name))
            .collect();
        let mut variables = element_variables.clone();
        variables.add(Variables::of(aggregate.into_iter().flat_map(guard_terms)).iter());
        always.has_all(&variables).then_some(Construct {
            place,
            literal,
            aggregate,
            element_terms: terms,
            element_variables,
            variables,
        })
    });
    constructs.collect()
}

/// Tuples come last, since lparse writes a weight after its literal and gringo before it.
fn element_terms(aggregate: &Aggregate) -> Vec<&Term> {
    let elements = aggregate.elements.iter();
    let literals = elements
        .clone()
        .flat_map(|element| element.literal.iter().chain(&element.condition));
    literals
        .flat_map(Literal::terms)
        .chain(elements.flat_map(|element| &element.terms))
        .collect()
}

impl<'a> Construct<'a> {
    /// How the aggregate's value must relate to each bound.
    pub fn bounds(&self) -> impl Iterator<Item = (Relation, &'a Term)> + use<'a> {
        self.aggregate.into_iter().flat_map(|aggregate| {
            let left = aggregate
                .left
                .iter()
                .map(|guard| (guard.relation.mirrored(), &guard.term));
            left.chain(
                aggregate
                    .right
                    .iter()
                    .map(|guard| (guard.relation, &guard.term)),
            )
        })
    }

    /// The shape, and whether the aggregate says its opposite.
    pub fn shape(&self) -> (Shape, bool) {
        let Some(aggregate) = self.aggregate else {
            return (
                if self.place == Place::Head {
                    Shape::Unbounded
                } else {
                    Shape::Whole
                },
                false,
            );
        };
        let mut relations: Vec<_> = self.bounds().map(|(relation, _)| relation).collect();
        relations.sort_unstable();
        let is_extreme = matches!(
            aggregate.function,
            Some(AggregateFunction::Min | AggregateFunction::Max)
        );
        match relations[..] {
            [] => (Shape::Unbounded, false),
            _ if is_extreme => (Shape::Whole, false),
            [Relation::Greater | Relation::GreaterEqual] => (Shape::Lower, false),
            [Relation::Less | Relation::LessEqual] => (Shape::Upper, false),
            [Relation::Equal]
            | [
                Relation::Less | Relation::LessEqual,
                Relation::Greater | Relation::GreaterEqual,
            ] => (Shape::Between, false),
            [Relation::NotEqual] => (Shape::Between, true),
            _ => (Shape::Whole, false),
        }
    }

    pub fn is_nonnegative(&self) -> bool {
        self.aggregate.is_none_or(|aggregate| {
            let mut weights = aggregate
                .elements
                .iter()
                .map(|element| element.terms.first());
            aggregate.function != Some(AggregateFunction::Sum)
                || weights.all(|weight| matches!(weight, Some(Term::Number(0..))))
        })
    }

    /// Describes this site for a marker that has these values. A bound that has to be computed is added to them.
    pub fn site(&self, rule: &str, kind: &StatementKind, values: &mut Vec<Term>) -> Site {
        let variables = self
            .element_variables
            .terms()
            .map(|variable| position_among(values, &variable))
            .collect();
        let bound = |(relation, term): (_, &Term)| match term {
            Term::Number(number) => (relation, Bound::Number(*number)),
            _ => (relation, Bound::Value(position_among(values, term))),
        };
        let bounds = self.bounds().map(bound).collect();
        let literals = statements::body(kind)
            .into_iter()
            .flatten()
            .filter_map(statements::plain);
        let (shape, opposite) = self.shape();
        // A head's bounds become a constraint against their violation.
        let is_denied = matches!(
            self.literal,
            None | Some(BodyLiteral::Aggregate(Sign::Not, _))
        );
        let derives = statements::head(kind).is_some() && !statements::is_constraint(kind);
        Site {
            rule: rule.to_owned(),
            place: self.place,
            shape,
            negated: opposite != is_denied,
            classical: self.place == Place::Head || !derives,
            pooled: literals.into_iter().any(has_pool),
            variables,
            witness_variables: Vec::new(),
            bounds,
        }
    }
}

pub fn position_among(values: &mut Vec<Term>, term: &Term) -> usize {
    values
        .iter()
        .position(|value| value == term)
        .unwrap_or_else(|| {
            values.push(term.clone());
            values.len() - 1
        })
}
