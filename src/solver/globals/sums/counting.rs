//! Counts the weight that each sum has lost. That rules out the bounds above what is left, and forces the terms that
//! the highest bound in force cannot do without.

use std::sync::Arc;

use super::sum::{Role, Sums};
use crate::solver::lit::Lit;
use crate::solver::trail::{Assignment, Conflict, Propagator, PropagatorId, Reason};

/// A sum after one change. The states form a stack, so backtracking pops them and a reason is a place in it.
#[derive(Clone, Copy, Debug)]
struct State {
    sum: usize,
    /// The place of the sum's state before.
    previous: usize,
    /// The length of the trail up to the change.
    trail_len: usize,
    /// The term that was lost, with weight 0 if the change was a higher bound.
    lost: (Lit, i64),
    /// The weight that is not false.
    possible: i64,
    /// The highest bound in force.
    demand: (i64, Lit),
    /// The terms before this position have a value.
    forced: usize,
}

pub struct Counting {
    sums: Arc<Sums>,
    id: PropagatorId,
    /// It starts with the first state of each sum.
    states: Vec<State>,
    /// By sum, the place of its last state.
    latest: Vec<usize>,
    head: usize,
}

impl Counting {
    pub fn new(sums: Arc<Sums>, id: PropagatorId) -> Self {
        let states = sums.all.iter().enumerate().map(|(sum, it)| State {
            sum,
            previous: sum,
            trail_len: 0,
            lost: (Lit::FALSE, 0),
            possible: it.total,
            demand: (0, Lit::TRUE),
            forced: 0,
        });
        Self {
            states: states.collect(),
            latest: (0..sums.all.len()).collect(),
            sums,
            id,
            head: 0,
        }
    }
}

impl Propagator for Counting {
    fn propagate(&mut self, assignment: &mut Assignment, work: &mut u64) -> Result<(), Conflict> {
        let end = assignment.trail().len();
        while self.head < end && assignment.trail().len() == end {
            self.head += 1;
            for &(number, role) in self.sums.roles(assignment.trail()[self.head - 1]) {
                let (sum, previous) = (&self.sums.all[number], self.latest[number]);
                let mut state = State {
                    previous,
                    trail_len: self.head,
                    lost: (Lit::FALSE, 0),
                    ..self.states[previous]
                };
                *work += 3;
                match role {
                    Role::Loss(at) => state.lost = sum.terms[at],
                    Role::Demand(at) if sum.bounds[at].0 > state.demand.0 => {
                        state.demand = sum.bounds[at]
                    }
                    Role::Demand(_) => continue,
                }
                state.possible -= state.lost.1;
                let unforced = &sum.terms[state.forced..];
                let needed = unforced
                    .iter()
                    .take_while(|term| state.possible - term.1 < state.demand.0);
                let needed = &unforced[..needed.count()];
                state.forced += needed.len();
                *work += needed.len() as u64 / 4;
                // The lowest bit of a tag tells a term from a bound.
                let tag = (self.states.len() as u32) << 1;
                self.latest[number] = self.states.len();
                self.states.push(state);
                if let Some((_, lit)) = sum.first_bound_above(state.possible) {
                    assignment.imply(!lit, Reason::Lazy(self.id, tag))?;
                }
                for &(lit, _) in needed {
                    if assignment.is_open(lit) {
                        assignment.assign(lit, Reason::Lazy(self.id, tag | 1));
                    }
                }
            }
        }
        Ok(())
    }

    fn backtrack(&mut self, assignment: &Assignment) {
        self.head = self.head.min(assignment.trail().len());
        while let Some(state) = self.states.pop_if(|state| state.trail_len > self.head) {
            self.latest[state.sum] = state.previous;
        }
    }

    /// The lost terms, less the latest ones that it can do without.
    fn explain(&self, lit: Lit, tag: u32, _: &Assignment, clause: &mut Vec<Lit>) {
        let mut place = tag as usize >> 1;
        let State {
            sum: number,
            possible,
            demand,
            ..
        } = self.states[place];
        let sum = &self.sums.all[number];
        let mut surplus = if tag & 1 == 1 {
            clause.push(!demand.1);
            demand.0 - 1 - (possible - self.sums.weight(number, lit))
        } else {
            sum.first_bound_above(possible)
                .map_or(0, |(bound, _)| bound - 1 - possible)
        };
        while place != number {
            let State {
                lost: (term, weight),
                previous,
                ..
            } = self.states[place];
            if weight <= surplus {
                surplus -= weight;
            } else {
                clause.push(term);
            }
            place = previous;
        }
    }
}
