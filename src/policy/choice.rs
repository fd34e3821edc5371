//! Literals and predicates by name.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::program::{Literal, Program, Term};

const NEGATION: &str = "not ";

/// The predicate of the names that dors-ground gives to auxiliary atoms. Its first argument is their rule.
pub const AUXILIARY: &str = "_nu";

/// What the user knows an atom by: `rule one_move` for an auxiliary one, else its predicate.
pub fn owner(name: &str) -> String {
    rule_of(name).map_or_else(
        || Predicate::of(&Term::split(name)).to_string(),
        |rule| format!("rule {rule}"),
    )
}

/// The rule of an auxiliary atom.
pub fn rule_of(name: &str) -> Option<&str> {
    let term = name.starts_with(AUXILIARY).then(|| Term::split(name))?;
    term.arguments
        .first()
        .copied()
        .filter(|_| term.name == AUXILIARY)
}

/// An extended literal as files spell it: `on(a,b)` or `not on(a,b)`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Choice(String);

impl Choice {
    pub fn new(name: &str, value: bool) -> Self {
        Self([if value { "" } else { NEGATION }, name].concat())
    }

    /// `None` keeps the place of a literal whose atom has no name.
    pub fn sequence(program: &Program, literals: &[Literal]) -> Vec<Option<Self>> {
        let named = |literal: &Literal| {
            Some(Self::new(
                program.names.get(literal.atom())?,
                literal.is_positive(),
            ))
        };
        literals.iter().map(named).collect()
    }

    pub fn name(&self) -> &str {
        self.0.strip_prefix(NEGATION).unwrap_or(&self.0)
    }

    pub fn value(&self) -> bool {
        !self.0.starts_with(NEGATION)
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.0)
    }
}

/// A predicate, which files spell `move/2`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Predicate {
    pub name: String,
    pub arity: usize,
}

impl Predicate {
    pub fn of(atom: &Term<'_>) -> Self {
        Self {
            name: atom.name.to_owned(),
            arity: atom.arguments.len(),
        }
    }
}

impl fmt::Display for Predicate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.name, self.arity)
    }
}

impl From<Predicate> for String {
    fn from(predicate: Predicate) -> Self {
        predicate.to_string()
    }
}

impl TryFrom<String> for Predicate {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let parsed = text
            .rsplit_once('/')
            .and_then(|(name, arity)| Some((name, arity.parse::<u16>().ok()?)));
        let (name, arity) =
            parsed.ok_or_else(|| format!("`{text}` is no predicate such as `move/2`"))?;
        Ok(Self {
            name: name.to_owned(),
            arity: arity.into(),
        })
    }
}
