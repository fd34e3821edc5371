//! The settings of one engine.

use super::halt::Halt;
use super::options::{Sign, Style, Tuning};

#[derive(Clone, Debug, Default)]
pub struct Config {
    pub tuning: Tuning,
    pub style: Style,
    pub seed: u64,
    pub sign: Sign,
    /// The share of decisions that take any open variable.
    pub random_decisions: f64,
    /// Elimination keeps a model where there is one, but not every model. Later clauses and assumptions must then keep
    /// to the problem's frozen variables, to those that are assumed already, and to new ones.
    pub eliminates: bool,
    /// Whether short clauses are set aside for other engines.
    pub shares: bool,
    pub halt: Halt,
}
