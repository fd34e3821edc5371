//! Failed-literal probing, on the roots of the binary implications: whatever else fails makes a root fail.

use crate::solver::cdcl::analyze::Analysis;
use crate::solver::lit::Lit;
use crate::solver::propagate::Propagation;
use crate::solver::trail::{Level, Retention};

/// Goes on from the literal numbered `next`, at most once round.
pub fn probe(state: &mut Propagation, analysis: &mut Analysis, next: &mut usize, budget: u64) {
    let (limit, count) = (state.work + budget, 2 * state.assignment.var_count());
    analysis.assumption_level = Level::ROOT;
    for _ in 0..count {
        *next = (*next + 1) % count;
        let lit = Lit::from_code(*next as u32);
        let implies = |lit| {
            state
                .clauses
                .implied_by(lit)
                .iter()
                .any(|&other| state.assignment.is_open(other))
        };
        if !state.assignment.is_open(lit) || !implies(lit) || implies(!lit) {
            continue;
        }
        if state.must_pause(limit) {
            return;
        }
        if let Some(fact) = analysis.probe(state, lit) {
            state.add_lemma(&[fact], Retention::default());
            if !state.settle() {
                return;
            }
        }
    }
}
