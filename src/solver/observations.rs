//! What a search can tell a learner, however it ends.

use std::collections::BTreeMap;

use super::options::Neighbourhood;

#[derive(Clone, Debug, Default)]
pub struct Observations {
    /// By `Atom::index`: in how many learned clauses it stands.
    pub activity: Vec<u32>,
    /// By `Atom::index`: its value in the deepest assignment without a conflict. Empty with DPLL.
    pub deepest: Vec<bool>,
    /// For each kind that was tried, its gain for its work relative to the best alternative, and its last size.
    pub neighbourhoods: BTreeMap<String, Neighbourhood>,
}
