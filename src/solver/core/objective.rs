//! The costs of the assignment, and a lexicographic bound on them.

use std::cmp::Reverse;

use super::assignment::{Assignment, Conflict, Reason};
use crate::program::graph::Lists;
use crate::solver::formula::{Term, merge_terms};
use crate::solver::lit::{Key, Lit};

#[derive(Clone, Copy, Debug)]
struct Cost {
    lit: Lit,
    /// 0 is the highest priority.
    tier: u32,
    weight: i64,
}

#[derive(Clone, Debug, Default)]
pub struct Objective {
    /// Heaviest first within a tier. Weights are positive: the constants have gone into `totals`.
    tiers: Lists<Cost>,
    by_lit: Lists<Cost>,
    totals: Vec<i64>,
    /// The costs of the true literals, in the order of the trail.
    incurred: Vec<Cost>,
    /// The highest totals allowed.
    bound: Option<Vec<i64>>,
    /// For each tier, the costs before this position have a value.
    settled: Vec<usize>,
    head: usize,
    stale: bool,
}

impl Objective {
    pub fn new(tiers: Vec<Vec<Term>>, var_count: usize) -> Self {
        let mut objective = Self::default();
        for (tier, mut terms) in (0..).zip(tiers) {
            objective.totals.push(merge_terms(&mut terms));
            objective.settled.push(0);
            terms.sort_by_key(|&(_, weight)| Reverse(weight));
            let costs = terms.into_iter();
            objective
                .tiers
                .push(costs.map(|(lit, weight)| Cost { lit, tier, weight }));
        }
        if !objective.is_empty() {
            objective.by_lit = Lists::build(2 * var_count, |emit| {
                objective
                    .costs()
                    .for_each(|cost| emit(cost.lit.index(), cost));
            });
        }
        objective
    }

    pub fn is_empty(&self) -> bool {
        self.totals.is_empty()
    }

    fn costs(&self) -> impl Iterator<Item = Cost> {
        (0..self.tiers.len()).flat_map(|tier| self.tiers.get(tier).iter().copied())
    }

    /// The literals that cost something, the most costly first.
    pub fn costly(&self) -> impl Iterator<Item = Lit> {
        self.costs().map(|cost| cost.lit)
    }

    /// The costs of what is true and propagated.
    pub fn totals(&self) -> &[i64] {
        &self.totals
    }

    /// Reasons that were given under the old bound hold under a lower one.
    pub fn set_bound(&mut self, bound: &[i64]) {
        self.bound = Some(bound.to_vec());
        self.stale = true;
    }

    pub fn propagate(
        &mut self,
        assignment: &mut Assignment,
        work: &mut u64,
    ) -> Result<(), Conflict> {
        for lit in &assignment.trail()[self.head..] {
            for &cost in self.by_lit.get(lit.index()) {
                self.totals[cost.tier as usize] += cost.weight;
                self.incurred.push(cost);
                self.stale = true;
            }
        }
        self.head = assignment.trail().len();
        let Some(bound) = self.bound.as_ref().filter(|_| self.stale) else {
            return Ok(());
        };
        let reason = Reason::Bound(self.incurred.len() as u32);
        if self.totals > *bound {
            return assignment.imply(Lit::FALSE, reason);
        }
        self.stale = false;
        for tier in 0..bound.len() {
            let gap = bound[tier] - self.totals[tier];
            // Closing the gap exactly is too much if the lower tiers are over their bound.
            let allowed = gap - i64::from(self.totals[tier + 1..] > bound[tier + 1..]);
            let open = &self.tiers.get(tier)[self.settled[tier]..];
            for cost in open.iter().take_while(|cost| cost.weight > allowed) {
                *work += 1;
                self.settled[tier] += 1;
                if assignment.is_open(cost.lit) {
                    assignment.assign(!cost.lit, reason);
                }
            }
            if gap > 0 {
                break;
            }
        }
        Ok(())
    }

    /// Call after the assignment has been undone.
    pub fn backtrack(&mut self, assignment: &Assignment) {
        while let Some(cost) = self.incurred.pop_if(|cost| !assignment.is_true(cost.lit)) {
            self.totals[cost.tier as usize] -= cost.weight;
        }
        self.head = self.head.min(assignment.trail().len());
        self.settled.fill(0);
        self.stale = true;
    }

    /// The costs, among the first `count` incurred, that leave no room for `!implied`.
    pub fn explain(&self, implied: Lit, count: u32, clause: &mut Vec<Lit>) {
        let (before, after) = self.incurred.split_at(count as usize);
        let own = self.by_lit.get((!implied).index());
        let weight_in = |costs: &[Cost], tier: usize| -> i64 {
            let costs = costs.iter().filter(|cost| cost.tier as usize == tier);
            costs.map(|cost| cost.weight).sum()
        };
        let excesses = self
            .bound
            .iter()
            .flatten()
            .enumerate()
            .map(|(tier, bound)| {
                let total = self.totals[tier] - weight_in(after, tier) + weight_in(own, tier);
                (tier as u32, total - bound)
            });
        let mut exceeded = excesses.filter(|&(_, excess)| excess > 0);
        let (last_tier, mut excess) = exceeded.next().unwrap_or((u32::MAX, 0));
        for cost in before.iter().rev().filter(|cost| cost.tier <= last_tier) {
            if cost.tier == last_tier && cost.weight < excess {
                excess -= cost.weight;
            } else {
                clause.push(!cost.lit);
            }
        }
    }
}
