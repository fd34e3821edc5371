//! What a search can tell a learner, however it ends.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::options::Neighbourhood;

/// How a strategy paid.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Payoff {
    /// Its share of the last gains, up to 1.
    pub credit: f64,
    /// Its own work when it last found an answer.
    pub last_answer: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Observations {
    /// By `Atom::index`: in how many learned clauses it stands.
    pub activity: Vec<u32>,
    /// By `Atom::index`: its value in the deepest assignment without a conflict. Empty with DPLL.
    pub deepest: Vec<bool>,
    /// For each kind that was tried, its gain for its work relative to the best alternative, and its last size.
    pub neighbourhoods: BTreeMap<String, Neighbourhood>,
    /// By `bb`, `usc` and `lns`.
    pub payoffs: BTreeMap<String, Payoff>,
}
