//! Reverse unit propagation by the definitions: slow, plain, and sharing no code with the propagators.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::solver::globals::Global;
use crate::solver::lit::{Key, Lit};
use crate::solver::problem::{Objective, Problem, Term};

pub struct Checker {
    /// Terms that must reach a bound. Nothing is ever deleted.
    constraints: Vec<(Vec<Term>, i64)>,
    bounds: BTreeMap<Lit, Vec<i64>>,
    objective: Arc<Objective>,
    globals: Vec<Arc<dyn Global>>,
}

/// The literals that hold. It may hold both of a variable.
#[derive(Default)]
struct Facts {
    holds: Vec<bool>,
    count: usize,
    is_contradictory: bool,
}

impl Facts {
    fn has(&self, lit: Lit) -> bool {
        self.holds.get(lit.index()) == Some(&true)
    }

    fn add(&mut self, lit: Lit) {
        self.holds
            .resize(self.holds.len().max(lit.index() + 1), false);
        self.count += usize::from(!std::mem::replace(&mut self.holds[lit.index()], true));
        self.is_contradictory |= self.has(!lit);
    }
}

impl Checker {
    pub fn new(problem: &Problem) -> Self {
        let mut checker = Self {
            constraints: Vec::new(),
            bounds: BTreeMap::new(),
            objective: Arc::clone(&problem.objective),
            globals: problem.globals.clone(),
        };
        problem
            .constraints
            .units
            .iter()
            .for_each(|&unit| checker.add(&[unit]));
        problem
            .constraints
            .for_each(&mut |terms, bound| checker.constraints.push((terms.to_vec(), bound)));
        checker
    }

    pub fn add(&mut self, clause: &[Lit]) {
        let mut terms: Vec<_> = clause.iter().map(|&lit| (lit, 1)).collect();
        terms.sort_unstable();
        terms.dedup();
        self.constraints.push((terms, 1));
    }

    pub fn bound(&mut self, guard: Lit, bound: &[i64]) {
        self.bounds.insert(guard, bound.to_vec());
    }

    pub fn entails(&self, clause: &[Lit]) -> bool {
        let mut facts = Facts::default();
        clause
            .iter()
            .chain(&[Lit::FALSE])
            .for_each(|&lit| facts.add(!lit));
        while !facts.is_contradictory {
            let before = facts.count;
            self.apply_constraints(&mut facts);
            self.apply_bounds(&mut facts);
            for global in &self.globals {
                global
                    .implied(&|lit| facts.has(lit))
                    .into_iter()
                    .for_each(|lit| facts.add(lit));
            }
            if facts.count == before {
                return false;
            }
        }
        true
    }

    fn apply_constraints(&self, facts: &mut Facts) {
        for (terms, bound) in &self.constraints {
            let possible = terms
                .iter()
                .filter(|term| !facts.has(!term.0))
                .map(|term| term.1)
                .sum::<i64>();
            if possible < *bound {
                return facts.add(Lit::FALSE);
            }
            for &(lit, weight) in terms {
                if !facts.has(!lit) && possible - weight < *bound {
                    facts.add(lit);
                }
            }
        }
    }

    fn apply_bounds(&self, facts: &mut Facts) {
        let in_force = self.bounds.iter().filter(|(guard, _)| facts.has(**guard));
        let Some(bound) = in_force.map(|(_, bound)| bound).min() else {
            return;
        };
        let mut totals = self.objective.offsets.clone();
        for cost in self.objective.costs().filter(|cost| facts.has(cost.lit)) {
            totals[cost.level as usize] += cost.weight;
        }
        if totals > *bound {
            return facts.add(Lit::FALSE);
        }
        for cost in self.objective.costs() {
            let mut raised = totals.clone();
            for own in self.objective.by_lit.find(cost.lit.index()) {
                raised[own.level as usize] += own.weight;
            }
            if !facts.has(cost.lit) && raised > *bound {
                facts.add(!cost.lit);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::lit::Var;
    use crate::solver::problem::Formula;

    #[test]
    fn only_what_follows_is_entailed() {
        let [a, b, c] = [1, 2, 3].map(|index| Var::new(index).lit(true));
        let objective = Arc::new(Objective::new(
            vec![vec![(b, 2), (c, 2)]],
            &Formula::new(4, 0).finish(),
        ));
        let mut checker = Checker::new(&Problem {
            objective,
            ..Problem::default()
        });
        checker.add(&[!a, b]);
        checker.add(&[!b, c]);
        assert!(checker.entails(&[!a, c]) && !checker.entails(&[!a]) && !checker.entails(&[]));
        checker.bound(Lit::TRUE, &[3]);
        assert!(checker.entails(&[!a]) && !checker.entails(&[!c]));
    }
}
