//! Builds rules and directives.

use super::grammar::{Pair, Parts, Rule};
use super::literals::{atom, body_literal, condition, head};
use super::terms::{number, term, terms};
use crate::source::error::Mistake;
use crate::source::scan::one_line;
use crate::source::{
    self, BodyLiteral, Cost, Dialect, Head, Signature, Statement, StatementKind, Term,
};

/// `start` is the offset in the file of the text that was matched.
pub(super) fn statement(
    pair: Pair,
    start: usize,
    kind: fn(Pair) -> Result<StatementKind, Mistake>,
) -> Result<Statement, Mistake> {
    let find = |rules: &[Rule]| {
        pair.clone()
            .into_inner()
            .find(|part| rules.contains(&part.as_rule()))
            .map(|part| start + part.as_span().end())
    };
    let neck = find(&[Rule::neck, Rule::weak_neck, Rule::colon]);
    let stop = find(&[Rule::stop]).expect("the grammar ends each statement with a full stop") - 1;
    // A match that ends in an absent option includes the blanks and comments after it.
    let has_tail = pair
        .clone()
        .into_inner()
        .next_back()
        .is_some_and(|last| last.as_rule() != Rule::stop);
    let end = if has_tail {
        start + pair.as_span().end()
    } else {
        stop + 1
    };
    Ok(Statement {
        span: start..end,
        neck,
        stop,
        name: None,
        kind: kind(pair)?,
    })
}

pub(super) fn kind(pair: Pair) -> Result<StatementKind, Mistake> {
    let (matched, text) = (pair.as_rule(), pair.as_str());
    let parts = &mut Parts::of(pair);
    Ok(match matched {
        Rule::rule => {
            let head = if text.starts_with(":-") {
                Head::Disjunction(Vec::new())
            } else {
                head(parts.one())?
            };
            StatementKind::Rule(source::Rule {
                head,
                body: body(parts)?,
            })
        }
        Rule::weak => StatementKind::Weak {
            body: body(parts)?,
            cost: cost(parts.one())?,
        },
        Rule::optimize => StatementKind::Optimize {
            maximize: parts.one().as_str().starts_with("#max"),
            elements: parts
                .many(Rule::cost_element)
                .map(Parts::of)
                .map(|mut parts| {
                    Ok((
                        cost(parts.one())?,
                        condition(&mut parts)?.unwrap_or_default(),
                    ))
                })
                .collect::<Result<_, _>>()?,
        },
        Rule::show_signature => {
            StatementKind::ShowSignature(parts.optional(Rule::signature).map(signature))
        }
        Rule::show_term => StatementKind::ShowTerm {
            term: term(parts.one(), 0)?,
            body: body(parts)?,
        },
        Rule::defined => StatementKind::Defined(signature(parts.one())),
        Rule::constant => StatementKind::Const {
            name: word(parts.one()),
            value: term(parts.one(), 0)?,
            overrides: parts.any(|part| part.as_str() == "override"),
        },
        Rule::external => StatementKind::External {
            atom: atom(parts.one())?,
            body: body(parts)?,
            value: parts.next().map(|value| term(value, 0)).transpose()?,
        },
        Rule::edge => {
            let ends = terms(parts.many(Rule::term), 0)?;
            StatementKind::Edge {
                pairs: ends
                    .chunks(2)
                    .map(|pair| (pair[0].clone(), pair[1].clone()))
                    .collect(),
                body: body(parts)?,
            }
        }
        Rule::heuristic => StatementKind::Heuristic {
            atom: atom(parts.one())?,
            body: body(parts)?,
            weight: term(parts.one(), 0)?,
            priority: priority(parts)?,
            modifier: term(parts.one(), 0)?,
        },
        Rule::project_signature => StatementKind::ProjectSignature(signature(parts.one())),
        Rule::project_atom => StatementKind::ProjectAtom {
            atom: atom(parts.one())?,
            body: body(parts)?,
        },
        Rule::include => StatementKind::Include {
            path: unquote(parts.one().as_str()),
            file: None,
        },
        Rule::include_library => StatementKind::IncludeLibrary(word(parts.one())),
        Rule::program => StatementKind::Program {
            name: word(parts.one()),
            parameters: parts.many(Rule::identifier).map(word).collect(),
        },
        Rule::script => {
            let (language, code) = (word(parts.one()), parts.one().as_str());
            StatementKind::Script {
                language,
                code: code[")".len()..code.len() - "#end".len()].to_owned(),
            }
        }
        _ => StatementKind::Verbatim(one_line(text, Dialect::Gringo)),
    })
}

fn word(pair: Pair) -> String {
    pair.as_str().to_owned()
}

/// Takes the parts up to and including the full stop.
fn body(parts: &mut Parts) -> Result<Vec<BodyLiteral>, Mistake> {
    let before_stop = parts.take_while(|part| part.as_rule() != Rule::stop);
    before_stop
        .flat_map(Pair::into_inner)
        .map(body_literal)
        .collect()
}

fn priority(parts: &mut Parts) -> Result<Option<Term>, Mistake> {
    parts
        .optional(Rule::priority)
        .map(|pair| term(Parts::of(pair).one(), 0))
        .transpose()
}

fn cost(pair: Pair) -> Result<Cost, Mistake> {
    let mut parts = Parts::of(pair);
    Ok(Cost {
        weight: term(parts.one(), 0)?,
        priority: priority(&mut parts)?,
        terms: terms(parts, 0)?,
    })
}

pub(super) fn signature(pair: Pair) -> Signature {
    let mut parts = Parts::of(pair);
    Signature {
        negated: parts.optional(Rule::minus).is_some(),
        name: word(parts.one()),
        arity: number(parts.one().as_str()) as usize,
    }
}

pub(super) fn unquote(string: &str) -> String {
    let pieces = string[1..string.len() - 1].split("\\\\");
    pieces
        .map(|piece| piece.replace("\\n", "\n").replace("\\\"", "\""))
        .collect::<Vec<_>>()
        .join("\\")
}
