//! The record of one solve.

use serde::{Deserialize, Serialize};

use super::Choice;
use crate::program::{EncodingRecord, Literal, Program};
use crate::solver::{Engine, Outcome};

/// The paper's decision sequence `d(I)`, with what learning must know of the instance.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Trace {
    pub engine: Engine,
    pub result: Verdict,
    pub subclass: Option<String>,
    pub encoding: Option<EncodingRecord>,
    /// By level. `None` keeps the place of a decision on an atom without a name.
    pub decisions: Vec<Option<Choice>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Satisfiable,
    Unsatisfiable,
    /// The search was stopped first.
    Unknown,
}

impl Verdict {
    pub fn of(outcome: &Outcome) -> Self {
        match (outcome.models, outcome.exhausted) {
            (0, true) => Self::Unsatisfiable,
            (0, false) => Self::Unknown,
            _ => Self::Satisfiable,
        }
    }
}

impl Trace {
    pub fn new(program: &Program, engine: Engine, result: Verdict, decisions: &[Literal]) -> Self {
        Self {
            engine,
            result,
            subclass: program.subclass.clone(),
            encoding: program.encoding.clone(),
            decisions: Choice::sequence(program, decisions),
        }
    }

    /// The key of its subclass in a policy.
    pub fn label(&self) -> &str {
        self.subclass.as_deref().unwrap_or_default()
    }
}
