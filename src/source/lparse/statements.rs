//! Builds literals, rules and declarations.

use super::grammar::{Pair, Parts, Rule};
use super::terms::{ASSIGN, NOT, Symbols, check_argument, check_value, relation_named};
use crate::source::error::Mistake;
use crate::source::scan::one_line;
use crate::source::{
    self, Aggregate, AggregateFunction, Atom, BinaryOperator, BodyLiteral, Conditional,
    Declaration, Dialect, Element, Function, Guard, Head, Keyword, Literal, LiteralKind, Relation,
    Sign, Signature, Statement, StatementKind, Term,
};

/// `start` is the offset in the file of the text that was matched.
pub(super) fn statement(
    pair: Pair,
    start: usize,
    symbols: &mut Symbols,
) -> Result<Statement, Mistake> {
    let end = start + pair.as_span().end();
    let neck = pair
        .clone()
        .into_inner()
        .find(|part| part.as_rule() == Rule::neck);
    Ok(Statement {
        span: start..end,
        neck: neck.map(|neck| start + neck.as_span().end()),
        stop: end - usize::from(pair.as_rule() != Rule::option),
        name: None,
        kind: symbols.kind(pair)?,
    })
}

fn literal(term: Term) -> Result<Literal, &'static str> {
    let (sign, mut term) = match term {
        Term::Call(mut not) if not.name == NOT => (Sign::Not, not.pool[0].swap_remove(0)),
        term => (Sign::Positive, term),
    };
    if let Term::String(text) = &term {
        term = Term::constant(format!("\"{text}\""));
    }
    if let Term::Function(mut function) = term {
        function.arguments_mut().try_for_each(check_argument)?;
        let negated = function.name.starts_with('-');
        function.name.drain(..usize::from(negated));
        return Ok(Literal {
            sign,
            kind: LiteralKind::Atom(Atom { negated, function }),
        });
    }
    check_value(&mut term)?;
    let relation = |call: &Function| {
        relation_named(if call.name == ASSIGN {
            "eq"
        } else {
            &call.name
        })
    };
    let (relation, sides) = match term {
        Term::Variable(_) | Term::Number(_) => {
            return Err("syntax error: this term is neither an atom nor a test");
        }
        Term::Call(call) => match relation(&call) {
            Some(relation) => (relation, call.pool.concat()),
            None => (Relation::NotEqual, vec![Term::Call(call), Term::Number(0)]),
        },
        term => (Relation::NotEqual, vec![term, Term::Number(0)]),
    };
    let mut sides = sides.into_iter();
    let kind = match sides.next() {
        Some(left) if sides.len() > 0 => {
            LiteralKind::Comparison(left, sides.map(|term| Guard { relation, term }).collect())
        }
        _ => LiteralKind::Boolean(true),
    };
    Ok(Literal { sign, kind })
}

/// Parts `p(X) = W` into the literal and its weight.
fn split_weight(term: Term) -> (Term, Option<Term>) {
    match term {
        Term::Call(mut assign)
            if assign.name == ASSIGN && !matches!(assign.pool[0][0], Term::Variable(_)) =>
        {
            let weight = assign.pool[0].pop();
            (assign.pool[0].swap_remove(0), weight)
        }
        term => (term, None),
    }
}

fn element(mut terms: Vec<Term>) -> Result<Element, &'static str> {
    let (last, mut weight) =
        split_weight(terms.pop().expect("the grammar gives an element a term"));
    weight.iter_mut().try_for_each(check_value)?;
    let mut condition: Vec<_> = terms
        .into_iter()
        .chain([last])
        .map(literal)
        .collect::<Result<_, _>>()?;
    let first = condition.remove(0);
    if weight.is_some() && condition.last().unwrap_or(&first).atom().is_none() {
        return Err(
            "only a variable can be assigned to, and a weight must follow an atom; `==` compares",
        );
    }
    match first.atom() {
        _ if condition.is_empty() => {}
        None => return Err("only an atom can have conditions"),
        Some(atom) if atom.function.pool.len() > 1 => {
            return Err("an atom with conditions cannot have a pool of arguments");
        }
        Some(_)
            if condition
                .iter()
                .any(|literal| literal.sign == Sign::Not && literal.atom().is_some()) =>
        {
            return Err("a condition cannot be negative in lparse's language");
        }
        Some(_) => {}
    }
    Ok(Element {
        terms: weight.into_iter().collect(),
        literal: Some(first),
        condition,
    })
}

fn disjuncts(term: Term) -> Vec<Term> {
    match term {
        Term::Binary(BinaryOperator::Or, left, right) => {
            let mut all = disjuncts(*left);
            all.push(*right);
            all
        }
        term => vec![term],
    }
}

fn only_atoms(elements: &[Element], in_head: bool) -> Result<(), &'static str> {
    let mut literals = elements.iter().flat_map(|element| &element.literal);
    match literals
        .find(|literal| literal.atom().is_none() || (in_head && literal.sign == Sign::Not))
    {
        Some(_) if in_head => Err("a head can only have atoms"),
        Some(_) => Err("a test cannot stand here"),
        None => Ok(()),
    }
}

/// Places a message at the start of `pair`.
fn at(pair: &Pair) -> impl Fn(&str) -> Mistake + use<> {
    let offset = pair.as_span().start();
    move |message| Mistake::new(offset, message)
}

impl Symbols {
    fn kind(&mut self, pair: Pair) -> Result<StatementKind, Mistake> {
        let (matched, text, here) = (pair.as_rule(), pair.as_str(), at(&pair));
        let mut parts = Parts::of(pair);
        let declaration = match matched {
            Rule::rule => return self.rule(parts).map(StatementKind::Rule),
            Rule::option => Declaration::Option(
                text["#option".len()..]
                    .trim()
                    .trim_end_matches('.')
                    .to_owned(),
            ),
            Rule::constant => {
                parts.optional(Rule::define);
                let (name, value) = (parts.one().as_str().to_owned(), self.value(parts.one())?);
                if !value.variables().is_empty() {
                    return Err(here("the value of a constant cannot have variables"));
                }
                return Ok(StatementKind::Const {
                    name,
                    value,
                    overrides: false,
                });
            }
            Rule::predicate => {
                let keyword = parts
                    .optional(Rule::hide)
                    .map_or(Keyword::Show, |_| Keyword::Hide);
                let (written, arity) = (parts.one().as_str(), parts.one().as_str());
                let name = written.trim_start_matches('-');
                let signature = Signature {
                    negated: name != written,
                    name: name.to_owned(),
                    arity: arity
                        .parse::<u8>()
                        .map_err(|_| here("this arity is too large"))?
                        .into(),
                };
                Declaration::Predicate(keyword, signature)
            }
            Rule::c_function => {
                parts.optional(Rule::declare);
                let name = parts.one().as_str().to_owned();
                self.functions.insert(name.clone());
                Declaration::Function(name)
            }
            _ => {
                let word = parts
                    .one()
                    .as_str()
                    .trim_start_matches('#')
                    .to_ascii_lowercase();
                // The number of answer sets to compute is for the solver's command line to say.
                parts.optional(Rule::term);
                let brackets = parts.optional(Rule::brackets);
                let keyword = keyword(&word, brackets.is_some());
                let elements = self.elements(
                    brackets
                        .or(parts.optional(Rule::braces))
                        .map_or(parts, Parts::of),
                )?;
                only_atoms(&elements, false).map_err(&here)?;
                if keyword == Keyword::Weight
                    && elements
                        .iter()
                        .any(|it| it.terms.is_empty() || !it.condition.is_empty())
                {
                    return Err(here(
                        "a weight declaration has the form `weight p(X) = 2.`, without conditions",
                    ));
                }
                Declaration::List(keyword, elements)
            }
        };
        Ok(StatementKind::Declaration(declaration))
    }

    fn rule(&self, parts: Parts) -> Result<source::Rule, Mistake> {
        let mut rule = source::Rule {
            head: Head::Disjunction(Vec::new()),
            body: Vec::new(),
        };
        for part in parts {
            match part.as_rule() {
                Rule::neck | Rule::stop => {}
                Rule::body => rule.body = self.body(part)?,
                _ => rule.head = self.head(part)?,
            }
        }
        Ok(rule)
    }

    fn head(&self, pair: Pair) -> Result<Head, Mistake> {
        let here = at(&pair);
        let elements = match pair.as_rule() {
            Rule::ordered => return Ok(Head::Verbatim(one_line(pair.as_str(), Dialect::Lparse))),
            Rule::aggregate => {
                let aggregate = self.aggregate(pair)?;
                only_atoms(&aggregate.elements, true).map_err(here)?;
                return Ok(Head::Aggregate(aggregate));
            }
            Rule::bars => self.elements(Parts::of(pair))?,
            _ => disjuncts(self.term(pair, 0)?)
                .into_iter()
                .map(|term| literal(term).map(Element::from))
                .collect::<Result<_, _>>()
                .map_err(&here)?,
        };
        only_atoms(&elements, true).map_err(here)?;
        Ok(Head::Disjunction(
            elements.into_iter().map(Conditional::from).collect(),
        ))
    }

    fn body(&self, pair: Pair) -> Result<Vec<BodyLiteral>, Mistake> {
        let mut body = Vec::new();
        for part in pair.into_inner() {
            let here = at(&part);
            if part.as_rule() == Rule::element {
                body.push(Conditional::from(self.element(part)?).into());
                continue;
            }
            let aggregate = self.aggregate(part)?;
            if !matches!(body.last(), None | Some(BodyLiteral::Aggregate(..))) {
                return Err(here(
                    "in lparse's language, aggregates come before all other literals of a body",
                ));
            }
            if aggregate.left.is_none() && aggregate.right.is_none() {
                return Err(here("an aggregate in a body needs a bound"));
            }
            body.push(BodyLiteral::Aggregate(Sign::Positive, aggregate));
        }
        Ok(body)
    }

    fn aggregate(&self, pair: Pair) -> Result<Aggregate, Mistake> {
        let mut parts = Parts::of(pair);
        let bound = |parts: &mut Parts| {
            let term = parts
                .optional(Rule::term)
                .map(|term| self.value(term))
                .transpose()?;
            Ok(term.map(|term| Guard {
                relation: Relation::LessEqual,
                term,
            }))
        };
        let left = bound(&mut parts)?;
        let list = parts.one();
        let here = at(&list);
        let function = (list.as_rule() == Rule::brackets).then_some(AggregateFunction::Sum);
        let elements = self.elements(Parts::of(list))?;
        if elements.is_empty() {
            return Err(here("an aggregate needs an element in lparse's language"));
        }
        Ok(Aggregate {
            left,
            function,
            elements,
            right: bound(&mut parts)?,
        })
    }

    fn elements(&self, parts: Parts) -> Result<Vec<Element>, Mistake> {
        parts
            .filter(|part| part.as_rule() == Rule::element)
            .map(|part| self.element(part))
            .collect()
    }

    fn element(&self, pair: Pair) -> Result<Element, Mistake> {
        let here = at(&pair);
        let terms = pair.into_inner().step_by(2).map(|term| self.term(term, 0));
        element(terms.collect::<Result<_, _>>()?).map_err(here)
    }

    fn value(&self, pair: Pair) -> Result<Term, Mistake> {
        let here = at(&pair);
        let mut term = self.term(pair, 0)?;
        check_value(&mut term).map_err(here)?;
        Ok(term)
    }
}

fn keyword(word: &str, weighted: bool) -> Keyword {
    match word {
        "hide" => Keyword::Hide,
        "show" => Keyword::Show,
        "weight" => Keyword::Weight,
        "external" => Keyword::External,
        "domain" => Keyword::Domain,
        "nondomain" => Keyword::Nondomain,
        "compute" => Keyword::Compute,
        "minimize" | "maximize" => Keyword::Optimize {
            maximize: word == "maximize",
            weighted,
        },
        _ => Keyword::Ignored,
    }
}
