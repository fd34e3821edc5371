//! Weight constraints, propagated by counting.
//!
//! A constraint's slack is the weight that may still become false. Every open literal heavier than that must be true.

use std::cmp::Reverse;

use super::assignment::{Assignment, Conflict, Level, Reason};
use crate::program::graph::Lists;
use crate::solver::formula::Linear;
use crate::solver::lit::{Key, Lit};

#[derive(Clone, Copy, Debug)]
struct Term {
    lit: Lit,
    constraint: u32,
    weight: i64,
}

#[derive(Clone, Copy, Debug)]
struct Constraint {
    slack: i64,
    full_slack: i64,
    /// Its terms, heaviest first, are `start..end`.
    start: u32,
    end: u32,
    /// The terms before this are heavier than the slack, and have a value.
    forced: u32,
    /// Its part of `Linears::lost` is `start..lost_end`.
    lost_end: u32,
}

#[derive(Clone, Debug)]
pub struct Linears {
    terms: Vec<Term>,
    constraints: Vec<Constraint>,
    occurrences: Lists<u32>,
    /// For each constraint, its false terms in the order of the trail.
    lost: Vec<u32>,
    /// Each term that was counted, and its constraint's `forced` before that.
    undo: Vec<(u32, u32)>,
}

impl Linears {
    /// Adds to `units` what holds from the start.
    pub fn new(linears: Vec<Linear>, var_count: usize, units: &mut Vec<Lit>) -> Self {
        let (mut terms, mut constraints) = (Vec::new(), Vec::new());
        for mut linear in linears {
            linear.terms.sort_by_key(|&(_, weight)| Reverse(weight));
            let slack = linear.total() - linear.bound;
            let (start, constraint) = (terms.len() as u32, constraints.len() as u32);
            for &(lit, weight) in &linear.terms {
                units.extend((weight > slack).then_some(lit));
                terms.push(Term {
                    lit,
                    constraint,
                    weight,
                });
            }
            constraints.push(Constraint {
                slack,
                full_slack: slack,
                start,
                end: terms.len() as u32,
                forced: start,
                lost_end: start,
            });
        }
        let keys = if terms.is_empty() { 0 } else { 2 * var_count };
        let occurrences = Lists::build(keys, |emit| {
            for (index, term) in terms.iter().enumerate() {
                emit(term.lit.index(), index as u32);
            }
        });
        Self {
            lost: vec![0; terms.len()],
            terms,
            constraints,
            occurrences,
            undo: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn propagate(
        &mut self,
        falsified: Lit,
        assignment: &mut Assignment,
        work: &mut u64,
    ) -> Result<(), Conflict> {
        if self.terms.is_empty() {
            return Ok(());
        }
        for &index in self.occurrences.get(falsified.index()) {
            *work += 2;
            let term = self.terms[index as usize];
            let constraint = &mut self.constraints[term.constraint as usize];
            if term.weight > constraint.slack {
                return assignment.imply(falsified, Reason::Linear(index));
            }
            self.undo.push((index, constraint.forced));
            self.lost[constraint.lost_end as usize] = index;
            constraint.lost_end += 1;
            constraint.slack -= term.weight;
            while constraint.forced < constraint.end {
                let heavy = self.terms[constraint.forced as usize];
                if heavy.weight <= constraint.slack {
                    break;
                }
                if assignment.is_open(heavy.lit) {
                    assignment.assign(heavy.lit, Reason::Linear(constraint.forced));
                }
                constraint.forced += 1;
            }
        }
        Ok(())
    }

    pub fn for_each(&self, visit: &mut dyn FnMut(&[crate::solver::formula::Term], i64)) {
        for constraint in &self.constraints {
            let terms = &self.terms[constraint.start as usize..constraint.end as usize];
            let terms: Vec<_> = terms.iter().map(|term| (term.lit, term.weight)).collect();
            let total: i64 = terms.iter().map(|term| term.1).sum();
            visit(&terms, total - constraint.full_slack);
        }
    }

    /// Call after the assignment has been undone.
    pub fn backtrack(&mut self, assignment: &Assignment) {
        while let Some(&(index, forced)) = self.undo.last() {
            let term = self.terms[index as usize];
            if assignment.is_false(term.lit) {
                break;
            }
            let constraint = &mut self.constraints[term.constraint as usize];
            constraint.slack += term.weight;
            constraint.lost_end -= 1;
            constraint.forced = forced;
            self.undo.pop();
        }
    }

    /// The earliest false literals that force the term `index`, less those that it can do without.
    pub fn explain(&self, index: u32, assignment: &Assignment, clause: &mut Vec<Lit>) {
        let implied = self.terms[index as usize];
        let constraint = &self.constraints[implied.constraint as usize];
        let lost = &self.lost[constraint.start as usize..constraint.lost_end as usize];
        let mut surplus = implied.weight - constraint.full_slack - 1;
        let mut needed = 0;
        while surplus < 0 {
            surplus += self.terms[lost[needed] as usize].weight;
            needed += 1;
        }
        for term in lost[..needed].iter().rev().map(|&t| self.terms[t as usize]) {
            if term.weight <= surplus && assignment.level_of(term.lit) > Level::ROOT {
                surplus -= term.weight;
            } else {
                clause.push(term.lit);
            }
        }
    }
}
