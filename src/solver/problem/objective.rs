//! The costs to minimise, in tiers. Tier 0 has the highest priority.

use std::cmp::Reverse;

use super::formula::Constraints;
use super::linears::{Term, merge_terms};
use super::reduction::reduce_costs;
use crate::program::graph::Lists;
use crate::solver::lit::{Key, Lit, Values};

#[derive(Clone, Copy, Debug)]
pub struct Cost {
    pub lit: Lit,
    pub tier: u32,
    /// Positive: the constants have gone into the offsets.
    pub weight: i64,
}

#[derive(Debug, Default)]
pub struct Objective {
    /// Heaviest first within a tier.
    pub tiers: Lists<Cost>,
    pub by_lit: Lists<Cost>,
    /// What each tier costs when none of its literals holds.
    pub offsets: Vec<i64>,
}

impl Objective {
    pub fn new(mut tiers: Vec<Vec<Term>>, constraints: &Constraints) -> Self {
        reduce_costs(&mut tiers, constraints);
        let mut objective = Self::default();
        for (tier, mut terms) in (0..).zip(tiers) {
            objective.offsets.push(merge_terms(&mut terms));
            terms.sort_by_key(|&(_, weight)| Reverse(weight));
            objective.tiers.push(
                terms
                    .into_iter()
                    .map(|(lit, weight)| Cost { lit, tier, weight }),
            );
        }
        let len = objective.costs().map(|cost| cost.lit.index() + 1).max();
        objective.by_lit = Lists::build(len.unwrap_or(0), |emit| {
            objective
                .costs()
                .for_each(|cost| emit(cost.lit.index(), cost));
        });
        objective
    }

    pub fn is_empty(&self) -> bool {
        self.offsets.is_empty()
    }

    /// The most costly first.
    pub fn costs(&self) -> impl DoubleEndedIterator<Item = Cost> {
        (0..self.tiers.len()).flat_map(|tier| self.tiers.get(tier).iter().copied())
    }

    pub fn evaluate(&self, values: &Values) -> Vec<i64> {
        let mut totals = self.offsets.clone();
        for cost in self.costs().filter(|cost| values.holds(cost.lit)) {
            totals[cost.tier as usize] += cost.weight;
        }
        totals
    }

    /// The user's bound as one for every tier. A tier that it leaves out may cost anything.
    pub fn complete_bound(&self, bound: &[i64]) -> Option<Vec<i64>> {
        let tiers = self.offsets.iter().enumerate().map(|(tier, &least)| {
            let most = least
                + self
                    .tiers
                    .get(tier)
                    .iter()
                    .map(|cost| cost.weight)
                    .sum::<i64>();
            // Beyond these it says no more, and differences could overflow.
            bound
                .get(tier)
                .map_or(most, |&given| given.clamp(least - 1, most + 1))
        });
        (!bound.is_empty() && !self.is_empty()).then(|| tiers.collect())
    }
}
