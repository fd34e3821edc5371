//! Costs on the value of a sum, as in `penalty(N - 5) :- N = #count { .. }, N > 5.`
//!
//! Each value is a literal that holds between two bounds, and nothing is known to be paid until the sum is settled. The
//! same costs, as steps from one bound to the next, are paid as the sum grows.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::circuit::Circuit;
use crate::solver::lit::{Lit, Var};
use crate::solver::problem::{Term, merge_terms};

/// A literal that holds exactly when a sum reaches one bound, and misses a higher one.
#[derive(Clone, Copy, Debug)]
pub struct Interval {
    lit: Lit,
    /// The first of the sum's literals. Intervals are rewritten together if they have the same.
    sum: Lit,
    reached: Lit,
    missed: Lit,
}

/// For each sum, the literals of its bounds. Call before simplification, which makes other gates of some.
pub fn bounds(circuit: &Circuit) -> Vec<Vec<(i64, Lit)>> {
    let sums = circuit.sums.iter().filter(|sum| sum.bounds.len() > 2);
    sums.map(|sum| sum.bounds.clone()).collect()
}

/// Those of a simplified circuit. A bound is one too.
pub fn find(circuit: &mut Circuit, sums: Vec<Vec<(i64, Lit)>>) -> Vec<Interval> {
    let (mut intervals, mut known) = (Vec::new(), FxHashMap::default());
    for (number, bounds) in sums.into_iter().enumerate() {
        let open = bounds
            .iter()
            .map(|&(bound, lit)| (bound, circuit.classes.root(lit)));
        let open = Vec::from_iter(open.filter(|it| it.1.var() != Lit::TRUE.var()));
        for &(bound, lit) in &open {
            let sum = open[0].1;
            known.insert(lit, (number, bound, sum));
            intervals.push(Interval {
                lit,
                sum,
                reached: lit,
                missed: Lit::FALSE,
            });
        }
    }
    for gate in circuit
        .ands
        .iter()
        .filter(|gate| gate.len == 2 && !known.is_empty())
    {
        let [first, second] = [0, 1].map(|at| {
            circuit
                .classes
                .root(circuit.inputs[gate.start as usize + at])
        });
        for (reached, missed) in [(first, !second), (second, !first)] {
            if let Some((low, high)) = known.get(&reached).zip(known.get(&missed))
                && low.0 == high.0
                && low.1 <= high.1
            {
                intervals.push(Interval {
                    lit: gate.output,
                    sum: low.2,
                    reached,
                    missed,
                });
            }
        }
    }
    intervals
}

#[derive(Debug, Default)]
pub struct Intervals(FxHashMap<Var, Interval>);

impl Intervals {
    pub fn extend(&mut self, found: Vec<Interval>, number: impl Fn(Lit) -> Lit) {
        for it in found {
            let [lit, sum, reached, missed] = [it.lit, it.sum, it.reached, it.missed].map(&number);
            if lit.var() != Lit::TRUE.var() {
                self.0.insert(
                    lit.var(),
                    Interval {
                        lit,
                        sum,
                        reached,
                        missed,
                    },
                );
            }
        }
    }

    /// The same totals in steps, for each sum where that leaves as much to be paid in any case.
    pub fn in_steps(&self, terms: &[Term]) -> Vec<Term> {
        let (mut all, mut by_sum) = (Vec::new(), BTreeMap::<_, [Vec<Term>; 2]>::new());
        for &(lit, weight) in terms {
            let Some(interval) = self.0.get(&lit.var()) else {
                all.push((lit, weight));
                continue;
            };
            let [given, steps] = by_sum.entry(interval.sum).or_default();
            let (constant, factor) = if lit == interval.lit {
                (0, weight)
            } else {
                (weight, -weight)
            };
            given.push((lit, weight));
            steps.extend([
                (Lit::TRUE, constant),
                (interval.reached, factor),
                (interval.missed, -factor),
            ]);
        }
        let least = |terms: &Vec<Term>| merge_terms(&mut terms.clone());
        all.extend(
            by_sum
                .into_values()
                .filter_map(|forms| forms.into_iter().max_by_key(least))
                .flatten(),
        );
        all
    }
}

#[cfg(test)]
mod tests {
    use crate::program::{self, Naming};
    use crate::solver::Options;
    use crate::solver::propagate::Propagation;
    use crate::solver::translate::translate;

    #[test]
    fn a_count_pays_as_it_grows() {
        // Five atoms. Those from 6 say that the count reaches 2, 3, 4 and 5, and those from 10 that it is 2, 3 and 4.
        let mut aspif = "asp 1 0 0\n1 1 5 1 2 3 4 5 0 0\n2 0 4 10 10 11 20 12 30 9 40\n".to_owned();
        for bound in 2..=5 {
            aspif += &format!("1 0 1 {} 1 {bound} 5 1 1 2 1 3 1 4 1 5 1\n", bound + 4);
        }
        aspif += "1 0 1 10 0 2 6 -7\n1 0 1 11 0 2 7 -8\n1 0 1 12 0 2 8 -9\n0\n";
        let program = program::read(&mut aspif.as_bytes(), "test", Naming::Named).unwrap();
        let options = Options::default();
        let problem = translate(&program, &options);
        let mut state = Propagation::new(&problem, &options.tuning, &Default::default());
        assert!(state.settle());
        let paid = [1, 2, 3, 4, 5].map(|atom| {
            assert!(state.try_deciding(problem.atoms[atom]));
            state.paid()[0]
        });
        assert_eq!(paid, [0, 10, 20, 30, 40]);
    }
}
