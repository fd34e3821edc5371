//! How advice comes in. It changes the order of search, never the set of answers.

use serde::{Deserialize, Serialize};

use crate::program::{Atom, Literal};

/// Advice on one atom that holds at every level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Preference {
    pub atom: Atom,
    /// The truth value to try first.
    pub sign: Option<bool>,
    /// Higher is decided earlier; 0 leaves the order to the standard heuristic.
    pub priority: u32,
}

/// How long preferences outrank the engine's own heuristic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Insistence {
    /// Order and signs hold throughout guided search.
    #[default]
    Firm,
    /// Signs hold throughout, but conflicts may change the order.
    Signs,
    /// Order and signs are starting values, which conflicts wear away.
    Fading,
}

pub trait Advisor: Send {
    /// The literal to decide at `level`, counted from 1, among those that are `undecided`.
    fn choose_literal(
        &mut self,
        level: usize,
        undecided: &dyn Fn(Literal) -> bool,
        random: &mut fastrand::Rng,
    ) -> Option<Literal>;

    /// Hears of a choice that the standard heuristic made, which the paper adds to `T` as well.
    fn note_choice(&mut self, _literal: Literal) {}

    /// Applies wherever `choose_literal` has no suggestion.
    fn preferences(&self) -> &[Preference];

    fn insistence(&self) -> Insistence;

    /// Whether guided search is one strategy among unguided ones, which bounds the cost of bad advice.
    /// Without it the search is the paper's `solve_dspec`.
    fn hedged(&self) -> bool;

    /// The work that guided search gets before any other, if that is more than loading took.
    fn lead(&self) -> u64 {
        0
    }
}
