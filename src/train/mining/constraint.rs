//! The constraints that the templates can make, and their text in gringo's language.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::relations::HOLE;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Argument {
    Any,
    /// By its number, and with an offset, as in `T-1`.
    Variable(usize, i64),
    Constant(String),
}

/// An atom with variables.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pattern {
    pub shape: String,
    pub arguments: Vec<Argument>,
}

/// A number or, with `facts`, that many times the number of facts of a shape.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Limit {
    pub factor: i64,
    pub facts: Option<String>,
}

/// What must hold too for the constraint to be violated.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Test {
    Nothing,
    /// No atom fits the pattern, for any fact that fits the condition.
    Absent(Pattern, Option<Pattern>),
    /// More atoms than this fit the pattern.
    Many(Pattern, Limit),
    /// These compare variables.
    Above(usize, Limit),
    Less(usize, usize),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Constraint {
    pub present: Vec<Pattern>,
    pub test: Test,
}

impl Pattern {
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.arguments.iter().filter_map(|argument| match argument {
            Argument::Variable(number, _) => Some(*number),
            _ => None,
        })
    }
}

impl Constraint {
    pub fn new(present: &[&Pattern], test: Test) -> Self {
        let present = present.iter().copied().cloned().collect();
        Self { present, test }
    }

    /// The predicate that it is about.
    pub fn subject(&self) -> &str {
        let shape = self.present.first().map_or("", |first| &first.shape);
        shape.split('(').next().unwrap_or_default()
    }

    /// Each occurrence of a variable, from left to right.
    pub fn variables(&self) -> Vec<usize> {
        let mut variables = Vec::from_iter(self.present.iter().flat_map(Pattern::variables));
        match &self.test {
            Test::Nothing => {}
            Test::Absent(pattern, condition) => variables.extend(
                [pattern]
                    .into_iter()
                    .chain(condition)
                    .flat_map(Pattern::variables),
            ),
            Test::Many(pattern, _) => variables.extend(pattern.variables()),
            Test::Above(variable, _) => variables.push(*variable),
            Test::Less(one, other) => variables.extend([one, other]),
        }
        variables
    }
}

fn filled(shape: &str, arguments: impl IntoIterator<Item = String>) -> String {
    let arguments = arguments.into_iter().chain([String::new()]);
    shape
        .split(HOLE)
        .zip(arguments)
        .flat_map(|(part, argument)| [part.to_owned(), argument])
        .collect()
}

/// The number of atoms of a shape. Where `given` has no argument, one is counted.
fn count(shape: &str, given: impl Fn(usize) -> Option<String>) -> String {
    let local = |column: usize| format!("X{}", column + 1);
    let columns = 0..shape.matches(HOLE).count();
    let counted = Vec::from_iter(columns.clone().filter(|&it| given(it).is_none()).map(local));
    let atom = filled(
        shape,
        columns.map(|it| given(it).unwrap_or_else(|| local(it))),
    );
    format!("#count {{ {} : {atom} }}", counted.join(","))
}

impl fmt::Display for Constraint {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (occurrences, mut named) = (self.variables(), Vec::new());
        for variable in &occurrences {
            if occurrences.iter().filter(|&it| it == variable).count() > 1
                && !named.contains(variable)
            {
                named.push(*variable);
            }
        }
        let name = |variable: usize| {
            (b'A'..)
                .zip(&named)
                .find(|it| *it.1 == variable)
                .map_or('_', |it| it.0.into())
        };
        let argument = |argument: &Argument| match argument {
            Argument::Any => None,
            Argument::Constant(text) => Some(text.clone()),
            Argument::Variable(variable, 0) => Some(name(*variable).into()),
            Argument::Variable(variable, offset) => Some(format!("{}{offset:+}", name(*variable))),
        };
        let atom = |pattern: &Pattern| {
            filled(
                &pattern.shape,
                pattern
                    .arguments
                    .iter()
                    .map(|it| argument(it).unwrap_or("_".into())),
            )
        };
        let exceeds = |term: String, limit: &Limit| match &limit.facts {
            None => format!("{term} > {}", limit.factor),
            Some(facts) => format!(
                "N = {}, {term} > {}*N",
                count(facts, |_| None),
                limit.factor
            ),
        };
        let test = match &self.test {
            Test::Nothing => None,
            Test::Absent(pattern, None) => Some(format!("not {}", atom(pattern))),
            Test::Absent(pattern, Some(condition)) => {
                Some(format!("not {} : {}", atom(pattern), atom(condition)))
            }
            Test::Many(pattern, limit) => Some(exceeds(
                count(&pattern.shape, |column| {
                    argument(&pattern.arguments[column])
                }),
                limit,
            )),
            Test::Above(variable, limit) => Some(exceeds(name(*variable).into(), limit)),
            Test::Less(one, other) => Some(format!("{} < {}", name(*one), name(*other))),
        };
        write!(
            out,
            ":- {}.",
            Vec::from_iter(self.present.iter().map(atom).chain(test)).join(", ")
        )
    }
}
