//! Builds literals, aggregates, heads and bodies.

use super::grammar::{Pair, Parts, Rule};
use super::terms::{function, term, terms};
use crate::source::error::Mistake;
use crate::source::scan::one_line;
use crate::source::{
    Aggregate, AggregateFunction, Atom, BodyLiteral, Conditional, Dialect, Element, Guard, Head,
    Literal, LiteralKind, Relation, Sign,
};

pub(super) fn head(pair: Pair) -> Result<Head, Mistake> {
    Ok(match pair.as_rule() {
        Rule::disjunction => Head::Disjunction(
            pair.into_inner()
                .map(|part| Ok(conditional(part)?.0))
                .collect::<Result<_, _>>()?,
        ),
        Rule::head_aggregate => Head::Aggregate(aggregate(pair)?),
        _ => Head::Verbatim(one_line(pair.as_str(), Dialect::Gringo)),
    })
}

pub(super) fn body_literal(pair: Pair) -> Result<BodyLiteral, Mistake> {
    if pair.as_rule() == Rule::conditional {
        let (conditional, has_colon) = conditional(pair)?;
        return Ok(if has_colon {
            BodyLiteral::Conditional(conditional)
        } else {
            BodyLiteral::Literal(conditional.literal)
        });
    }
    let mut parts = Parts::of(pair);
    let sign = sign(&mut parts)?;
    let inner = parts.one();
    Ok(match inner.as_rule() {
        Rule::body_aggregate => BodyLiteral::Aggregate(sign, aggregate(inner)?),
        _ => BodyLiteral::Literal(Literal {
            sign,
            kind: LiteralKind::Verbatim(one_line(inner.as_str(), Dialect::Gringo)),
        }),
    })
}

pub(super) fn atom(pair: Pair) -> Result<Atom, Mistake> {
    let start = pair.as_span().start();
    let mut parts = Parts::of(pair);
    let mut first = parts.one();
    let negated = first.as_str() == "-";
    if negated {
        first = parts.one();
    }
    if !matches!(first.as_rule(), Rule::function | Rule::old_function) || parts.next().is_some() {
        return Err(Mistake::new(
            start,
            "syntax error: this term is neither an atom nor part of a comparison",
        ));
    }
    Ok(Atom {
        negated,
        function: function(first, 0)?,
    })
}

/// The literals of the condition that comes next, if one does.
pub(super) fn condition(parts: &mut Parts) -> Result<Option<Vec<Literal>>, Mistake> {
    parts
        .optional(Rule::condition)
        .map(|pair| pair.into_inner().skip(1).map(literal).collect())
        .transpose()
}

/// Also tells whether a colon was written.
fn conditional(pair: Pair) -> Result<(Conditional, bool), Mistake> {
    let mut parts = Parts::of(pair);
    let literal = literal(parts.one())?;
    let condition = condition(&mut parts)?;
    let has_colon = condition.is_some();
    Ok((
        Conditional {
            literal,
            condition: condition.unwrap_or_default(),
        },
        has_colon,
    ))
}

fn sign(parts: &mut Parts) -> Result<Sign, Mistake> {
    match parts.many(Rule::not).collect::<Vec<_>>().as_slice() {
        [] => Ok(Sign::Positive),
        [_] => Ok(Sign::Not),
        [_, _] => Ok(Sign::NotNot),
        [_, _, third, ..] => Err(Mistake::new(
            third.as_span().start(),
            "syntax error: unexpected third `not`",
        )),
    }
}

fn literal(pair: Pair) -> Result<Literal, Mistake> {
    let whole = pair.as_span();
    let mut parts = Parts::of(pair);
    let sign = sign(&mut parts)?;
    let first = parts.one();
    let kind = if first.as_rule() == Rule::boolean {
        LiteralKind::Boolean(first.as_str() == "#true")
    } else if first.as_rule() == Rule::csp_start || parts.optional(Rule::csp_rest).is_some() {
        LiteralKind::Verbatim(one_line(
            &whole.as_str()[first.as_span().start() - whole.start()..],
            Dialect::Gringo,
        ))
    } else {
        let guards: Vec<Guard> = parts.map(guard).collect::<Result<_, _>>()?;
        if guards.is_empty() {
            LiteralKind::Atom(atom(first)?)
        } else {
            LiteralKind::Comparison(term(first, 0)?, guards)
        }
    };
    Ok(Literal { sign, kind })
}

/// A term with a relation on either side of it, or with none.
fn guard(pair: Pair) -> Result<Guard, Mistake> {
    let mut parts = Parts::of(pair);
    let before = parts.optional(Rule::relation);
    let term = term(parts.one(), 0)?;
    let relation = before
        .or(parts.next())
        .and_then(|symbol| Relation::from_symbol(symbol.as_str()));
    Ok(Guard {
        relation: relation.unwrap_or(Relation::LessEqual),
        term,
    })
}

fn aggregate(pair: Pair) -> Result<Aggregate, Mistake> {
    let mut aggregate = Aggregate {
        left: None,
        function: None,
        elements: Vec::new(),
        right: None,
    };
    for part in pair.into_inner() {
        match part.as_rule() {
            Rule::left_bound => aggregate.left = Some(guard(part)?),
            Rule::right_bound => aggregate.right = Some(guard(part)?),
            Rule::aggregate_function => {
                aggregate.function = Some(match part.as_str() {
                    "#count" => AggregateFunction::Count,
                    "#sum" => AggregateFunction::Sum,
                    "#sum+" => AggregateFunction::SumPlus,
                    "#min" => AggregateFunction::Min,
                    _ => AggregateFunction::Max,
                });
            }
            _ => aggregate.elements.push(element(part)?),
        }
    }
    Ok(aggregate)
}

fn element(pair: Pair) -> Result<Element, Mistake> {
    let mut parts = Parts::of(pair);
    let terms = parts
        .optional(Rule::terms)
        .map_or(Ok(Vec::new()), |list| terms(list.into_inner(), 0))?;
    parts.optional(Rule::colon);
    let literal = parts.optional(Rule::literal).map(literal).transpose()?;
    Ok(Element {
        terms,
        literal,
        condition: condition(&mut parts)?.unwrap_or_default(),
    })
}
