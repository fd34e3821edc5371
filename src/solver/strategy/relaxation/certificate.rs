//! What multipliers prove, in exact arithmetic: the costs, less the rows times their multipliers, are a Lagrangian bound.
//!
//! That holds for any multipliers that are not negative, so an error in floating point can only weaken it.

use crate::solver::lit::{Lit, Table, Var};
use crate::solver::problem::{Linear, Term};

/// The integer that the largest multiplier or cost becomes. With it, sums stay far within 128 bits.
const PRECISION: f64 = (1u64 << 48) as f64;

/// In each model of the rows, `scale` times the costs is at least `constant` plus the weights of the true literals.
pub struct Certificate {
    scale: i128,
    constant: i128,
    /// The reduced costs. Of a variable's two, one is 0 and neither is negative.
    weights: Table<Lit, i128>,
}

impl Certificate {
    pub fn new(rows: &[Linear], multipliers: &[f64], costs: &[Term], var_count: usize) -> Self {
        let largest = multipliers
            .iter()
            .copied()
            .chain(costs.iter().map(|cost| cost.1 as f64))
            .fold(1.0, f64::max);
        let scale = (PRECISION / largest).floor().max(1.0);
        let (mut weights, mut constant) = (Table::<Lit, i128>::new(var_count, 0), 0);
        costs
            .iter()
            .for_each(|&(lit, weight)| weights[lit] += scale as i128 * i128::from(weight));
        for (row, multiplier) in rows.iter().zip(multipliers) {
            let multiplier = (multiplier * scale).round().clamp(0.0, PRECISION) as i128;
            constant += multiplier * i128::from(row.bound);
            row.terms
                .iter()
                .for_each(|&(lit, weight)| weights[lit] -= multiplier * i128::from(weight));
        }
        for pair in weights.chunks_exact_mut(2) {
            let least = pair[0].min(pair[1]);
            pair.iter_mut().for_each(|weight| *weight -= least);
            constant += least;
        }
        Self {
            scale: scale as i128,
            constant,
            weights,
        }
    }

    /// No model costs less. Without any costs, a bound above 0 says that there is no model.
    pub fn bound(&self) -> i64 {
        let bound = -(-self.constant).div_euclid(self.scale);
        bound.clamp(0, (i64::MAX / 4).into()) as i64
    }

    /// The literals that hold in no model which costs at most `limit`.
    pub fn too_dear(&self, limit: i64) -> impl Iterator<Item = Lit> {
        let room = self.scale * i128::from(limit) - self.constant;
        let lits = Lit::all(self.weights.len() / 2).filter(|lit| lit.var() != Var::new(0));
        lits.filter(move |&lit| self.weights[lit] > room.max(0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_multipliers_give_a_true_bound_and_the_right_ones_the_best() {
        // Two of a, b and c, which cost 1, 2 and 4.
        let [a, b, c] = [1, 2, 3].map(|index| Var::new(index).lit(true));
        let rows = [Linear {
            terms: vec![(a, 1), (b, 1), (c, 1)],
            bound: 2,
        }];
        let proved =
            |multiplier| Certificate::new(&rows, &[multiplier], &[(a, 1), (b, 2), (c, 4)], 4);
        let bounds = [-3.0, 0.5, 2.0001, 9.0, f64::NAN, f64::INFINITY].map(|it| proved(it).bound());
        assert_eq!(bounds, [0, 1, 3, 0, 0, 0]);
        assert_eq!(Vec::from_iter(proved(2.0).too_dear(4)), [c]);
        assert_eq!(Vec::from_iter(proved(2.0).too_dear(3)), [!a, c]);
    }
}
