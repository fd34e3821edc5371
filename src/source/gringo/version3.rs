//! Builds the statements of gringo 3's language. They get lparse's tree wherever lparse has the like.

use super::grammar::{Pair, Parts, Rule};
use super::literals::atom;
use super::statements::{signature, unquote};
use super::terms::term;
use crate::source::error::Mistake;
use crate::source::{
    self, Aggregate, AggregateFunction, BodyLiteral, Conditional, Declaration, Element, Guard,
    Head, Keyword, Literal, Relation, Sign, StatementKind, Term,
};

/// What the elements of a list may have.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Extras {
    Nothing,
    Weights,
    Levels,
    Both,
}

pub(super) fn kind(pair: Pair) -> Result<StatementKind, Mistake> {
    let (matched, text) = (pair.as_rule(), pair.as_str());
    let parts = &mut Parts::of(pair);
    let (keyword, elements) = match matched {
        Rule::old_rule => return rule(parts).map(StatementKind::Rule),
        Rule::old_constant => {
            let (name, value) = (parts.one().as_str().to_owned(), term(parts.one(), 0)?);
            return Ok(StatementKind::Const {
                name,
                value,
                overrides: false,
            });
        }
        Rule::include => {
            let path = unquote(parts.one().as_str());
            return Ok(StatementKind::Include { path, file: None });
        }
        Rule::lua => {
            let (language, code) = ("lua".to_owned(), text.to_owned());
            return Ok(StatementKind::Script { language, code });
        }
        Rule::part => {
            let (name, parameters) = (text.to_owned(), Vec::new());
            return Ok(StatementKind::Program { name, parameters });
        }
        Rule::domain => {
            let atom = atom(parts.one())?;
            let is_variable = |term: &Term| matches!(term, Term::Variable(_));
            if atom.function.pool.is_empty() || !atom.function.arguments().all(is_variable) {
                return Err(Mistake::new(0, "the arguments of `#domain` are variables"));
            }
            (Keyword::Domain, vec![Literal::positive(atom).into()])
        }
        Rule::compute => {
            parts.optional(Rule::number);
            let list = elements(parts.one().into_inner(), Extras::Nothing)?;
            (Keyword::Compute, list)
        }
        Rule::old_optimize => {
            let (maximize, list) = (parts.one().as_str().starts_with("#max"), parts.one());
            let weighted = list.as_rule() == Rule::multiset;
            let extras = if weighted {
                Extras::Both
            } else {
                Extras::Levels
            };
            let keyword = Keyword::Optimize { maximize, weighted };
            (keyword, elements(list.into_inner(), extras)?)
        }
        _ => {
            let keyword = match parts.one().as_str() {
                "#hide" => Keyword::Hide,
                "#show" => Keyword::Show,
                _ => Keyword::External,
            };
            if let Some(predicate) = parts.optional(Rule::signature) {
                let declaration = Declaration::Predicate(keyword, signature(predicate));
                return Ok(StatementKind::Declaration(declaration));
            }
            (keyword, atoms(parts.many(Rule::old_element))?)
        }
    };
    let mut literals = elements.iter().flat_map(|element| &element.literal);
    if literals.any(|literal| literal.atom().is_none()) {
        return Err(Mistake::new(0, "a test cannot be listed here"));
    }
    let list = Declaration::List(keyword, elements);
    Ok(StatementKind::Declaration(list))
}

fn rule(parts: &mut Parts) -> Result<source::Rule, Mistake> {
    let mut rule = source::Rule {
        head: Head::Disjunction(Vec::new()),
        body: Vec::new(),
    };
    for part in parts {
        match part.as_rule() {
            Rule::old_aggregate => rule.head = Head::Aggregate(aggregate(part, false)?),
            Rule::old_atoms => {
                let atoms = atoms(part.into_inner())?.into_iter();
                rule.head = Head::Disjunction(atoms.map(Conditional::from).collect());
            }
            Rule::old_body => {
                let literals = part.into_inner().map(body_literal);
                rule.body = literals.collect::<Result<_, _>>()?;
            }
            _ => {}
        }
    }
    Ok(rule)
}

fn body_literal(pair: Pair) -> Result<BodyLiteral, Mistake> {
    if pair.as_rule() == Rule::old_element {
        return Ok(Conditional::from(element(pair, Extras::Nothing)?).into());
    }
    let mut parts = Parts::of(pair);
    let sign = sign(&mut parts);
    let aggregate = aggregate(parts.one(), sign == Sign::Positive)?;
    Ok(BodyLiteral::Aggregate(sign, aggregate))
}

fn sign(parts: &mut Parts) -> Sign {
    parts
        .optional(Rule::not)
        .map_or(Sign::Positive, |_| Sign::Not)
}

fn aggregate(pair: Pair, may_assign: bool) -> Result<Aggregate, Mistake> {
    use AggregateFunction::{Average, Even, Max, Min, Odd, Sum};
    let start = pair.as_span().start();
    let mut parts = Parts::of(pair);
    let bound = |parts: &mut Parts| {
        let Some(written) = parts.optional(Rule::old_term) else {
            return Ok(None);
        };
        let assigns = parts.optional(Rule::relation);
        let relation = match assigns.or_else(|| parts.optional(Rule::old_relation)) {
            Some(_) => Relation::Equal,
            None => Relation::LessEqual,
        };
        term(written, 0).map(|term| Some(Guard { relation, term }))
    };
    let left = bound(&mut parts)?;
    let word = parts.optional(Rule::counted);
    let word = word.or_else(|| parts.optional(Rule::weighed));
    let (list, right) = (parts.one(), bound(&mut parts)?);
    let is_set = list.as_rule() == Rule::set;
    let function = match word.map(|word| word.as_str()) {
        Some("#min") => Some(Min),
        Some("#max") => Some(Max),
        Some("#avg") => Some(Average),
        Some("#even") => Some(Even),
        Some("#odd") => Some(Odd),
        _ => (!is_set).then_some(Sum),
    };
    let extras = if is_set {
        Extras::Nothing
    } else {
        Extras::Weights
    };
    let mut elements = elements(list.into_inner(), extras)?;
    if matches!(function, Some(Even | Odd)) {
        if left.is_some() || right.is_some() {
            return Err(Mistake::new(start, "`#even` and `#odd` take no bounds"));
        }
        // Only its weights tell such a multiset from a set.
        for element in elements.iter_mut().filter(|_| !is_set) {
            element.terms.resize(1, Term::Number(1));
        }
    }
    let assigns = left.iter().any(|guard| guard.relation == Relation::Equal);
    if assigns && (!may_assign || function == Some(Average)) {
        return Err(Mistake::new(start, "this aggregate cannot be assigned"));
    }
    Ok(Aggregate {
        left,
        function,
        elements,
        right,
    })
}

fn atoms<'a>(pairs: impl Iterator<Item = Pair<'a>>) -> Result<Vec<Element>, Mistake> {
    let only_atom = |pair: Pair| {
        let start = pair.as_span().start();
        let element = element(pair, Extras::Nothing)?;
        match &element.literal {
            Some(it) if it.sign == Sign::Positive && it.atom().is_some() => Ok(element),
            _ => Err(Mistake::new(start, "only an atom can stand here")),
        }
    };
    pairs.map(only_atom).collect()
}

fn elements<'a>(
    pairs: impl Iterator<Item = Pair<'a>>,
    extras: Extras,
) -> Result<Vec<Element>, Mistake> {
    pairs.map(|pair| element(pair, extras)).collect()
}

fn element(pair: Pair, extras: Extras) -> Result<Element, Mistake> {
    let mut parts = Parts::of(pair);
    let mut element = Element::from(literal(parts.one())?);
    for part in parts {
        let start = part.as_span().start();
        let (position, is_allowed) = match part.as_rule() {
            Rule::colon => continue,
            Rule::weight => (0, matches!(extras, Extras::Weights | Extras::Both)),
            Rule::level => (1, extras >= Extras::Levels),
            _ => {
                element.condition.push(literal(part)?);
                continue;
            }
        };
        if !is_allowed || element.terms.len() > position {
            let message = [
                "a weight cannot stand here; `==` compares, and `=` assigns to a variable",
                "a level cannot stand here",
            ];
            return Err(Mistake::new(start, message[position]));
        }
        element.terms.resize(position, Term::Number(1));
        element.terms.push(term(Parts::of(part).one(), 0)?);
    }
    Ok(element)
}

fn literal(pair: Pair) -> Result<Literal, Mistake> {
    let start = pair.as_span().start();
    let mut parts = Parts::of(pair);
    let (sign, first) = (sign(&mut parts), parts.one());
    let Some(symbol) = parts.next() else {
        let mut pooled = first.clone().into_inner();
        let only = pooled.next().filter(|_| pooled.is_empty());
        return Ok(Literal {
            sign,
            ..Literal::positive(atom(only.unwrap_or(first))?)
        });
    };
    if sign == Sign::Not {
        return Err(Mistake::new(start, "gringo 3 has no `not` before a test"));
    }
    let relation = Relation::from_symbol(symbol.as_str()).unwrap_or(Relation::Equal);
    let (left, right) = (term(first, 0)?, term(parts.one(), 0)?);
    Ok(Literal::comparison(left, relation, right))
}
