//! Decisions by chance, with which people sample answer sets.

use crate::solver::lit::Var;
use crate::solver::trail::Assignment;

/// With the probability `share`, any open variable.
pub fn random_variable(
    share: f64,
    assignment: &Assignment,
    random: &mut fastrand::Rng,
) -> Option<Var> {
    if share <= 0.0 || random.f64() >= share {
        return None;
    }
    let count = assignment.var_count();
    let is_open = |var: &Var| assignment.is_open(var.lit(true));
    // A scan from a random place favours the variables after long assigned runs, so some are drawn first.
    let drawn = [(); 8].map(|()| random.usize(..count));
    let scanned = (drawn[0]..count).chain(0..drawn[0]);
    drawn.into_iter().chain(scanned).map(Var::new).find(is_open)
}
