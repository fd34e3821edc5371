//! Weight constraints, propagated by counting.
//!
//! A constraint's slack is the weight that may still become false. Every open literal heavier than that must be true.

use std::sync::Arc;

use crate::solver::lit::{Key, Lit};
use crate::solver::problem::Linears;
use crate::solver::trail::{Assignment, Conflict, Propagator, Reason};

#[derive(Clone, Copy, Debug)]
struct Counter {
    slack: i64,
    /// The weight of the term at `forced`, or 0 past the last.
    next_weight: i64,
    /// The terms before this are heavier than the slack, and have a value.
    forced: u32,
    /// Its latest place in `Counters::losses`.
    last_loss: u32,
}

const NONE: u32 = u32::MAX;

/// A false term.
#[derive(Clone, Copy, Debug)]
struct Loss {
    /// Its place among the occurrences of all literals.
    occurrence: u32,
    /// The loss before it in the same constraint.
    previous: u32,
}

#[derive(Debug)]
pub struct Counters {
    linears: Arc<Linears>,
    counters: Vec<Counter>,
    /// In the order of the trail.
    losses: Vec<Loss>,
    /// Each literal that has losses: its position on the trail, and where they begin.
    counted: Vec<(u32, u32)>,
    /// The position on the trail of a literal that changed a constraint's `forced`, and the value before.
    undo: Vec<(u32, u32)>,
    head: usize,
}

impl Counters {
    pub fn new(linears: &Arc<Linears>) -> Self {
        let counters = linears.rows.iter().map(|row| Counter {
            slack: row.slack,
            next_weight: linears.terms[row.start as usize].weight,
            forced: row.start,
            last_loss: NONE,
        });
        Self {
            counters: counters.collect(),
            losses: Vec::new(),
            counted: Vec::new(),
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
        position: usize,
        assignment: &mut Assignment,
        work: &mut u64,
    ) -> Result<(), Conflict> {
        let (linears, falsified) = (&*self.linears, !assignment.trail()[position]);
        let range = linears.occurrences.range(falsified.index());
        if range.is_empty() {
            return Ok(());
        }
        self.counted
            .push((position as u32, self.losses.len() as u32));
        *work += 1 + range.len() as u64;
        for (occurrence, own) in (range.start as u32..).zip(&linears.occurrences.values()[range]) {
            let counter = &mut self.counters[own.constraint as usize];
            if own.weight > counter.slack {
                return assignment.imply(falsified, Reason::Linear(own.term));
            }
            let previous = std::mem::replace(&mut counter.last_loss, self.losses.len() as u32);
            self.losses.push(Loss {
                occurrence,
                previous,
            });
            counter.slack -= own.weight;
            if counter.next_weight <= counter.slack {
                continue;
            }
            let row = linears.rows[own.constraint as usize];
            let (first, is_sole_cause) = (counter.forced, previous == NONE);
            self.undo.push((position as u32, first));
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
            self.count(self.head - 1, assignment, work)?;
        }
        Ok(())
    }

    fn backtrack(&mut self, assignment: &Assignment) {
        self.head = self.head.min(assignment.trail().len());
        let is_undone = |change: &mut (u32, u32)| change.0 as usize >= self.head;
        while let Some((_, forced)) = self.undo.pop_if(is_undone) {
            let term = self.linears.terms[forced as usize];
            let counter = &mut self.counters[term.constraint as usize];
            (counter.forced, counter.next_weight) = (forced, term.weight);
        }
        let undone = std::iter::from_fn(|| self.counted.pop_if(is_undone));
        let Some((_, start)) = undone.last() else {
            return;
        };
        for loss in self.losses.drain(start as usize..).rev() {
            let own = self.linears.occurrences.values()[loss.occurrence as usize];
            let counter = &mut self.counters[own.constraint as usize];
            counter.slack += own.weight;
            counter.last_loss = loss.previous;
        }
    }

    /// The false literals, less the latest ones that it can do without. Those after the term are among these.
    fn explain(&self, _: Lit, term: u32, _: &Assignment, clause: &mut Vec<Lit>) {
        let Linears {
            terms, occurrences, ..
        } = &*self.linears;
        let implied = terms[term as usize];
        let counter = self.counters[implied.constraint as usize];
        let (mut surplus, mut place) = (implied.weight - counter.slack - 1, counter.last_loss);
        while let Some(loss) = self.losses.get(place as usize) {
            let own = occurrences.values()[loss.occurrence as usize];
            if own.weight <= surplus {
                surplus -= own.weight;
            } else {
                clause.push(terms[own.term as usize].lit);
            }
            place = loss.previous;
        }
    }
}
