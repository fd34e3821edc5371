//! The syntax tree of statements, for all languages.
//!
//! A tree holds what was written. What it means depends on the dialect of its [`Source`](super::Source): a pool in a
//! body is a choice of rules for gringo and a conjunction for lparse.

use std::ops::Range;

use super::term::{Atom, Signature, Term};

#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    /// Byte offsets in the file's text, from the first token to the last, a trailing `[...]` included.
    pub span: Range<usize>,
    /// The offset just after the token that opens the body: `:-`, `:~`, or a directive's `:`.
    pub neck: Option<usize>,
    /// The offset of the full stop that ends the body.
    pub stop: usize,
    /// The name given by `%@rule`.
    pub name: Option<String>,
    pub kind: StatementKind,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StatementKind {
    /// A run of variable-free facts with the comments between them, left as text because instances hold millions.
    /// It lists their predicates. Other facts are rules with an empty body.
    Facts(Vec<Signature>),
    Rule(Rule),
    /// `:~ body. [weight@priority, terms]`
    Weak {
        body: Vec<BodyLiteral>,
        cost: Cost,
    },
    Optimize {
        maximize: bool,
        elements: Vec<(Cost, Vec<Literal>)>,
    },
    /// `#show.` or `#show p/1.`
    ShowSignature(Option<Signature>),
    ShowTerm {
        term: Term,
        body: Vec<BodyLiteral>,
    },
    Defined(Signature),
    /// `overrides` is set by `[override]`.
    Const {
        name: String,
        value: Term,
        overrides: bool,
    },
    External {
        atom: Atom,
        body: Vec<BodyLiteral>,
        value: Option<Term>,
    },
    Edge {
        pairs: Vec<(Term, Term)>,
        body: Vec<BodyLiteral>,
    },
    Heuristic {
        atom: Atom,
        body: Vec<BodyLiteral>,
        weight: Term,
        priority: Option<Term>,
        modifier: Term,
    },
    ProjectSignature(Signature),
    ProjectAtom {
        atom: Atom,
        body: Vec<BodyLiteral>,
    },
    /// `file` indexes [`Source::files`](super::Source::files). It is `None` when that file had been read before.
    Include {
        path: String,
        file: Option<usize>,
    },
    /// `#include <incmode>.`
    IncludeLibrary(String),
    Program {
        name: String,
        parameters: Vec<String>,
    },
    Script {
        language: String,
        code: String,
    },
    /// A `#theory` definition, or a `#show` of constraint variables, as written.
    Verbatim(String),
    /// A statement that only lparse or gringo 3 has.
    Declaration(Declaration),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub head: Head,
    pub body: Vec<BodyLiteral>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Head {
    /// No element for a constraint, one without a condition for a normal rule.
    Disjunction(Vec<Conditional>),
    Aggregate(Aggregate),
    /// A theory atom, `#disjoint`, or lparse's ordered disjunction, as written.
    Verbatim(String),
}

#[derive(Clone, Debug, PartialEq)]
pub enum BodyLiteral {
    Literal(Literal),
    Conditional(Conditional),
    Aggregate(Sign, Aggregate),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Conditional {
    pub literal: Literal,
    pub condition: Vec<Literal>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Literal {
    pub sign: Sign,
    pub kind: LiteralKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sign {
    Positive,
    Not,
    NotNot,
}

#[derive(Clone, Debug, PartialEq)]
pub enum LiteralKind {
    Atom(Atom),
    Boolean(bool),
    /// `X < Y`, or a chain such as `1 < X <= 3`.
    Comparison(Term, Vec<Guard>),
    /// A theory atom, `#disjoint`, or a comparison of constraint variables, as written.
    Verbatim(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Guard {
    pub relation: Relation,
    pub term: Term,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Relation {
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
}

/// `left.term left.relation function { elements } right.relation right.term`; a bare bound has the relation `<=`.
#[derive(Clone, Debug, PartialEq)]
pub struct Aggregate {
    pub left: Option<Guard>,
    /// `None` for plain braces and gringo 3's `#count`. Plain square brackets are a sum.
    pub function: Option<AggregateFunction>,
    pub elements: Vec<Element>,
    pub right: Option<Guard>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum AggregateFunction {
    Count,
    Sum,
    SumPlus,
    Min,
    Max,
    /// This and the next two are gringo 3's alone.
    Average,
    Even,
    Odd,
}

/// `terms : literal : condition`. Plain braces have no terms, and gringo's functions in a body have no literal.
/// In the old languages there is always a literal, and `terms` holds its weight and level as far as they are written.
#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub terms: Vec<Term>,
    pub literal: Option<Literal>,
    pub condition: Vec<Literal>,
}

/// `weight@priority, terms`
#[derive(Clone, Debug, PartialEq)]
pub struct Cost {
    pub weight: Term,
    pub priority: Option<Term>,
    pub terms: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Declaration {
    /// A keyword and its literals.
    List(Keyword, Vec<Element>),
    /// `#hide p/1.`, and the same for `#show` and `#external`.
    Predicate(Keyword, Signature),
    /// `function f.`, which is written in C.
    Function(String),
    /// The arguments of `#option`.
    Option(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Hide,
    Show,
    Weight,
    External,
    Domain,
    Nondomain,
    /// `#type` and `#predicate`, which lparse reads and ignores.
    Ignored,
    Compute,
    Optimize {
        maximize: bool,
        weighted: bool,
    },
}

impl From<Literal> for Element {
    fn from(literal: Literal) -> Self {
        Self {
            terms: Vec::new(),
            literal: Some(literal),
            condition: Vec::new(),
        }
    }
}

impl From<Element> for Conditional {
    fn from(element: Element) -> Self {
        Self {
            literal: element
                .literal
                .expect("the old languages give an element a literal"),
            condition: element.condition,
        }
    }
}

impl From<Conditional> for BodyLiteral {
    fn from(conditional: Conditional) -> Self {
        if conditional.condition.is_empty() {
            Self::Literal(conditional.literal)
        } else {
            Self::Conditional(conditional)
        }
    }
}

impl Literal {
    pub fn positive(atom: Atom) -> Self {
        Self {
            sign: Sign::Positive,
            kind: LiteralKind::Atom(atom),
        }
    }

    pub fn comparison(left: Term, relation: Relation, term: Term) -> Self {
        Self {
            sign: Sign::Positive,
            kind: LiteralKind::Comparison(left, vec![Guard { relation, term }]),
        }
    }

    pub fn atom(&self) -> Option<&Atom> {
        match &self.kind {
            LiteralKind::Atom(atom) => Some(atom),
            _ => None,
        }
    }

    /// The arguments of an atom, or the sides of a comparison.
    pub fn terms(&self) -> Vec<&Term> {
        match &self.kind {
            LiteralKind::Atom(atom) => atom.function.arguments().collect(),
            LiteralKind::Comparison(left, guards) => [left]
                .into_iter()
                .chain(guards.iter().map(|guard| &guard.term))
                .collect(),
            LiteralKind::Boolean(_) | LiteralKind::Verbatim(_) => Vec::new(),
        }
    }

    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        match &mut self.kind {
            LiteralKind::Atom(atom) => atom.function.arguments_mut().collect(),
            LiteralKind::Comparison(left, guards) => [left]
                .into_iter()
                .chain(guards.iter_mut().map(|guard| &mut guard.term))
                .collect(),
            LiteralKind::Boolean(_) | LiteralKind::Verbatim(_) => Vec::new(),
        }
    }
}

impl Relation {
    pub(super) fn from_symbol(symbol: &str) -> Option<Self> {
        Some(match symbol {
            "<" => Self::Less,
            "<=" => Self::LessEqual,
            ">" => Self::Greater,
            ">=" => Self::GreaterEqual,
            "=" | "==" => Self::Equal,
            "!=" | "<>" => Self::NotEqual,
            _ => return None,
        })
    }

    /// The relation with its sides exchanged: `a < b` is `b > a`.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessEqual => Self::GreaterEqual,
            Self::Greater => Self::Less,
            Self::GreaterEqual => Self::LessEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }

    /// The relation that holds exactly when this one does not.
    pub fn negated(self) -> Self {
        match self {
            Self::Less => Self::GreaterEqual,
            Self::LessEqual => Self::Greater,
            Self::Greater => Self::LessEqual,
            Self::GreaterEqual => Self::Less,
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
        }
    }
}
