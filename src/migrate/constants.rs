//! Constants and arithmetic in the old languages. A constant has its value from its first declaration on; before that it is a symbol.

use rustc_hash::{FxHashMap, FxHashSet};

use super::items;
use super::language::Language;
use crate::source::lparse::relation_named;
use crate::source::{
    BinaryOperator, Function, Relation, Source, StatementKind, Term, UnaryOperator, parse_term,
};

#[derive(Default)]
pub struct Constants {
    shifts_remainders: bool,
    values: FxHashMap<String, Term>,
    declared: FxHashSet<String>,
    /// Every name that has a value anywhere in the program.
    names: FxHashSet<String>,
    /// New names for those that are also used as symbols, since gringo's `#const` holds everywhere.
    renamed: FxHashMap<String, String>,
}

impl Constants {
    /// `given` are the values from the command line, which win.
    pub fn new(source: &Source, given: &[(String, String)]) -> Self {
        let mut constants = Self {
            shifts_remainders: Language::of(source.dialect).shifts_remainders,
            ..Self::default()
        };
        for (name, text) in given {
            let value = parse_term(text).and_then(|term| constants.value(&term));
            constants
                .values
                .extend(value.map(|value| (name.clone(), value)));
        }
        let mut pending: FxHashSet<&str> = source
            .statements()
            .filter_map(|(_, it)| declared_name(&it.kind))
            .collect();
        constants.names = pending
            .iter()
            .map(|&name| name.to_owned())
            .chain(constants.values.keys().cloned())
            .collect();
        pending.retain(|name| !constants.values.contains_key(*name));
        for (file, statement) in source.statements() {
            if pending.is_empty() {
                break;
            }
            let mut used = |word: &str| {
                if pending.contains(word) && !constants.renamed.contains_key(word) {
                    constants.renamed.insert(
                        word.to_owned(),
                        super::fresh::unused_name(source, &format!("{word}_value")),
                    );
                }
            };
            if matches!(statement.kind, StatementKind::Facts(_)) {
                let arguments = source.files[file]
                    .facts(statement)
                    .flat_map(|fact| fact.split(['(', ',', ')']).skip(1));
                arguments.for_each(|argument| used(argument.trim()));
            }
            for term in items::terms(&statement.kind) {
                term.walk(&mut |term| symbol(term).into_iter().for_each(&mut used));
            }
            pending.remove(declared_name(&statement.kind).unwrap_or_default());
        }
        constants
    }

    /// Gives false for a second declaration, which the grounders ignore.
    pub fn declare(&mut self, name: &str, value: &Term) -> bool {
        let value = self.value(value).unwrap_or_else(|| value.clone());
        self.values.entry(name.to_owned()).or_insert(value);
        self.declared.insert(name.to_owned())
    }

    pub fn has_renamed(&self) -> bool {
        !self.renamed.is_empty()
    }

    /// Whether the command line or an earlier declaration has given it one.
    pub fn has_value(&self, name: &str) -> bool {
        self.values.contains_key(name)
    }

    pub fn is_constant(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    /// What the translation calls `name` at this point.
    pub fn spelling<'a>(&'a self, name: &'a str) -> &'a str {
        self.renamed
            .get(name)
            .filter(|_| self.declared.contains(name))
            .map_or(name, String::as_str)
    }

    /// The number, string or symbol that a term stands for, if that is known without grounding.
    pub fn value(&self, term: &Term) -> Option<Term> {
        match term {
            Term::String(_) => Some(term.clone()),
            Term::Function(function) if function.pool.is_empty() => {
                Some(self.values.get(&function.name).unwrap_or(term).clone())
            }
            Term::Function(function) => {
                let arguments = function
                    .arguments()
                    .map(|term| self.value(term))
                    .collect::<Option<_>>()?;
                Some(Term::Function(Function::new(&function.name, arguments)))
            }
            _ => self.number(term).map(Term::Number),
        }
    }

    pub fn number(&self, term: &Term) -> Option<i64> {
        match term {
            Term::Number(number) => Some(*number),
            Term::Function(_) => match self.values.get(symbol(term)?)? {
                Term::Number(number) => Some(*number),
                _ => None,
            },
            Term::Unary(UnaryOperator::Minus, operand) => self.number(operand)?.checked_neg(),
            Term::Unary(UnaryOperator::Absolute, operand) => self.number(operand)?.checked_abs(),
            Term::Unary(UnaryOperator::Complement, operand) => Some(!self.number(operand)?),
            Term::Binary(operator, left, right) => {
                let (left, right) = (self.number(left)?, self.number(right)?);
                let value = apply(*operator, left, right)?;
                let is_shifted =
                    *operator == BinaryOperator::Modulo && value < 0 && self.shifts_remainders;
                value.checked_add(if is_shifted { right } else { 0 })
            }
            Term::Call(call) => self
                .holds(relation_named(&call.name)?, call.arguments())
                .map(i64::from),
            _ => None,
        }
    }

    /// Whether each of the terms stands in this relation to the next.
    pub fn holds<'a>(
        &self,
        relation: Relation,
        terms: impl IntoIterator<Item = &'a Term>,
    ) -> Option<bool> {
        let values: Vec<_> = terms
            .into_iter()
            .map(|term| self.value(term))
            .collect::<Option<_>>()?;
        values.windows(2).try_fold(true, |all, pair| {
            let order = match pair {
                [Term::Number(left), Term::Number(right)] => left.cmp(right),
                // A symbol may yet be given a value with `-c`.
                _ => return None,
            };
            Some(
                all && match relation {
                    Relation::Less => order.is_lt(),
                    Relation::LessEqual => order.is_le(),
                    Relation::Greater => order.is_gt(),
                    Relation::GreaterEqual => order.is_ge(),
                    Relation::Equal => order.is_eq(),
                    Relation::NotEqual => order.is_ne(),
                },
            )
        })
    }
}

fn declared_name(kind: &StatementKind) -> Option<&str> {
    if let StatementKind::Const { name, .. } = kind {
        Some(name)
    } else {
        None
    }
}

/// The name of a term that is one.
pub fn symbol(term: &Term) -> Option<&str> {
    match term {
        Term::Function(function) if function.pool.is_empty() => Some(&function.name),
        _ => None,
    }
}

fn apply(operator: BinaryOperator, left: i64, right: i64) -> Option<i64> {
    match operator {
        BinaryOperator::Interval => None,
        BinaryOperator::Xor => Some(left ^ right),
        BinaryOperator::Or => Some(left | right),
        BinaryOperator::And => Some(left & right),
        BinaryOperator::Plus => left.checked_add(right),
        BinaryOperator::Minus => left.checked_sub(right),
        BinaryOperator::Times => left.checked_mul(right),
        BinaryOperator::Divide => left.checked_div(right),
        BinaryOperator::Modulo => left.checked_rem(right),
        BinaryOperator::Power => left.checked_pow(right.try_into().ok()?),
    }
}
