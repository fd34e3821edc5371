//! Translates terms and literals.

use super::constants::symbol;
use super::scope::Scope;
use super::{Refusal, Translator};
use crate::source::lparse::{ASSIGN, NEGATIVE_WEIGHT, NORM, WEIGHT, relation_named};
use crate::source::{
    Atom, BinaryOperator, Function, Joined, Literal, LiteralKind, Relation, Sign, Term,
    UnaryOperator,
};

fn is_gringo_name(name: &str) -> bool {
    name.trim_start_matches('_')
        .starts_with(|first: char| first.is_ascii_lowercase())
}

pub fn negative(term: Term) -> Term {
    match term {
        Term::Unary(UnaryOperator::Minus, operand) => *operand,
        Term::Number(0) => term,
        term => Term::unary(UnaryOperator::Minus, term),
    }
}

pub fn number(value: i64) -> Term {
    if value < 0 {
        negative(Term::Number(value.saturating_neg()))
    } else {
        Term::Number(value)
    }
}

impl Translator<'_> {
    /// A chain of comparisons gives several literals, which gringo 5.4 needs.
    pub(super) fn literals(
        &mut self,
        literal: &Literal,
        scope: &mut Scope,
    ) -> Result<Vec<Literal>, Refusal> {
        match &literal.kind {
            LiteralKind::Comparison(left, guards)
                if guards.len() > 1 && literal.sign == Sign::Positive =>
            {
                let sides: Vec<_> = [left]
                    .into_iter()
                    .chain(guards.iter().map(|guard| &guard.term))
                    .collect();
                let link =
                    |pair: &[&Term]| self.comparison(pair[0], guards[0].relation, pair[1], scope);
                sides.windows(2).map(link).collect()
            }
            _ => Ok(vec![self.literal(literal, scope)?]),
        }
    }

    pub(super) fn literal(
        &mut self,
        literal: &Literal,
        scope: &mut Scope,
    ) -> Result<Literal, Refusal> {
        let is_negative = literal.sign == Sign::Not;
        match &literal.kind {
            LiteralKind::Atom(atom) => Ok(Literal {
                sign: literal.sign,
                kind: LiteralKind::Atom(self.atom(atom, scope)?),
            }),
            LiteralKind::Comparison(left, guards) if guards.len() == 1 => {
                let relation = if is_negative {
                    guards[0].relation.negated()
                } else {
                    guards[0].relation
                };
                self.comparison(left, relation, &guards[0].term, scope)
            }
            LiteralKind::Comparison(_, guards) => {
                let truth = self.truth(guards[0].relation, &literal.terms(), scope)?;
                Ok(Literal::comparison(
                    truth,
                    Relation::Equal,
                    Term::Number((!is_negative).into()),
                ))
            }
            _ => Ok(literal.clone()),
        }
    }

    fn comparison(
        &mut self,
        left: &Term,
        relation: Relation,
        right: &Term,
        scope: &mut Scope,
    ) -> Result<Literal, Refusal> {
        if !matches!(relation, Relation::Equal | Relation::NotEqual) {
            self.check_order(left, right)?;
        } else if let (Term::Binary(BinaryOperator::Modulo, dividend, divisor), Term::Number(0)) =
            (left, right)
        {
            // The languages agree on when a remainder is zero.
            let rest = Term::binary(
                BinaryOperator::Modulo,
                self.operand(dividend, scope)?,
                self.operand(divisor, scope)?,
            );
            return Ok(Literal::comparison(rest, relation, Term::Number(0)));
        }
        Ok(Literal::comparison(
            self.term(left, scope)?,
            relation,
            self.term(right, scope)?,
        ))
    }

    /// lparse's ranges become variables.
    fn atom(&mut self, atom: &Atom, scope: &mut Scope) -> Result<Atom, Refusal> {
        let mut atom = self.head_atom(atom, scope)?;
        for term in atom.function.arguments_mut() {
            if !self.language.has_gringos_ranges
                && matches!(
                    term,
                    Term::Binary(BinaryOperator::Interval, ..) | Term::Pool(_)
                )
            {
                let variable = self.variable();
                scope.compare(
                    variable.clone(),
                    Relation::Equal,
                    std::mem::replace(term, variable.clone()),
                );
                scope.ranges.push(variable);
            }
        }
        Ok(atom)
    }

    /// Ranges and pools stay: in the head of a normal rule they mean the same in all languages.
    pub(super) fn head_atom(&mut self, atom: &Atom, scope: &mut Scope) -> Result<Atom, Refusal> {
        let name = self.predicate_name(&atom.function.name)?;
        let pool = self.lists(&atom.function, scope)?;
        Ok(Atom {
            negated: atom.negated,
            function: Function { name, pool },
        })
    }

    pub(super) fn predicate_name(&self, name: &str) -> Result<String, Refusal> {
        if name.starts_with('"') {
            return Err(format!(
                "gringo has no predicates with quoted names such as {name}"
            ));
        }
        // The others start with `_`, so they are never shown.
        Ok(if is_gringo_name(name) {
            name.to_owned()
        } else {
            format!("{}hidden{name}", self.helper_prefix)
        })
    }

    fn lists(&mut self, function: &Function, scope: &mut Scope) -> Result<Vec<Vec<Term>>, Refusal> {
        function
            .pool
            .iter()
            .map(|list| self.terms(list, scope))
            .collect()
    }

    fn terms(&mut self, terms: &[Term], scope: &mut Scope) -> Result<Vec<Term>, Refusal> {
        terms.iter().map(|term| self.term(term, scope)).collect()
    }

    pub(super) fn term(&mut self, term: &Term, scope: &mut Scope) -> Result<Term, Refusal> {
        Ok(match term {
            Term::Tuple(terms) => Term::Tuple(self.terms(terms, scope)?),
            Term::Pool(terms) => Term::Pool(self.terms(terms, scope)?),
            Term::String(text) if !self.language.has_escapes => {
                Term::String(text.replace('\\', "\\\\"))
            }
            Term::Function(function) => self.function(function, scope)?,
            Term::Call(call) => match self.constants.number(term) {
                Some(value) => number(value),
                None => self.call(call, scope)?,
            },
            Term::Unary(operator, operand) => Term::unary(*operator, self.operand(operand, scope)?),
            Term::Binary(BinaryOperator::Interval, first, last)
                if !self.language.has_gringos_ranges =>
            {
                self.range(first, last, scope)?
            }
            Term::Binary(BinaryOperator::Modulo, dividend, divisor)
                if self.language.shifts_remainders =>
            {
                self.modulo(term, dividend, divisor, scope)?
            }
            Term::Binary(operator, left, right) => Term::binary(
                *operator,
                self.operand(left, scope)?,
                self.operand(right, scope)?,
            ),
            _ => term.clone(),
        })
    }

    /// A term that must be a number. gringo would go on without a word, or with a wrong result, where the old grounders stop.
    pub(super) fn operand(&mut self, term: &Term, scope: &mut Scope) -> Result<Term, Refusal> {
        if let Some(name) =
            symbol(term).filter(|_| self.is_complete && self.constants.number(term).is_none())
        {
            return Err(undefined(name));
        }
        self.term(term, scope)
    }

    fn function(&mut self, function: &Function, scope: &mut Scope) -> Result<Term, Refusal> {
        let written = function.name.as_str();
        let name = written.trim_start_matches('-');
        let is_negated = name != written;
        let is_constant = function.pool.is_empty();
        if is_gringo_name(name) && !(is_negated && is_constant && self.constants.is_constant(name))
        {
            let name = if is_constant {
                self.constants.spelling(name)
            } else {
                name
            }
            .to_owned();
            let pool = self.lists(function, scope)?;
            let term = Term::Function(Function { name, pool });
            return Ok(if is_negated { negative(term) } else { term });
        }
        if !is_constant || self.constants.is_constant(written) {
            return Err(format!(
                "gringo has no constants or functions with names such as `{written}`; please rename it"
            ));
        }
        self.warn(format!("`{written}` is a symbol for lparse, but cannot be one for gringo; it becomes the string \"{written}\""));
        Ok(Term::String(written.to_owned()))
    }

    /// lparse turns a range round if it runs backwards.
    fn range(&mut self, first: &Term, last: &Term, scope: &mut Scope) -> Result<Term, Refusal> {
        let (from, to) = (self.operand(first, scope)?, self.operand(last, scope)?);
        let interval = |from: &Term, to: &Term| {
            Term::binary(BinaryOperator::Interval, from.clone(), to.clone())
        };
        Ok(
            match (self.constants.number(first), self.constants.number(last)) {
                (Some(first), Some(last)) if first > last => interval(&to, &from),
                _ if from.variables().is_empty() && to.variables().is_empty() => {
                    interval(&from, &to)
                }
                _ => Term::Pool(vec![interval(&from, &to), interval(&to, &from)]),
            },
        )
    }

    /// lparse adds the divisor to a negative remainder.
    fn modulo(
        &mut self,
        whole: &Term,
        dividend: &Term,
        divisor: &Term,
        scope: &mut Scope,
    ) -> Result<Term, Refusal> {
        use BinaryOperator::{Divide, Minus, Modulo, Plus, Times};
        let (left, right) = (
            self.operand(dividend, scope)?,
            self.operand(divisor, scope)?,
        );
        if self.is_nonnegative(dividend) {
            return Ok(Term::binary(Modulo, left, right));
        }
        if right.children().is_empty()
            && self
                .constants
                .number(divisor)
                .is_some_and(|value| value > 0)
        {
            let shifted = Term::binary(
                Plus,
                Term::binary(Modulo, left, right.clone()),
                right.clone(),
            );
            return Ok(Term::binary(Modulo, shifted, right));
        }
        if let Some(value) = self.constants.number(whole) {
            return Ok(number(value));
        }
        let divisor = self.named(right, scope);
        let rest = self.named(Term::binary(Modulo, left, divisor.clone()), scope);
        let size = Term::unary(UnaryOperator::Absolute, rest.clone());
        // (|R|-R) / (|R|+1) is 1 for a negative R, and 0 for any other.
        let is_negative = Term::binary(
            Divide,
            Term::binary(Minus, size.clone(), rest.clone()),
            Term::binary(Plus, size, Term::Number(1)),
        );
        Ok(Term::binary(
            Plus,
            rest,
            Term::binary(Times, divisor, is_negative),
        ))
    }

    pub(super) fn is_nonnegative(&self, term: &Term) -> bool {
        matches!(term, Term::Unary(UnaryOperator::Absolute, _))
            || self.constants.number(term).is_some_and(|value| value >= 0)
    }

    /// A short term for one that is needed several times, so that nesting does not multiply it.
    pub(super) fn named(&mut self, term: Term, scope: &mut Scope) -> Term {
        if term.children().is_empty() {
            term
        } else {
            self.alias(term, scope)
        }
    }

    pub(super) fn alias(&mut self, term: Term, scope: &mut Scope) -> Term {
        let variable = self.variable();
        scope.compare(variable.clone(), Relation::Equal, term);
        variable
    }

    fn call(&mut self, call: &Function, scope: &mut Scope) -> Result<Term, Refusal> {
        let arguments: Vec<_> = call.arguments().collect();
        if let Some(relation) = relation_named(&call.name) {
            return self.truth(relation, &arguments, scope);
        }
        match (call.name.as_str(), &arguments[..]) {
            (NORM, [Term::Function(atom)]) => self.norm(atom, scope),
            (name @ (WEIGHT | NEGATIVE_WEIGHT), [Term::Function(atom)]) => {
                let sign = if name == WEIGHT {
                    Sign::Positive
                } else {
                    Sign::Not
                };
                Ok(self.declared_weight(sign, &as_atom(atom), scope)?.term)
            }
            (NORM | WEIGHT | NEGATIVE_WEIGHT, _) => {
                Err(format!("the argument of `{}` must be an atom", call.name))
            }
            (ASSIGN, _) => Err(
                "an assignment inside a term has no translation to gringo's language".to_owned(),
            ),
            (name, _) => Err(super::c_function(name)),
        }
    }

    /// 1 if the chain of comparisons holds, and else 0. Pairs compare by their first part, so `(T,X) < (1,Y)` says
    /// that `T = 1` implies `X < Y`.
    fn truth(
        &mut self,
        relation: Relation,
        sides: &[&Term],
        scope: &mut Scope,
    ) -> Result<Term, Refusal> {
        let mut values = Vec::new();
        for side in sides {
            let value = self.term(side, scope)?;
            values.push(self.named(value, scope));
        }
        let mut product = None;
        for (pair, written) in values.windows(2).zip(sides.windows(2)) {
            let truth = self.variable();
            scope.compare(
                truth.clone(),
                Relation::Equal,
                Term::binary(BinaryOperator::Interval, Term::Number(0), Term::Number(1)),
            );
            let mut implies = |left: &Term, relation, value, right: &Term| {
                scope.compare(
                    Term::Tuple(vec![truth.clone(), left.clone()]),
                    relation,
                    Term::Tuple(vec![Term::Number(value), right.clone()]),
                );
            };
            match (relation, &pair[0], &pair[1]) {
                (Relation::Equal, left, right) => {
                    implies(left, Relation::LessEqual, 1, right);
                    implies(right, Relation::LessEqual, 1, left);
                    implies(left, Relation::NotEqual, 0, right);
                }
                (Relation::NotEqual, left, right) => {
                    implies(left, Relation::GreaterEqual, 0, right);
                    implies(right, Relation::GreaterEqual, 0, left);
                    implies(left, Relation::NotEqual, 1, right);
                }
                (Relation::Less | Relation::LessEqual, left, right) | (_, right, left) => {
                    self.check_order(written[0], written[1])?;
                    let is_strict = matches!(relation, Relation::Less | Relation::Greater);
                    let relation = if is_strict {
                        Relation::Less
                    } else {
                        Relation::LessEqual
                    };
                    implies(left, relation, 1, right);
                    implies(left, relation.negated(), 0, right);
                }
            }
            product = Some(match product {
                Some(earlier) => {
                    self.named(Term::binary(BinaryOperator::Times, earlier, truth), scope)
                }
                None => truth,
            });
        }
        Ok(product.unwrap_or(Term::Number(1)))
    }

    fn norm(&mut self, function: &Function, scope: &mut Scope) -> Result<Term, Refusal> {
        let columns: Vec<_> = (1..=function.arguments().count())
            .map(|index| Term::Variable(format!("X{index}")))
            .collect();
        let atom = as_atom(&Function::new(&function.name, columns.clone()));
        self.check_closed(&Literal::positive(atom.clone()))?;
        let (atom, helper, size) = (
            self.head_atom(&atom, scope)?,
            self.helper("size"),
            self.variable(),
        );
        self.helpers.push(format!(
            "{helper}(N) :- N = #count {{ {} : {atom} }}.",
            Joined(&columns, ",")
        ));
        scope.require(&Literal::positive(Atom::new(helper, vec![size.clone()])));
        Ok(size)
    }
}

pub fn undefined(name: &str) -> Refusal {
    format!(
        "`{name}` must be a number here; give it one with `-c {name}=...`, or with `#const` before this line"
    )
}

pub fn as_atom(function: &Function) -> Atom {
    let name = function.name.trim_start_matches('-').to_owned();
    Atom {
        negated: name != function.name,
        function: Function {
            name,
            pool: function.pool.clone(),
        },
    }
}
