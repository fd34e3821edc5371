//! Encodes the gates that compare a sum with bounds.
//!
//! `N = #count { .. }` compares one count with every bound. A small count becomes a totalizer, whose inner variables make
//! better learned clauses. Any other sum with many bounds gets one counter for all of them.

use rustc_hash::FxHashMap;

use crate::solver::globals::Sum;
use crate::solver::lit::Lit;
use crate::solver::options::Tuning;
use crate::solver::problem::{Formula, Linear, Term, Totalizer, merge_terms};

/// The literal of each bound holds exactly when the weights of the true terms reach it.
#[derive(Debug)]
pub struct SumGate {
    pub terms: Vec<Term>,
    pub bounds: Vec<(i64, Lit)>,
}

impl SumGate {
    /// Folds constants and repeated variables into the bounds, and caps the weights at the highest.
    pub fn normalize(&mut self) {
        let constant = merge_terms(&mut self.terms);
        self.bounds.iter_mut().for_each(|bound| bound.0 -= constant);
        let highest = self.highest();
        self.terms
            .iter_mut()
            .for_each(|term| term.1 = highest.clamp(1, term.1));
    }

    pub fn total(&self) -> i64 {
        self.terms.iter().map(|term| term.1).sum()
    }

    fn highest(&self) -> i64 {
        self.bounds.iter().map(|bound| bound.0).max().unwrap_or(0)
    }

    fn add_totalizer(&self, formula: &mut Formula) {
        let inputs: Vec<_> = self.terms.iter().map(|term| term.0).collect();
        let mut totalizer = Totalizer::new(&inputs, true);
        for &(bound, output) in &self.bounds {
            let reached = totalizer.at_least(bound.max(0) as usize, formula);
            formula.add([!output, reached]);
            formula.add([output, !reached]);
        }
    }

    fn add_linears(&self, (bound, output): (i64, Lit), formula: &mut Formula) {
        let mut linear = Linear {
            terms: self.terms.clone(),
            bound,
        };
        linear.normalize();
        formula.add_linear(linear.complement().unless(output));
        formula.add_linear(linear.unless(!output));
    }
}

/// Returns the sums that need a counter of their own.
pub fn add_sums(gates: Vec<SumGate>, formula: &mut Formula, tuning: &Tuning) -> Vec<Sum> {
    let mut shared = Vec::new();
    for gate in merge_equal(gates) {
        let total = gate.total();
        if gate.bounds.len() >= tuning.totalizer_bounds
            && total == gate.terms.len() as i64
            && total * gate.highest() <= tuning.totalizer_limit as i64
        {
            gate.add_totalizer(formula);
            continue;
        }
        let is_open = |&(bound, output): &(i64, Lit)| {
            (1..=total).contains(&bound) && output.var() != Lit::TRUE.var()
        };
        let is_shared = gate.bounds.iter().filter(|it| is_open(it)).count() >= tuning.shared_bounds;
        let (mut open, others): (Vec<_>, _) =
            gate.bounds.iter().partition(|it| is_shared && is_open(it));
        others
            .into_iter()
            .for_each(|bound| gate.add_linears(bound, formula));
        if is_shared {
            open.sort_unstable();
            open.windows(2)
                .for_each(|pair| formula.add([pair[0].1, !pair[1].1]));
            let sum = Sum::new(gate.terms, open);
            shared.extend([sum.converse(), sum]);
        }
    }
    shared
}

/// Joins the gates whose terms have become the same.
fn merge_equal(mut gates: Vec<SumGate>) -> Vec<SumGate> {
    gates.iter_mut().for_each(SumGate::normalize);
    let mut firsts = FxHashMap::default();
    let firsts: Vec<_> = gates
        .iter()
        .enumerate()
        .map(|(at, gate)| *firsts.entry(&gate.terms).or_insert(at))
        .collect();
    for (at, first) in firsts.into_iter().enumerate() {
        let bounds = std::mem::take(&mut gates[at].bounds);
        gates[first].bounds.extend(bounds);
    }
    gates.retain(|gate| !gate.bounds.is_empty());
    gates
}
