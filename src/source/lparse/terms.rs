//! Builds terms. `depth` bounds the height of the tree above the term in hand.

use rustc_hash::FxHashSet;

use super::grammar::{Pair, Parts, Rule};
use crate::source::error::Mistake;
use crate::source::parts::by_precedence;
use crate::source::scan::too_deep;
use crate::source::{BinaryOperator, Function, MAX_DEPTH, Relation, Term, UnaryOperator};

/// `X = 1`. Until a literal is built, also `p = 1`.
pub const ASSIGN: &str = "assign";
/// `not f(X)`, until a literal is built.
pub const NOT: &str = "not";
/// `||p(X)||`, the number of facts of a predicate.
pub const NORM: &str = "norm";
pub const WEIGHT: &str = "weight";
/// `weight(not p(X))`
pub const NEGATIVE_WEIGHT: &str = "weight not";

/// lparse keeps the bit of this number for its symbolic constants.
const NUMBER_LIMIT: i64 = 1 << 30;

pub fn relation_named(name: &str) -> Option<Relation> {
    Some(match name {
        "eq" => Relation::Equal,
        "neq" => Relation::NotEqual,
        "lt" => Relation::Less,
        "le" => Relation::LessEqual,
        "gt" => Relation::Greater,
        "ge" => Relation::GreaterEqual,
        _ => return None,
    })
}

fn operator_named(name: &str) -> Option<BinaryOperator> {
    Some(match name {
        "plus" => BinaryOperator::Plus,
        "minus" => BinaryOperator::Minus,
        "times" => BinaryOperator::Times,
        "div" => BinaryOperator::Divide,
        "mod" => BinaryOperator::Modulo,
        "exp" => BinaryOperator::Power,
        "and" => BinaryOperator::And,
        "or" => BinaryOperator::Or,
        "xor" => BinaryOperator::Xor,
        _ => return None,
    })
}

pub fn is_built_in(name: &str) -> bool {
    matches!(name, "abs" | ASSIGN | NORM)
        || relation_named(name).is_some()
        || operator_named(name).is_some()
}

/// The function that an infix symbol stands for, and its precedence.
fn infix(symbol: &str) -> (&'static str, u8) {
    match symbol {
        ".." => ("..", 0),
        "=" => (ASSIGN, 1),
        "&" => ("and", 2),
        "|" => ("or", 2),
        "^" => ("xor", 2),
        "==" => ("eq", 3),
        "!=" => ("neq", 3),
        "<" => ("lt", 3),
        "<=" => ("le", 3),
        ">" => ("gt", 3),
        ">=" => ("ge", 3),
        "+" => ("plus", 4),
        "-" => ("minus", 4),
        "*" => ("times", 5),
        "/" => ("div", 5),
        _ => ("mod", 5),
    }
}

fn call(name: &str, arguments: Vec<Term>) -> Term {
    Term::Call(Function::new(name, arguments))
}

fn is_compound(term: &Term) -> bool {
    matches!(term, Term::Function(function) if !function.pool.is_empty())
}

const COMPOUND_OPERAND: &str = "an atom or a compound term cannot be an operand";

/// A term, and whether it is a comparison that a further one continues, as in `1 < X < 3`.
type Operand = Result<(Term, bool), &'static str>;

fn join((name, _): (&'static str, u8), left: Operand, right: Operand) -> Operand {
    let ((left, is_chain), (right, _)) = (left?, right?);
    if relation_named(name).is_none() {
        let operator = if name == ".." {
            Some(BinaryOperator::Interval)
        } else {
            operator_named(name)
        };
        let joined = match operator {
            Some(operator) => Term::binary(operator, left, right),
            None => call(name, vec![left, right]),
        };
        return Ok((joined, false));
    }
    match left {
        _ if is_compound(&left) || is_compound(&right) => Err(COMPOUND_OPERAND),
        Term::Call(mut chain) if is_chain && chain.name == name => {
            chain.pool[0].push(right);
            Ok((Term::Call(chain), true))
        }
        _ if is_chain => Err("different comparisons cannot be chained"),
        _ => Ok((call(name, vec![left, right]), true)),
    }
}

/// The functions that have been declared so far. A declaration holds for all later files.
#[derive(Default)]
pub struct Symbols {
    pub(super) functions: FxHashSet<String>,
}

impl Symbols {
    pub fn has_functions(&self) -> bool {
        !self.functions.is_empty()
    }

    pub(super) fn term(&self, pair: Pair, depth: usize) -> Result<Term, Mistake> {
        let start = pair.as_span().start();
        let mut parts = pair.into_inner();
        let depth = depth + 1 + parts.len() / 2;
        let mut operand = || {
            let factor = parts.next().expect("the grammar puts an operand here");
            let term = self.factor(factor, depth)?;
            Ok((
                Ok((term, false)),
                parts.next().map(|symbol| infix(symbol.as_str())),
            ))
        };
        let (first, mut operator) = operand()?;
        let mut rest = Vec::new();
        while let Some(before) = operator {
            let (term, after) = operand()?;
            rest.push((before, term));
            operator = after;
        }
        let joined = by_precedence(first, rest, |(_, precedence)| (precedence, false), join);
        joined
            .map(|(term, _)| term)
            .map_err(|message| Mistake::new(start, message))
    }

    /// A power groups to the right, and binds more tightly than a sign.
    fn factor(&self, pair: Pair, depth: usize) -> Result<Term, Mistake> {
        let start = pair.as_span().start();
        let parts = pair.into_inner();
        let depth = depth + parts.len() - 1;
        if depth > MAX_DEPTH {
            return Err(too_deep(start));
        }
        let mut built = None;
        for part in parts.rev() {
            built = Some(match (part.as_rule(), built) {
                (Rule::prefix, Some(term)) if part.as_str() == "-" => {
                    Term::unary(UnaryOperator::Minus, term)
                }
                (Rule::prefix, Some(term)) => Term::unary(UnaryOperator::Complement, term),
                (_, Some(exponent)) => {
                    Term::binary(BinaryOperator::Power, self.primary(part, depth)?, exponent)
                }
                (_, None) => self.primary(part, depth)?,
            });
        }
        Ok(built.expect("the grammar ends a factor with a primary"))
    }

    fn primary(&self, pair: Pair, depth: usize) -> Result<Term, Mistake> {
        let (start, text) = (pair.as_span().start(), pair.as_str());
        Ok(match pair.as_rule() {
            Rule::function => self.function(pair, depth)?,
            Rule::variable => Term::Variable(text.to_owned()),
            Rule::number => {
                let number = text.parse().ok().filter(|&number| number < NUMBER_LIMIT);
                Term::Number(
                    number.ok_or_else(|| {
                        Mistake::new(start, "lparse's numbers must be below 2^30")
                    })?,
                )
            }
            Rule::norm => call(NORM, vec![self.function(Parts::of(pair).one(), depth + 1)?]),
            Rule::absolute => {
                let mut parts = Parts::of(pair);
                parts.optional(Rule::bar);
                Term::unary(UnaryOperator::Absolute, self.term(parts.one(), depth)?)
            }
            _ => self.term(pair, depth)?,
        })
    }

    fn function(&self, pair: Pair, depth: usize) -> Result<Term, Mistake> {
        let start = pair.as_span().start();
        let mut parts = Parts::of(pair);
        let negated = parts.optional(Rule::not).is_some();
        let word = parts.one();
        let name = if word.as_rule() == Rule::weight {
            WEIGHT
        } else {
            word.as_str()
        };
        let is_call = name == WEIGHT || is_built_in(name) || self.functions.contains(name);
        let list = |list: Pair| {
            let terms = list.into_inner();
            let folded = if operator_named(name).is_some() {
                terms.len()
            } else {
                0
            };
            terms.map(|term| self.term(term, depth + folded)).collect()
        };
        let pool: Vec<Vec<Term>> = parts.map(list).collect::<Result<_, _>>()?;
        let term = if is_call {
            applied(name, pool).ok_or_else(|| {
                Mistake::new(start, format!("`{name}` is a function in lparse's language, and these are not its arguments"))
            })?
        } else if pool.is_empty() && name.starts_with('"') {
            Term::String(name[1..name.len() - 1].to_owned())
        } else {
            Term::Function(Function {
                name: name.to_owned(),
                pool,
            })
        };
        Ok(if negated { call(NOT, vec![term]) } else { term })
    }
}

fn applied(name: &str, pool: Vec<Vec<Term>>) -> Option<Term> {
    let [mut arguments] = <[_; 1]>::try_from(pool).ok()?;
    match (name, &mut arguments[..]) {
        ("abs", _) => Some(Term::unary(
            UnaryOperator::Absolute,
            arguments.swap_remove(0),
        )),
        (WEIGHT, [Term::Call(not)]) if not.name == NOT => {
            Some(call(NEGATIVE_WEIGHT, not.pool.pop()?))
        }
        ("exp" | ASSIGN, [_] | [_, _, _, ..]) | (WEIGHT, [_, _, ..]) => None,
        _ => match operator_named(name) {
            Some(operator) => arguments
                .into_iter()
                .reduce(|left, right| Term::binary(operator, left, right)),
            None => Some(call(name, arguments)),
        },
    }
}

/// Refuses what the grammar lets through but lparse does not take as a value.
pub fn check_value(term: &mut Term) -> Result<(), &'static str> {
    match term {
        Term::Binary(BinaryOperator::Interval, ..) => {
            return Err("a range can only be an argument of an atom");
        }
        Term::Function(function) if function.pool.len() > 1 => {
            return Err("only an atom can have a pool of arguments");
        }
        Term::Call(not) if not.name == NOT => {
            // lparse heeds `not` before a function only in a literal.
            *term = not.pool[0].swap_remove(0);
            if matches!(term, Term::Function(_) | Term::String(_)) {
                return Err("syntax error: `not` stands inside a term");
            }
            return check_value(term);
        }
        Term::Call(assign)
            if assign.name == ASSIGN && !matches!(assign.pool[0][0], Term::Variable(_)) =>
        {
            return Err("only a variable can be assigned to; `==` compares");
        }
        Term::Unary(..) | Term::Binary(..) if term.children().into_iter().any(is_compound) => {
            return Err(COMPOUND_OPERAND);
        }
        _ => {}
    }
    term.children_mut().into_iter().try_for_each(check_value)
}

/// An argument of an atom: a value or a range.
pub fn check_argument(term: &mut Term) -> Result<(), &'static str> {
    let Term::Binary(BinaryOperator::Interval, low, high) = term else {
        return check_value(term);
    };
    for end in [low, high] {
        check_value(end)?;
        if !end.free_variables().is_empty() {
            return Err("the ends of a range must be constant in lparse's language");
        }
    }
    Ok(())
}

impl Term {
    /// The variables that need a value. Those in a norm only count the predicate's arguments.
    pub fn free_variables(&self) -> Vec<&str> {
        match self {
            Self::Variable(name) => vec![name],
            Self::Call(call) if call.name == NORM => Vec::new(),
            _ => self
                .children()
                .into_iter()
                .flat_map(Self::free_variables)
                .collect(),
        }
    }
}
