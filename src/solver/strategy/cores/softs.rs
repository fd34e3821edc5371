//! One level of the objective as OLL rewrites it: costs are always `lower` plus the weights of the soft literals that hold.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::solver::cdcl::Cdcl;
use crate::solver::lit::Lit;
use crate::solver::problem::{ClauseSink, Objective, Totalizer};
use crate::solver::search::Search;

#[derive(Clone, Copy, Debug)]
struct Soft {
    weight: i64,
    /// The sum whose highest output this is. The outputs above it cost too, but cannot hold without it.
    tops: Option<usize>,
}

/// A core that has been paid for once. Each further literal of it that holds costs `weight`.
#[derive(Debug)]
struct Sum {
    totalizer: Totalizer,
    weight: i64,
    /// The count that the highest soft output stands for.
    count: usize,
}

#[derive(Debug, Default)]
pub struct Softs {
    pub lower: i64,
    /// The newest last. It may hold literals that have lost their weight.
    order: Vec<Lit>,
    softs: FxHashMap<Lit, Soft>,
    sums: Vec<Sum>,
    /// The sums that need their next output. They wait for as long as other cores can be found.
    pending: Vec<usize>,
    /// Whether new variables are functions of the old, as enumeration needs.
    is_exact: bool,
}

impl Softs {
    pub fn new(objective: &Objective, level: usize, engine: &mut Cdcl, is_exact: bool) -> Self {
        let mut softs = Self {
            lower: objective.offsets[level],
            is_exact,
            ..Self::default()
        };
        objective
            .levels
            .get(level)
            .iter()
            .rev()
            .for_each(|cost| softs.add(cost.lit, cost.weight, None));
        softs.merge_cliques(engine);
        softs
    }

    fn add(&mut self, lit: Lit, weight: i64, tops: Option<usize>) {
        self.order.push(lit);
        self.softs.insert(lit, Soft { weight, tops });
    }

    pub fn weight(&self, lit: Lit) -> i64 {
        self.softs.get(&lit).map_or(0, |soft| soft.weight)
    }

    pub fn has_pending(&self) -> bool {
        !self.pending.is_empty()
    }

    /// The highest weight below `ceiling`.
    pub fn heaviest_below(&self, ceiling: i64) -> Option<i64> {
        self.softs
            .values()
            .map(|soft| soft.weight)
            .filter(|&weight| weight < ceiling)
            .max()
    }

    /// That none of the softs of at least this weight holds, the newest first.
    pub fn assumptions(&mut self, least: i64) -> Vec<Lit> {
        self.order.retain(|lit| self.softs.contains_key(lit));
        self.order
            .iter()
            .rev()
            .filter(|&&lit| self.weight(lit) >= least)
            .map(|&lit| !lit)
            .collect()
    }

    /// Takes the least of their weights off each of `lits`, and returns it.
    fn discount(&mut self, lits: &[Lit]) -> i64 {
        let weight = lits.iter().map(|&lit| self.weight(lit)).min().unwrap_or(0);
        for lit in lits {
            if let Some(soft) = self.softs.get_mut(lit) {
                soft.weight -= weight;
                self.pending.extend(soft.tops.take());
                if soft.weight == 0 {
                    self.softs.remove(lit);
                }
            }
        }
        weight
    }

    /// One of `core` must hold.
    pub fn pay(&mut self, core: &[Lit]) {
        let weight = self.discount(core);
        self.lower += weight;
        if core.len() > 1 && weight > 0 {
            self.pending.push(self.sums.len());
            self.sums.push(Sum {
                totalizer: Totalizer::new(core, self.is_exact),
                weight,
                count: 1,
            });
        }
    }

    /// Gives each pending sum its next output.
    pub fn relax(&mut self, engine: &mut Cdcl) {
        for index in std::mem::take(&mut self.pending) {
            let sum = &mut self.sums[index];
            sum.count += 1;
            let (output, weight) = (sum.totalizer.at_least(sum.count, engine), sum.weight);
            if output != Lit::FALSE {
                self.add(output, weight, Some(index));
            }
        }
    }

    /// Forbids the softs that weigh more than `gap`, and pays for those that hold for good.
    pub fn harden(&mut self, gap: i64, engine: &mut Cdcl) {
        engine.charge(self.order.len() as u64);
        for position in 0..self.order.len() {
            let lit = self.order[position];
            if self.weight(lit) > gap && !engine.is_fact(!lit) {
                engine.add_clause(&[!lit]);
            }
            if engine.is_fact(!lit) {
                self.softs.remove(&lit);
            } else if engine.is_fact(lit) {
                self.pay(&[lit]);
            }
        }
    }

    /// Of softs that are cores in pairs, all but one hold. Found core by core, that takes a totalizer for each.
    fn merge_cliques(&mut self, engine: &mut Cdcl) {
        let implications = engine.implications();
        let partners = |lit: Lit| implications.find((!lit).code() as usize);
        let mut work = 0;
        for seed in self.order.clone() {
            if self.weight(seed) == 0 {
                continue;
            }
            let mut candidates: Vec<_> = partners(seed)
                .iter()
                .copied()
                .filter(|&lit| self.weight(lit) > 0)
                .collect();
            candidates
                .sort_unstable_by_key(|&lit| (self.weight(lit), Reverse(partners(lit).len()), lit));
            candidates.dedup();
            let mut clique = vec![seed];
            while let Some(member) = candidates.pop() {
                let others: rustc_hash::FxHashSet<_> = partners(member).iter().collect();
                work += 2 * (others.len() + candidates.len()) as u64;
                candidates.retain(|lit| others.contains(lit));
                clique.push(member);
            }
            if clique.len() > 2 {
                let (weight, all) = (self.discount(&clique), engine.new_lit());
                self.lower += weight * (clique.len() as i64 - 1);
                engine.add_clause(&Vec::from_iter(clique.iter().map(|&lit| !lit).chain([all])));
                clique
                    .iter()
                    .for_each(|&lit| engine.add_clause(&[!all, lit]));
                self.add(all, weight, None);
            }
        }
        engine.charge(work);
    }
}
