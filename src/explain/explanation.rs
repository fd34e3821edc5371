//! An explanation as data. Its JSON is part of the output of `dors --outf=2`.

use serde::{Serialize, Serializer};

#[derive(Clone, Debug, Serialize)]
pub enum Explanation {
    Conflict(Conflict),
    /// The highest priority first, and then the largest sum.
    Costs(Vec<Payments>),
}

#[derive(Clone, Debug, Default, Serialize)]
#[serde(rename_all = "PascalCase")]
pub struct Conflict {
    /// Without any one of the instances there would be an answer. Only a stop leaves this open.
    pub minimal: bool,
    /// No constraint and no bound is needed for the conflict, and `rules` are the others that take part.
    pub elsewhere: bool,
    pub rules: Vec<Blamed>,
    /// The given facts that the instances use.
    pub facts: Vec<String>,
    /// The facts that keep a rule from deriving an atom that the instances speak of.
    pub blocking_facts: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "PascalCase")]
pub struct Blamed {
    #[serde(flatten)]
    pub rule: Rule,
    /// `None` stands for all.
    pub instances: Option<Vec<Values>>,
}

/// What one statement costs at one priority.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "PascalCase")]
pub struct Payments {
    #[serde(flatten)]
    pub rule: Rule,
    pub priority: i32,
    pub total: i64,
    /// The dearest first.
    pub instances: Vec<Payment>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "PascalCase")]
pub struct Payment {
    pub weight: i64,
    pub values: Values,
}

/// One of the user's statements.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "PascalCase")]
pub struct Rule {
    pub name: String,
    pub file: String,
    pub line: usize,
    /// As it was written, on one line.
    pub text: String,
}

/// Each global variable of a rule with its value, in the order of the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Values(pub Vec<(String, String)>);

impl Values {
    /// Numbers go by their size, and before other values.
    pub fn order(&self) -> Vec<Result<i64, String>> {
        let key = |(_, value): &(_, String)| value.parse().map_err(|_| value.clone());
        self.0.iter().map(key).collect()
    }
}

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}
