//! Weight constraints, propagated by counting.
//!
//! A constraint's slack is the weight that may still become false. Every open literal heavier than that must be true.

use std::sync::Arc;

use crate::solver::lit::{Key, Lit};
use crate::solver::problem::Linears;
use crate::solver::trail::{Assignment, Conflict, Level, Propagator, Reason};

#[derive(Clone, Copy, Debug)]
struct Counter {
    slack: i64,
    /// The weight of the term at `forced`, or 0 past the last.
    next_weight: i64,
    /// The terms before this are heavier than the slack, and have a value.
    forced: u32,
    /// Where the constraint's part of `Counters::lost` ends. It starts where its terms do.
    lost_end: u32,
}

#[derive(Debug)]
pub struct Counters {
    linears: Arc<Linears>,
    counters: Vec<Counter>,
    /// For each constraint, its false terms in the order of the trail.
    lost: Vec<u32>,
    /// Each term that was counted, and its constraint's `forced` before that.
    undo: Vec<(u32, u32)>,
    head: usize,
}

impl Counters {
    pub fn new(linears: &Arc<Linears>) -> Self {
        let counters = linears.rows.iter().map(|row| Counter {
            slack: row.slack,
            next_weight: linears.terms[row.start as usize].weight,
            forced: row.start,
            lost_end: row.start,
        });
        Self {
            counters: counters.collect(),
            lost: vec![0; linears.terms.len()],
            linears: Arc::clone(linears),
            undo: Vec::new(),
            head: 0,
        }
    }

    pub fn slack(&self, constraint: u32) -> i64 {
        self.counters[constraint as usize].slack
    }

    #[inline(always)]
    fn count(
        &mut self,
        falsified: Lit,
        assignment: &mut Assignment,
        work: &mut u64,
    ) -> Result<(), Conflict> {
        let linears = &*self.linears;
        for &index in linears.occurrences.find(falsified.index()) {
            *work += 2;
            let term = linears.terms[index as usize];
            let counter = &mut self.counters[term.constraint as usize];
            if term.weight > counter.slack {
                return assignment.imply(falsified, Reason::Linear(index));
            }
            self.undo.push((index, counter.forced));
            self.lost[counter.lost_end as usize] = index;
            counter.lost_end += 1;
            counter.slack -= term.weight;
            if counter.next_weight <= counter.slack {
                continue;
            }
            let row = linears.rows[term.constraint as usize];
            let (first, is_sole_cause) = (counter.forced, counter.lost_end == row.start + 1);
            counter.next_weight = 0;
            for heavy in &linears.terms[first as usize..row.end as usize] {
                if heavy.weight <= counter.slack {
                    counter.next_weight = heavy.weight;
                    break;
                }
                if assignment.is_open(heavy.lit) {
                    let reason = if is_sole_cause {
                        Reason::Binary(falsified)
                    } else {
                        Reason::Linear(counter.forced)
                    };
                    assignment.assign(heavy.lit, reason);
                }
                counter.forced += 1;
            }
            *work += u64::from(counter.forced - first) / 4;
        }
        Ok(())
    }
}

impl Propagator for Counters {
    #[inline]
    fn propagate(&mut self, assignment: &mut Assignment, work: &mut u64) -> Result<(), Conflict> {
        let end = assignment.trail().len();
        while self.head < end && assignment.trail().len() == end && !self.counters.is_empty() {
            self.head += 1;
            self.count(!assignment.trail()[self.head - 1], assignment, work)?;
        }
        Ok(())
    }

    fn backtrack(&mut self, assignment: &Assignment) {
        self.head = self.head.min(assignment.trail().len());
        let terms = &self.linears.terms;
        while let Some(&(index, forced)) = self.undo.last() {
            let term = terms[index as usize];
            if assignment.is_false(term.lit) {
                break;
            }
            let counter = &mut self.counters[term.constraint as usize];
            counter.slack += term.weight;
            counter.lost_end -= 1;
            if counter.forced != forced {
                (counter.forced, counter.next_weight) = (forced, terms[forced as usize].weight);
            }
            self.undo.pop();
        }
    }

    /// The earliest false literals that force the term, less those that it can do without.
    fn explain(&self, _: Lit, term: u32, assignment: &Assignment, clause: &mut Vec<Lit>) {
        let terms = &self.linears.terms;
        let implied = terms[term as usize];
        let row = self.linears.rows[implied.constraint as usize];
        let lost = &self.lost
            [row.start as usize..self.counters[implied.constraint as usize].lost_end as usize];
        let mut surplus = implied.weight - row.slack - 1;
        let mut needed = 0;
        while surplus < 0 {
            surplus += terms[lost[needed] as usize].weight;
            needed += 1;
        }
        for term in lost[..needed].iter().rev().map(|&t| terms[t as usize]) {
            if term.weight <= surplus && assignment.level_of(term.lit) > Level::ROOT {
                surplus -= term.weight;
            } else {
                clause.push(term.lit);
            }
        }
    }
}
