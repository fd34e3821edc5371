//! Unit propagation over clauses, with two watched literals.
//!
//! The invariants, for each clause in the arena:
//! 1. It is in the watch lists of its first two literals, and in no others.
//! 2. Once a watched literal's falsity is propagated, the clause has a true literal, or is the conflict.
//! 3. While it is a reason, the literal that it implied comes first.
//!
//! Backtracking keeps the second, unless a clause was asserted above the level at which it is unit. Then an implication is
//! missed, but never a conflict: the other watch still sees it.

use std::mem::take;
use std::sync::Arc;

use super::watches::{Watch, Watches};
use crate::program::graph::Lists;
use crate::solver::lit::{Key, Lit};
use crate::solver::problem::Constraints;
use crate::solver::trail::{Arena, Assignment, ClauseRef, Conflict, Reason, Retention};

#[derive(Debug)]
pub struct Clauses {
    /// What each literal implies through the problem's binary clauses.
    pub implications: Arc<Lists<Lit>>,
    pub arena: Arena,
    watches: Watches,
    /// The watches that go to other lists once the present one is done with.
    moved: Vec<(Lit, Watch)>,
    /// How much of the trail the implications, and the watches, have seen.
    binary_head: usize,
    head: usize,
    pub propagations: u64,
}

impl Clauses {
    pub fn new(constraints: &Constraints) -> Self {
        let mut arena =
            Arena::with_capacity(constraints.clauses.len(), constraints.clauses.total());
        for lits in constraints.clauses.iter() {
            arena.push(lits, Retention::default());
        }
        let mut watches = Watches::new(constraints.var_count);
        watches.rebuild(&arena);
        Self {
            implications: Arc::clone(&constraints.implications),
            arena,
            watches,
            moved: Vec::new(),
            binary_head: 0,
            head: 0,
            propagations: 0,
        }
    }

    /// Leaves no clause. Those that are put back count from the next `collect_garbage`.
    pub fn take(&mut self, var_count: usize) -> (Arc<Lists<Lit>>, Arena) {
        self.watches = Watches::new(var_count);
        (take(&mut self.implications), take(&mut self.arena))
    }

    pub(super) fn grow(&mut self) {
        self.watches.grow();
    }

    #[inline(always)]
    pub fn implied_by(&self, lit: Lit) -> &[Lit] {
        self.implications.find(lit.index())
    }

    /// The clauses of three literals or more that start with `lit`.
    pub fn starting_with(&self, lit: Lit) -> impl Iterator<Item = &[Lit]> {
        let watches = self.watches.slots[self.watches.range(lit)].iter();
        let long = watches.filter(|watch| watch.clause != ClauseRef::BINARY);
        long.map(|watch| self.arena.lits(watch.clause))
            .filter(move |lits| lits[0] == lit)
    }

    /// Watches the first two of `lits`. Returns the reason that the clause gives for the first.
    pub fn add(&mut self, lits: &[Lit], retention: Retention) -> Reason {
        if lits.len() < 2 {
            return Reason::Binary(Lit::FALSE);
        }
        let clause = self.arena.push(lits, retention);
        self.watches.watch(lits, clause);
        match *lits {
            [_, other] => Reason::Binary(other),
            _ => Reason::Clause(clause),
        }
    }

    pub fn is_reason(&self, clause: ClauseRef, assignment: &Assignment) -> bool {
        let first = self.arena.lits(clause)[0];
        assignment.is_true(first) && assignment.reason_of(first) == Reason::Clause(clause)
    }

    /// Frees the clauses that are marked as deleted. Until then they go on propagating.
    pub fn collect_garbage(&mut self, assignment: &mut Assignment) {
        self.arena.compact(|old, new, lits| {
            if assignment.reason_of(lits[0]) == Reason::Clause(old) {
                assignment.set_reason(lits[0], Reason::Clause(new));
            }
        });
        self.watches.rebuild(&self.arena);
    }

    pub(super) fn backtrack(&mut self, assignment: &Assignment) {
        self.head = assignment.trail().len();
        self.binary_head = self.head;
    }

    /// Binary clauses go first: they are the cheapest, and give the shortest reasons.
    pub(super) fn propagate(
        &mut self,
        assignment: &mut Assignment,
        work: &mut u64,
    ) -> Result<(), Conflict> {
        loop {
            while let Some(&lit) = assignment.trail().get(self.binary_head) {
                self.binary_head += 1;
                let implied = self.implied_by(lit);
                *work += 2 + implied.len() as u64 / 4;
                for &other in implied {
                    assignment.imply(other, Reason::Binary(!lit))?;
                }
            }
            let Some(&lit) = assignment.trail().get(self.head) else {
                return Ok(());
            };
            self.head += 1;
            self.propagations += 1;
            self.visit_watches(!lit, assignment, work)?;
        }
    }

    /// Restores the second invariant for the clauses that watch `falsified`.
    #[inline(always)]
    fn visit_watches(
        &mut self,
        falsified: Lit,
        assignment: &mut Assignment,
        work: &mut u64,
    ) -> Result<(), Conflict> {
        let list = self.watches.range(falsified);
        if list.is_empty() {
            return Ok(());
        }
        // The watches before `kept` stay, and those from `read` on are still to be visited.
        let (mut read, mut kept, mut visits) = (0, 0, 0);
        let (mut result, start) = (Ok(()), list.start);
        let list = &mut self.watches.slots[list];
        while let Some(&Watch { blocker, clause }) = list.get(read) {
            list[kept] = Watch { blocker, clause };
            (read, kept) = (read + 1, kept + 1);
            if assignment.is_true(blocker) {
                continue;
            }
            let (unit, reason) = if clause == ClauseRef::BINARY {
                (blocker, Reason::Binary(falsified))
            } else {
                visits += 1;
                let (lits, resume) = self.arena.open(clause);
                debug_assert!(
                    lits[..2].contains(&falsified),
                    "only the first two are watched"
                );
                let other = Lit::from_code(lits[0].code() ^ lits[1].code() ^ falsified.code());
                if assignment.is_true(other) {
                    list[kept - 1].blocker = other;
                    continue;
                }
                let (start, usable) = (resume.code() as usize, |&l: &Lit| !assignment.is_false(l));
                let found = (lits[start..].iter().position(usable).map(|at| at + start))
                    .or_else(|| lits[2..start].iter().position(usable).map(|at| at + 2));
                if let Some(position) = found {
                    *resume = Lit::from_code(position as u32);
                    let replacement = lits[position];
                    if assignment.is_true(replacement) {
                        // It is undone no sooner than `falsified`, so the watch may stay.
                        list[kept - 1].blocker = replacement;
                    } else {
                        // The watch moves with its literal, which keeps the first invariant.
                        (lits[0], lits[1], lits[position]) = (other, replacement, falsified);
                        self.moved.push((
                            replacement,
                            Watch {
                                blocker: other,
                                clause,
                            },
                        ));
                        kept -= 1;
                    }
                    continue;
                }
                // The clause is unit or false. This order keeps the third invariant.
                (lits[0], lits[1]) = (other, falsified);
                debug_assert!(lits[1..].iter().all(|&lit| assignment.is_false(lit)));
                (other, Reason::Clause(clause))
            };
            result = assignment.imply(unit, reason);
            if result.is_err() {
                list.copy_within(read.., kept);
                kept += list.len() - read;
                break;
            }
        }
        *work += 1 + read as u64 / 4 + 2 * visits;
        self.watches.set_end(falsified, start + kept);
        while let Some((lit, watch)) = self.moved.pop() {
            self.watches.push(lit, watch);
        }
        result
    }
}
