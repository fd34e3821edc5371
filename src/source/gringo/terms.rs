//! Builds terms. `depth` bounds the height of the tree above the term in hand.

use super::grammar::{Pair, Parts, Rule};
use crate::source::error::Mistake;
use crate::source::parts::by_precedence;
use crate::source::scan::too_deep;
use crate::source::{BinaryOperator, Function, MAX_DEPTH, Term, UnaryOperator};

/// `**` comes before `*`, which it starts with.
const OPERATORS: [BinaryOperator; 10] = {
    use BinaryOperator::*;
    [
        Plus, Minus, Interval, Power, Times, Divide, Modulo, And, Or, Xor,
    ]
};

pub(super) fn term(pair: Pair, depth: usize) -> Result<Term, Mistake> {
    if pair.as_rule() == Rule::old_term {
        return Ok(one_or(terms(pair.into_inner(), depth)?, Term::Pool));
    }
    let start = pair.as_span().start();
    let pairs = pair.into_inner();
    let depth = depth
        + 1
        + pairs
            .clone()
            .filter(|part| {
                matches!(
                    part.as_rule(),
                    Rule::prefix | Rule::infix | Rule::word_infix
                )
            })
            .count();
    if depth > MAX_DEPTH {
        return Err(too_deep(start));
    }
    let mut parts = Parts::new(pairs);
    let first = operand(&mut parts, depth)?;
    let mut rest = Vec::new();
    while let Some(symbol) = parts.next() {
        rest.push((infix(symbol.as_str()), operand(&mut parts, depth)?));
    }
    Ok(by_precedence(
        first,
        rest,
        |operator| (operator.notation().1, operator == BinaryOperator::Power),
        Term::binary,
    ))
}

pub(super) fn terms<'a>(
    pairs: impl Iterator<Item = Pair<'a>>,
    depth: usize,
) -> Result<Vec<Term>, Mistake> {
    pairs.map(|pair| term(pair, depth)).collect()
}

pub(super) fn function(pair: Pair, depth: usize) -> Result<Function, Mistake> {
    let is_old = pair.as_rule() == Rule::old_function;
    let mut parts = Parts::of(pair);
    let name = parts.one().as_str().to_owned();
    let mut pool: Vec<Vec<Term>> = parts
        .map(|list| terms(list.into_inner(), depth))
        .collect::<Result<_, _>>()?;
    if pool == [[]] {
        pool.clear();
    }
    if is_old {
        // `p(a;b)` is the same in all languages, and so is its tree.
        let lists = |mut list: Vec<Term>| match &mut list[..] {
            [Term::Pool(terms)] => terms.drain(..).map(|term| vec![term]).collect(),
            _ => vec![list],
        };
        pool = pool.into_iter().flat_map(lists).collect();
    }
    Ok(Function { name, pool })
}

/// gringo lets a number overflow without a word, so this must not fail either.
pub(super) fn number(text: &str) -> i64 {
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, text),
    };
    let digits = digits.chars().filter_map(|digit| digit.to_digit(radix));
    digits
        .fold(0_u32, |value, digit| {
            value.wrapping_mul(radix).wrapping_add(digit)
        })
        .into()
}

fn infix(symbol: &str) -> BinaryOperator {
    let symbol = match symbol {
        "#mod" => "\\",
        "#div" => "/",
        "#pow" => "**",
        _ => symbol,
    };
    OPERATORS
        .into_iter()
        .find(|operator| operator.notation().0 == symbol)
        .expect("the grammar has these operators")
}

fn operand(parts: &mut Parts, depth: usize) -> Result<Term, Mistake> {
    let operator = |prefix: Pair| {
        if prefix.as_str() == "-" {
            UnaryOperator::Minus
        } else {
            UnaryOperator::Complement
        }
    };
    let prefixes: Vec<_> = parts.many(Rule::prefix).map(operator).collect();
    let primary = primary(parts.one(), depth)?;
    Ok(prefixes
        .into_iter()
        .rfold(primary, |term, operator| Term::unary(operator, term)))
}

fn primary(pair: Pair, depth: usize) -> Result<Term, Mistake> {
    let text = pair.as_str();
    Ok(match pair.as_rule() {
        Rule::function | Rule::old_function => Term::Function(function(pair, depth)?),
        Rule::call => Term::Call(function(Parts::of(pair).one(), depth)?),
        Rule::lua_call => Term::Call(function(pair, depth)?),
        Rule::applied => {
            let mut parts = Parts::of(pair);
            let operator = infix(parts.one().as_str());
            Term::binary(
                operator,
                term(parts.one(), depth)?,
                term(parts.one(), depth)?,
            )
        }
        Rule::old_tuple => {
            let mut parts = Parts::of(pair);
            let lists = parts
                .many(Rule::old_terms)
                .map(|list| terms(list.into_inner(), depth));
            let lists: Vec<_> = lists.collect::<Result<_, _>>()?;
            let has_comma = parts.next().is_some();
            one_or(
                lists
                    .into_iter()
                    .map(|list| tuple_of(list, has_comma))
                    .collect(),
                Term::Pool,
            )
        }
        Rule::variable => Term::Variable(text.to_owned()),
        Rule::number => Term::Number(number(text)),
        Rule::string => Term::String(text[1..text.len() - 1].to_owned()),
        Rule::anonymous => Term::Anonymous,
        Rule::infimum => Term::Infimum,
        Rule::supremum => Term::Supremum,
        Rule::absolute | Rule::old_absolute => Term::unary(
            UnaryOperator::Absolute,
            one_or(terms(pair.into_inner(), depth)?, Term::Pool),
        ),
        _ => one_or(
            pair.into_inner()
                .map(|part| tuple(part, depth))
                .collect::<Result<_, _>>()?,
            Term::Pool,
        ),
    })
}

fn tuple(pair: Pair, depth: usize) -> Result<Term, Mistake> {
    let mut parts = Parts::of(pair);
    let terms = terms(parts.one().into_inner(), depth)?;
    Ok(tuple_of(terms, parts.next().is_some()))
}

fn tuple_of(terms: Vec<Term>, has_comma: bool) -> Term {
    if has_comma {
        Term::Tuple(terms)
    } else {
        one_or(terms, Term::Tuple)
    }
}

fn one_or(terms: Vec<Term>, several: fn(Vec<Term>) -> Term) -> Term {
    <[Term; 1]>::try_from(terms).map_or_else(several, |[term]| term)
}
