//! Lazy decomposition: a count that keeps taking part in conflicts also gets a totalizer.
//!
//! Its inner variables stand for partial counts, and a clause over those does the work of many over the inputs.

use rustc_hash::FxHashMap;

use crate::solver::lit::Lit;
use crate::solver::options::Tuning;
use crate::solver::problem::{ClauseSink, Linears, Totalizer};
use crate::solver::trail::Assignment;

const DONE: u32 = u32::MAX;

/// At least `bound` of `inputs` hold or, if `is_upper`, fewer do. Any of `escapes` lifts that.
pub struct Count {
    inputs: Vec<Lit>,
    bound: usize,
    is_upper: bool,
    escapes: Vec<Lit>,
}

#[derive(Debug, Default)]
pub struct Decomposition {
    /// By constraint, how often it has been resolved on.
    uses: Vec<u32>,
    /// By their inputs, since a count often has a lower and an upper bound.
    totalizers: FxHashMap<Vec<Lit>, Totalizer>,
}

impl Decomposition {
    pub fn new(linears: &Linears) -> Self {
        Self {
            uses: vec![0; linears.rows.len()],
            ..Self::default()
        }
    }

    pub fn note_use(&mut self, term: u32, linears: &Linears) {
        let uses = &mut self.uses[linears.terms[term as usize].constraint as usize];
        *uses = uses.saturating_add(1);
    }

    /// The counts whose uses have paid for their clauses. Call at the root.
    pub fn take_due(
        &mut self,
        linears: &Linears,
        assignment: &Assignment,
        tuning: &Tuning,
    ) -> Vec<Count> {
        let rows = (0..)
            .zip(&mut self.uses)
            .filter(|(_, uses)| (1..DONE).contains(&**uses));
        let due = rows.filter_map(|(row, uses)| {
            let count = Count::of(row, linears, assignment)?;
            let size = count.inputs.len() * count.bound;
            let is_due = size <= tuning.totalizer_limit
                && f64::from(*uses) >= size as f64 * tuning.totalizer_uses;
            *uses = if is_due { DONE } else { *uses };
            is_due.then_some(count)
        });
        due.collect()
    }

    pub fn encode(&mut self, mut count: Count, sink: &mut impl ClauseSink) {
        let totalizer = self
            .totalizers
            .entry(count.inputs)
            .or_insert_with_key(|inputs| Totalizer::new(inputs, true));
        let reached = totalizer.at_least(count.bound, sink);
        count.escapes.push(reached.with_value(!count.is_upper));
        sink.add_clause(&count.escapes);
    }
}

impl Count {
    /// What is open of a constraint, if that is a count. It counts the side with the lower bound.
    fn of(row: u32, linears: &Linears, assignment: &Assignment) -> Option<Self> {
        let terms = linears.terms_of(row);
        let unmet = terms.iter().filter(|term| !assignment.is_true(term.lit));
        let missing = unmet.map(|term| term.weight).sum::<i64>() - linears.rows[row as usize].slack;
        let open = terms.iter().filter(|term| assignment.is_open(term.lit));
        let (escapes, counted): (Vec<_>, Vec<_>) =
            open.copied().partition(|term| term.weight >= missing);
        let weight = counted.first()?.weight;
        let least = ((missing + weight - 1) / weight) as usize;
        let too_many_false = (counted.len() + 1).checked_sub(least)?;
        let is_upper = too_many_false < least;
        let mut inputs: Vec<_> = counted
            .iter()
            .map(|term| term.lit.with_value(!is_upper))
            .collect();
        inputs.sort_unstable();
        (too_many_false > 1 && counted.iter().all(|term| term.weight == weight)).then(|| Self {
            inputs,
            bound: least.min(too_many_false),
            is_upper,
            escapes: escapes.iter().map(|term| term.lit).collect(),
        })
    }
}
