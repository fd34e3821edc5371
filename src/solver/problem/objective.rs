//! The costs to minimise, in levels. Level 0 has the highest priority.

use std::cmp::Reverse;

use super::formula::Constraints;
use super::linears::{Term, merge_terms};
use super::reduction::reduce_costs;
use crate::program::graph::Lists;
use crate::solver::lit::{Key, Lit, Values};

#[derive(Clone, Copy, Debug)]
pub struct Cost {
    pub lit: Lit,
    pub level: u32,
    /// Positive: the constants have gone into the offsets.
    pub weight: i64,
}

#[derive(Debug, Default)]
pub struct Objective {
    /// Heaviest first within a level.
    pub levels: Lists<Cost>,
    pub by_lit: Lists<Cost>,
    /// What each level costs when none of its literals holds.
    pub offsets: Vec<i64>,
    /// The costly literals that are one of several siblings, of which exactly one holds. Those that cost least above their
    /// cheapest sibling come first.
    pub choices: Vec<Lit>,
}

impl Objective {
    pub fn new(mut levels: Vec<Vec<Term>>, constraints: &Constraints) -> Self {
        let mut objective = Self {
            choices: reduce_costs(&mut levels, constraints),
            ..Self::default()
        };
        for (level, mut terms) in (0..).zip(levels) {
            objective.offsets.push(merge_terms(&mut terms));
            terms.sort_by_key(|&(_, weight)| Reverse(weight));
            objective
                .levels
                .push(
                    terms
                        .into_iter()
                        .map(|(lit, weight)| Cost { lit, level, weight }),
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
        (0..self.levels.len()).flat_map(|level| self.levels.get(level).iter().copied())
    }

    pub fn evaluate(&self, values: &Values) -> Vec<i64> {
        let mut totals = self.offsets.clone();
        for cost in self.costs().filter(|cost| values.holds(cost.lit)) {
            totals[cost.level as usize] += cost.weight;
        }
        totals
    }

    /// The user's bound as one for every level. A level that it leaves out may cost anything.
    pub fn complete_bound(&self, bound: &[i64]) -> Option<Vec<i64>> {
        let levels = self.offsets.iter().enumerate().map(|(level, &least)| {
            let most = least
                + self
                    .levels
                    .get(level)
                    .iter()
                    .map(|cost| cost.weight)
                    .sum::<i64>();
            // Beyond these it says no more, and differences could overflow.
            bound
                .get(level)
                .map_or(most, |&given| given.clamp(least - 1, most + 1))
        });
        (!bound.is_empty() && !self.is_empty()).then(|| levels.collect())
    }
}
