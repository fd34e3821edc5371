//! Says `#avg`, `#even` and `#odd` with sums and counts.

use crate::migrate::Translator;
use crate::migrate::items::{self, constraint};
use crate::source::AggregateFunction::{Average, Even, Odd, Sum};
use crate::source::{
    Aggregate, BinaryOperator, BodyLiteral, Guard, Head, Literal, Relation, Rule, Sign, Term,
    UnaryOperator,
};

/// Bodies of which one must hold.
type Cases = Vec<Vec<BodyLiteral>>;

pub fn has_weights(aggregate: &Aggregate) -> bool {
    aggregate
        .elements
        .iter()
        .any(|element| !element.terms.is_empty())
}

fn gringo_lacks(aggregate: &Aggregate) -> bool {
    matches!(aggregate.function, Some(Average | Even | Odd))
}

impl Translator<'_> {
    /// In a head such an aggregate is a free choice, and a constraint against its failure.
    pub(super) fn with_gringos_aggregates(&mut self, Rule { mut head, body }: Rule) -> Vec<Rule> {
        let mut cases = vec![Vec::new()];
        for literal in body {
            let next = match literal {
                BodyLiteral::Aggregate(sign, aggregate) if gringo_lacks(&aggregate) => {
                    self.cases(sign, aggregate, &head)
                }
                _ => {
                    cases.iter_mut().for_each(|case| case.push(literal.clone()));
                    continue;
                }
            };
            cases = product(&cases, &next);
        }
        let mut failures = Vec::new();
        if let Head::Aggregate(aggregate) = &mut head
            && gringo_lacks(aggregate)
        {
            failures = self.cases(Sign::Not, aggregate.clone(), &Head::Disjunction(Vec::new()));
            (aggregate.left, aggregate.function, aggregate.right) = (None, None, None);
        }
        let constraints = product(&cases, &failures).into_iter().map(constraint);
        let rules = cases.into_iter().map(|body| Rule {
            head: head.clone(),
            body,
        });
        rules.chain(constraints).collect()
    }

    fn cases(&mut self, sign: Sign, aggregate: Aggregate, head: &Head) -> Cases {
        if aggregate.function == Some(Average) {
            return self.average(sign, aggregate);
        }
        vec![self.parity(sign, aggregate, head)]
    }

    /// The average reaches a bound when the differences from it sum to 0 or more. So that of nothing meets all bounds.
    fn average(&mut self, sign: Sign, mut aggregate: Aggregate) -> Cases {
        let mut definitions = Vec::new();
        let bounds = aggregate
            .left
            .iter_mut()
            .chain(&mut aggregate.right)
            .map(|guard| &mut guard.term);
        self.name_ranges(bounds.collect(), &mut definitions);
        let zero = |guard: &Guard| {
            Some(Guard {
                term: Term::Number(0),
                ..*guard
            })
        };
        let sum = |bound: &Guard, left, right| {
            let mut elements = aggregate.elements.clone();
            for element in &mut elements {
                let weight = element.terms.pop().unwrap_or(Term::Number(1));
                element.terms.push(Term::binary(
                    BinaryOperator::Minus,
                    weight,
                    bound.term.clone(),
                ));
            }
            BodyLiteral::Aggregate(
                sign,
                Aggregate {
                    left,
                    function: Some(Sum),
                    elements,
                    right,
                },
            )
        };
        let lower = aggregate
            .left
            .iter()
            .map(|bound| sum(bound, zero(bound), None));
        let sums = lower.chain(
            aggregate
                .right
                .iter()
                .map(|bound| sum(bound, None, zero(bound))),
        );
        let cases = match sign {
            Sign::Positive => vec![sums.collect()],
            _ => sums.map(|sum| vec![sum]).collect(),
        };
        product(
            &cases,
            &[definitions.into_iter().map(BodyLiteral::Literal).collect()],
        )
    }

    fn parity(&mut self, sign: Sign, mut aggregate: Aggregate, head: &Head) -> Vec<BodyLiteral> {
        let remainder = |term| Term::binary(BinaryOperator::Modulo, term, Term::Number(2));
        let is_recursive = |item: items::Item<'_>| self.predicates.is_recursive(item.literal, head);
        if sign == Sign::Positive && items::of_elements(&aggregate.elements).any(is_recursive) {
            self.warn("what `#even` or `#odd` counts here depends on the head. Should an atom help to derive itself through it, gringo 3's answers depend on the order of the elements, and the translation's do not".to_owned());
        }
        for element in &mut aggregate.elements {
            for weight in &mut element.terms {
                *weight = match weight {
                    Term::Number(value) => Term::Number(*value % 2),
                    _ => Term::unary(UnaryOperator::Absolute, remainder(weight.clone())),
                };
            }
            // The `not` before the aggregate goes, and it is what kept these literals from deriving the head.
            for literal in element
                .literal
                .iter_mut()
                .filter(|it| it.sign == Sign::Positive)
            {
                if sign == Sign::Not && self.predicates.is_recursive(literal, head) {
                    literal.sign = Sign::NotNot;
                }
            }
        }
        let is_odd = (aggregate.function == Some(Odd)) == (sign == Sign::Positive);
        let count = self.variable();
        aggregate.function = has_weights(&aggregate).then_some(Sum);
        aggregate.left = Some(Guard {
            relation: Relation::Equal,
            term: count.clone(),
        });
        let test = Literal::comparison(
            remainder(count),
            Relation::Equal,
            Term::Number(is_odd.into()),
        );
        vec![
            BodyLiteral::Aggregate(Sign::Positive, aggregate),
            BodyLiteral::Literal(test),
        ]
    }
}

fn product(first: &[Vec<BodyLiteral>], second: &[Vec<BodyLiteral>]) -> Cases {
    let pairs = first
        .iter()
        .flat_map(|start| second.iter().map(move |end| [&start[..], end]));
    pairs.map(|pair| pair.concat()).collect()
}
