//! Terms and atoms. No term is nested deeper than [`MAX_DEPTH`], so code may recurse over them.

use std::fmt;

use crate::program::Arguments;

/// The deepest nesting of brackets and operators in a rule. Plain facts may nest without limit.
pub const MAX_DEPTH: usize = 1000;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Term {
    Number(i64),
    /// The text between the quotes, with escapes as written.
    String(String),
    Variable(String),
    Anonymous,
    Infimum,
    Supremum,
    /// A constant or a compound term.
    Function(Function),
    /// A computed function: gringo's `@f(X)`, or one of lparse's built-in and declared functions.
    Call(Function),
    Tuple(Vec<Term>),
    /// `(a;b)`. A pool of argument lists, `f(a;b)`, is part of its [`Function`].
    Pool(Vec<Term>),
    Unary(UnaryOperator, Box<Term>),
    Binary(BinaryOperator, Box<Term>, Box<Term>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Function {
    pub name: String,
    /// The argument lists: none for `f`, one for `f(a,b)`, two for `f(a,b;c)`.
    pub pool: Vec<Vec<Term>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum UnaryOperator {
    Minus,
    Complement,
    Absolute,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum BinaryOperator {
    Interval,
    Xor,
    Or,
    And,
    Plus,
    Minus,
    Times,
    Divide,
    Modulo,
    Power,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom {
    /// Strong negation: `-p`.
    pub negated: bool,
    pub function: Function,
}

/// A predicate: `-p/2`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Signature {
    pub negated: bool,
    pub name: String,
    pub arity: usize,
}

impl Term {
    pub fn constant(name: impl Into<String>) -> Self {
        Self::Function(Function::new(name, Vec::new()))
    }

    pub fn unary(operator: UnaryOperator, operand: Self) -> Self {
        Self::Unary(operator, Box::new(operand))
    }

    pub fn binary(operator: BinaryOperator, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new(left), Box::new(right))
    }

    /// The terms directly inside this one, from left to right.
    pub fn children(&self) -> Vec<&Term> {
        match self {
            Self::Function(function) | Self::Call(function) => function.arguments().collect(),
            Self::Tuple(terms) | Self::Pool(terms) => terms.iter().collect(),
            Self::Unary(_, operand) => vec![operand],
            Self::Binary(_, left, right) => vec![left, right],
            _ => Vec::new(),
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Self::Function(function) | Self::Call(function) => function.arguments_mut().collect(),
            Self::Tuple(terms) | Self::Pool(terms) => terms.iter_mut().collect(),
            Self::Unary(_, operand) => vec![operand],
            Self::Binary(_, left, right) => vec![left, right],
            _ => Vec::new(),
        }
    }

    /// Visits this term, then every term inside it, from left to right.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        for child in self.children() {
            child.walk(visit);
        }
    }

    /// Visits every term inside this one from left to right, then this term, so that a replacement is not visited again.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        for child in self.children_mut() {
            child.walk_mut(visit);
        }
        visit(self);
    }

    /// The named variables from left to right, with repeats.
    pub fn variables(&self) -> Vec<&str> {
        let mut variables = Vec::new();
        self.walk(&mut |term| {
            if let Term::Variable(name) = term {
                variables.push(name.as_str());
            }
        });
        variables
    }
}

impl Function {
    pub fn new(name: impl Into<String>, arguments: Vec<Term>) -> Self {
        let pool = if arguments.is_empty() {
            Vec::new()
        } else {
            vec![arguments]
        };
        Self {
            name: name.into(),
            pool,
        }
    }

    /// The arguments of every list in the pool.
    pub fn arguments(&self) -> impl Iterator<Item = &Term> {
        self.pool.iter().flatten()
    }

    pub fn arguments_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        self.pool.iter_mut().flatten()
    }
}

impl Atom {
    pub fn new(name: impl Into<String>, arguments: Vec<Term>) -> Self {
        Self {
            negated: false,
            function: Function::new(name, arguments),
        }
    }

    /// The predicates that this atom stands for: a pool can span several arities.
    pub fn signatures(&self) -> Vec<Signature> {
        let mut arities: Vec<usize> = self.function.pool.iter().map(Vec::len).collect();
        if arities.is_empty() {
            arities.push(0);
        }
        arities.sort_unstable();
        arities.dedup();
        let signature = |arity| Signature {
            negated: self.negated,
            name: self.function.name.clone(),
            arity,
        };
        arities.into_iter().map(signature).collect()
    }
}

impl Signature {
    /// That of a ground atom, from its text.
    pub fn of(atom: &str) -> Self {
        let (name, arguments) = Arguments::of(atom);
        Self {
            negated: name.starts_with('-'),
            name: name.trim_start_matches('-').to_owned(),
            arity: arguments.count(),
        }
    }

    /// The same with the other strong negation.
    pub fn opposite(&self) -> Self {
        Self {
            negated: !self.negated,
            ..self.clone()
        }
    }

    /// The atom that matches all of the predicate's. Its variables are `stem` and a number.
    pub fn pattern(&self, stem: &str) -> Atom {
        let variables = (1..=self.arity).map(|number| Term::Variable(format!("{stem}{number}")));
        Atom {
            negated: self.negated,
            function: Function::new(&self.name, variables.collect()),
        }
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}/{}",
            if self.negated { "-" } else { "" },
            self.name,
            self.arity
        )
    }
}
