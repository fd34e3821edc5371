//! Unit propagation over clauses, with two watched literals.
//!
//! A watched literal is false only if the clause has a true literal that was assigned no later.

use super::assignment::{Assignment, Conflict, Reason};
use super::clauses::{Arena, ClauseRef, Standing};
use crate::program::graph::Lists;
use crate::solver::formula::Formula;
use crate::solver::lit::{Key, Lit, Table};

#[derive(Clone, Copy, Debug)]
struct Watch {
    /// Another literal of the clause. If it is true, the clause need not be read.
    blocker: Lit,
    clause: ClauseRef,
}

#[derive(Clone, Debug)]
pub struct Clauses {
    /// What each literal implies through the program's binary clauses.
    implications: Lists<Lit>,
    /// The clauses to visit when a literal becomes false.
    watches: Table<Lit, Vec<Watch>>,
    pub arena: Arena,
}

impl Clauses {
    pub fn new(formula: &Formula) -> Self {
        let implications = Lists::build(2 * formula.var_count, |emit| {
            for &[first, second] in &formula.binaries {
                emit((!first).index(), second);
                emit((!second).index(), first);
            }
        });
        let mut clauses = Self {
            implications,
            watches: Table::new(formula.var_count, Vec::new()),
            arena: Arena::default(),
        };
        for index in 0..formula.clauses.len() {
            clauses.add(formula.clauses.get(index), Standing::default());
        }
        clauses
    }

    pub fn implied_by(&self, lit: Lit) -> &[Lit] {
        self.implications.get(lit.index())
    }

    /// Watches the first two of `lits`. Returns the reason that the clause gives for the first.
    pub fn add(&mut self, lits: &[Lit], standing: Standing) -> Reason {
        let (clause, reason) = match *lits {
            [] | [_] => return Reason::Binary(Lit::FALSE),
            [_, other] => (ClauseRef::BINARY, Reason::Binary(other)),
            _ => {
                let clause = self.arena.push(lits, standing);
                (clause, Reason::Clause(clause))
            }
        };
        watch(&mut self.watches, lits, clause);
        reason
    }

    pub fn is_reason(&self, clause: ClauseRef, assignment: &Assignment) -> bool {
        let first = self.arena.lits(clause)[0];
        assignment.is_true(first) && assignment.reason_of(first) == Reason::Clause(clause)
    }

    /// Frees the clauses that are marked as deleted. Until then they go on propagating.
    pub fn collect_garbage(&mut self, assignment: &mut Assignment) {
        for watches in self.watches.iter_mut() {
            watches.retain(|watch| watch.clause == ClauseRef::BINARY);
        }
        self.arena.compact(|old, new, lits| {
            watch(&mut self.watches, lits, new);
            if assignment.reason_of(lits[0]) == Reason::Clause(old) {
                assignment.set_reason(lits[0], Reason::Clause(new));
            }
        });
    }

    #[inline(always)]
    pub fn propagate_binaries(
        &self,
        lit: Lit,
        assignment: &mut Assignment,
        work: &mut u64,
    ) -> Result<(), Conflict> {
        let implied = self.implied_by(lit);
        *work += 2 + implied.len() as u64 / 4;
        for &other in implied {
            assignment.imply(other, Reason::Binary(!lit))?;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn propagate_watches(
        &mut self,
        falsified: Lit,
        assignment: &mut Assignment,
        work: &mut u64,
    ) -> Result<(), Conflict> {
        if self.watches[falsified].is_empty() {
            return Ok(());
        }
        let mut list = std::mem::take(&mut self.watches[falsified]);
        let watches = &mut list[..];
        let (mut read, mut kept, mut visits) = (0, 0, 0);
        let mut result = Ok(());
        while read < watches.len() {
            let Watch { blocker, clause } = watches[read];
            watches[kept] = watches[read];
            (read, kept) = (read + 1, kept + 1);
            if assignment.is_true(blocker) {
                continue;
            }
            let (unit, reason) = if clause == ClauseRef::BINARY {
                (blocker, Reason::Binary(falsified))
            } else {
                visits += 1;
                let (lits, resume) = self.arena.open(clause);
                let other = Lit::from_code(lits[0].code() ^ lits[1].code() ^ falsified.code());
                if assignment.is_true(other) {
                    watches[kept - 1].blocker = other;
                    continue;
                }
                let (start, usable) = (resume.code() as usize, |&l: &Lit| !assignment.is_false(l));
                let found = (lits[start..].iter().position(usable).map(|at| at + start))
                    .or_else(|| lits[2..start].iter().position(usable).map(|at| at + 2));
                if let Some(position) = found {
                    *resume = Lit::from_code(position as u32);
                    let replacement = lits[position];
                    if assignment.is_true(replacement) {
                        watches[kept - 1].blocker = replacement;
                    } else {
                        (lits[0], lits[1], lits[position]) = (other, replacement, falsified);
                        let blocker = other;
                        self.watches[replacement].push(Watch { blocker, clause });
                        kept -= 1;
                    }
                    continue;
                }
                (lits[0], lits[1]) = (other, falsified);
                (other, Reason::Clause(clause))
            };
            result = assignment.imply(unit, reason);
            if result.is_err() {
                break;
            }
        }
        *work += 1 + read as u64 / 4 + 2 * visits;
        list.drain(kept..read);
        self.watches[falsified] = list;
        result
    }
}

fn watch(watches: &mut Table<Lit, Vec<Watch>>, lits: &[Lit], clause: ClauseRef) {
    for (watched, blocker) in [(lits[0], lits[1]), (lits[1], lits[0])] {
        watches[watched].push(Watch { blocker, clause });
    }
}
