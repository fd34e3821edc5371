//! Encodes the gates that compare a sum with a bound.
//!
//! `N = #count { .. }` compares one count with every bound. Those gates share a totalizer, which is smaller than a pair of
//! counters for each, and whose inner variables make better learned clauses.

use rustc_hash::FxHashMap;

use crate::solver::lit::Lit;
use crate::solver::options::Tuning;
use crate::solver::problem::{Formula, Linear, Totalizer};

/// Each of `sums` is a literal that holds exactly when the constraint does.
pub fn add_sums(mut sums: Vec<(Lit, Linear)>, formula: &mut Formula, tuning: &Tuning) {
    sums.iter_mut().for_each(|(_, linear)| linear.normalize());
    let mut counts: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (index, (_, linear)) in sums.iter().enumerate() {
        if linear.bound > 0 && linear.terms.iter().all(|term| term.1 == 1) {
            counts.entry(&linear.terms).or_default().push(index);
        }
    }
    let mut counts: Vec<_> = counts
        .into_values()
        .filter(|gates| gates.len() >= tuning.totalizer_bounds)
        .collect();
    counts.sort_unstable();
    let mut is_encoded = vec![false; sums.len()];
    for gates in counts {
        let inputs: Vec<_> = sums[gates[0]].1.lits().collect();
        let highest = gates.iter().map(|&gate| sums[gate].1.bound as usize).max();
        if inputs.len() * highest.unwrap_or(0) > tuning.totalizer_limit {
            continue;
        }
        let mut totalizer = Totalizer::new(&inputs, true);
        for gate in gates {
            let (output, linear) = &sums[gate];
            let reached = totalizer.at_least(linear.bound as usize, formula);
            formula.add([!*output, reached]);
            formula.add([*output, !reached]);
            is_encoded[gate] = true;
        }
    }
    for ((output, linear), _) in sums
        .into_iter()
        .zip(is_encoded)
        .filter(|(_, is_encoded)| !is_encoded)
    {
        formula.add_linear(linear.complement().unless(output));
        formula.add_linear(linear.unless(!output));
    }
}
