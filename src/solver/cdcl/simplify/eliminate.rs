//! Bounded variable elimination: replaces the clauses of a variable by their resolvents, where those are no more.
//!
//! An eliminated variable is in no constraint, and gets an arbitrary value at the root. `extend` corrects it in a model.

use std::sync::Arc;

use super::occurrences::Occurrences;
use crate::program::graph::Lists;
use crate::solver::lit::{Key, Lit, Table, Values, Var};
use crate::solver::options::Tuning;
use crate::solver::problem::{Problem, implications};
use crate::solver::propagate::Propagation;
use crate::solver::trail::{Arena, Reason, Retention};

const MOST_OCCURRENCES: u32 = 1000;
const LONGEST_RESOLVENT: usize = 60;
/// A run waits until it has earned this much work for each literal that it loads.
const WORK_PER_LITERAL: u64 = 20;

/// Which variables may go, of those that the problem does not freeze.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Eliminable {
    Nothing,
    Bodies,
    All,
}

#[derive(Debug)]
pub struct Elimination {
    eliminable: Eliminable,
    credit: u64,
    /// Doubles after each run that gains little.
    patience: u64,
    /// How many clauses an elimination may add. It rises with each run that gets to the end.
    growth: usize,
    eliminated: Table<Var, bool>,
    pub count: u64,
    /// Read from the last to the first, each of these clauses makes its first literal true if it is false.
    extension: Lists<Lit>,
}

impl Elimination {
    pub fn new(eliminable: Eliminable) -> Self {
        Self {
            eliminable,
            credit: 0,
            patience: 1,
            growth: 0,
            eliminated: Table::default(),
            count: 0,
            extension: Lists::default(),
        }
    }

    pub fn has_removed(&self, var: Var) -> bool {
        self.eliminated.get(var.index()) == Some(&true)
    }

    pub fn extend(&self, values: &mut Values) {
        for clause in self.extension.iter().rev() {
            if !clause.iter().any(|&lit| values.holds(lit)) {
                values.set(clause[0]);
            }
        }
    }

    /// Call at a fixpoint at the root.
    pub fn run(
        &mut self,
        state: &mut Propagation,
        problem: &Problem,
        assumed: &[Lit],
        earned: u64,
        tuning: &Tuning,
    ) {
        self.credit += earned;
        let size =
            (state.clauses.implications.total() + problem.constraints.clauses.total()) as u64;
        if self.credit <= size * WORK_PER_LITERAL * self.patience
            || self.eliminable == Eliminable::Nothing
        {
            return;
        }
        if self.eliminated.is_empty() {
            self.eliminated = Table::new(problem.var_count(), false);
        }
        let (mut frozen, before) = (problem.frozen(), self.count);
        let assumed = assumed
            .iter()
            .filter_map(|lit| Some(lit.var()).filter(|var| var.index() < problem.var_count()));
        assumed.for_each(|var| frozen[var] = true);
        let vars = (1..problem.var_count())
            .map(Var::new)
            .filter(|&var| self.eliminable == Eliminable::All || !problem.has_atom(var));
        let vars: Vec<_> = vars
            .filter(|&var| !frozen[var] && state.assignment.is_open(var.lit(true)))
            .collect();
        let mut clauses = Occurrences::new(unload(state), state.assignment.var_count());
        // Stopping halfway would waste the loading, so a run may overdraw.
        let limit = 4 * std::mem::take(&mut self.credit);
        let mut subsumed = 0;
        let halt = state.halt.clone();
        let may_go_on = |clauses: &Occurrences| clauses.work < limit && !halt.is_raised();
        while may_go_on(&clauses) {
            let mut round: Vec<_> = vars
                .iter()
                .copied()
                .filter(|&var| std::mem::take(&mut clauses.touched[var]) && !self.eliminated[var])
                .collect();
            round.sort_by_key(|var| {
                u64::from(clauses.counts[var.lit(true)]) * u64::from(clauses.counts[var.lit(false)])
            });
            if round.is_empty() {
                self.growth = (2 * self.growth).max(2).min(tuning.eliminate_growth);
                break;
            }
            for var in round {
                if may_go_on(&clauses) {
                    self.try_variable(var, &mut clauses, state);
                }
            }
            while subsumed < clauses.len() && may_go_on(&clauses) {
                clauses.subsume_with(subsumed, &mut |clause| state.proof.derive(clause));
                subsumed += 1;
            }
        }
        if (self.count - before) * 50 <= vars.len() as u64 {
            self.patience *= 4;
        }
        state.work += clauses.work;
        self.reload(clauses.into_remaining(), state);
    }

    fn try_variable(&mut self, var: Var, clauses: &mut Occurrences, state: &mut Propagation) {
        let mut pivots = [var.lit(true), var.lit(false)];
        pivots.sort_by_key(|&lit| clauses.counts[lit]);
        if clauses.counts[pivots[1]] > MOST_OCCURRENCES {
            return;
        }
        let mut sides = pivots.map(|lit| clauses.with(lit));
        let gate = find_gate(pivots, &mut sides, clauses);
        let (mut resolvents, most) = (
            Lists::default(),
            sides[0].len() + sides[1].len() + self.growth,
        );
        for (position, &first) in sides[0].iter().enumerate() {
            // With a gate, the resolvents within it are tautologies, and those outside it follow from the rest.
            let partners = match gate {
                Some(sizes) if position < sizes[0] => &sides[1][sizes[1]..],
                Some(sizes) => &sides[1][..sizes[1]],
                None => &sides[1][..],
            };
            clauses.mark(first, true);
            let mut is_bounded = true;
            for &second in partners {
                clauses.work += 2 + clauses.get(second).len() as u64 / 2;
                let rest = |clause| {
                    clauses
                        .get(clause)
                        .iter()
                        .copied()
                        .filter(|lit| lit.var() != var)
                };
                if rest(second).all(|lit| !clauses.marks[!lit]) {
                    resolvents
                        .push(rest(first).chain(rest(second).filter(|&lit| !clauses.marks[lit])));
                    is_bounded = resolvents.len() <= most
                        && resolvents.get(resolvents.len() - 1).len() <= LONGEST_RESOLVENT;
                    if !is_bounded {
                        break;
                    }
                }
            }
            clauses.mark(first, false);
            if !is_bounded {
                return;
            }
        }
        for &clause in &sides[0] {
            let rest = clauses
                .get(clause)
                .iter()
                .copied()
                .filter(|&lit| lit != pivots[0]);
            self.extension.push([pivots[0]].into_iter().chain(rest));
        }
        self.extension.push([pivots[1]]);
        sides
            .iter()
            .flatten()
            .for_each(|&clause| clauses.remove(clause));
        for resolvent in resolvents.iter() {
            state.proof.derive(resolvent);
            clauses.add(resolvent);
        }
        self.eliminated[var] = true;
        self.count += 1;
    }

    /// Puts `clauses` in the place of the engine's own, and drops the learned ones that have lost a variable.
    fn reload(&self, clauses: Lists<Lit>, state: &mut Propagation) {
        let (mut arena, mut units) = (Arena::default(), Vec::new());
        for lits in clauses.iter() {
            match *lits {
                [] => units.push(Lit::FALSE),
                [unit] => units.push(unit),
                [_, _] => {}
                _ => drop(arena.push(lits, Retention::default())),
            }
        }
        let binaries = || clauses.iter().filter_map(|lits| lits.try_into().ok());
        state.clauses.implications = Arc::new(implications(binaries, state.assignment.var_count()));
        drop(clauses);
        let old = &state.clauses.arena;
        for clause in old.iter() {
            if !old
                .lits(clause)
                .iter()
                .any(|lit| self.has_removed(lit.var()))
            {
                arena.push(old.lits(clause), old.retention(clause));
            }
        }
        state.clauses.arena = arena;
        state.clauses.collect_garbage(&mut state.assignment);
        let removed = (0..self.eliminated.len())
            .map(Var::new)
            .filter(|&var| self.eliminated[var]);
        for lit in removed.map(|var| var.lit(false)).chain(units) {
            state.exhausted |= state.assignment.imply(lit, Reason::Proved).is_err();
        }
    }
}

/// Takes the clauses that are not learned out of the engine, without what is fixed. Both at once would double the memory.
fn unload(state: &mut Propagation) -> Lists<Lit> {
    let (assignment, mut clauses) = (&state.assignment, Lists::default());
    let (implications, arena) = state.clauses.take(assignment.var_count());
    for lit in Lit::all(assignment.var_count()).filter(|&lit| assignment.is_open(lit)) {
        let others = implications.find((!lit).index()).iter();
        others
            .filter(|&&other| lit < other && assignment.is_open(other))
            .for_each(|&other| clauses.push([lit, other]));
    }
    for clause in arena.iter() {
        let (lits, retention) = (arena.lits(clause), arena.retention(clause));
        if retention.glue > 0 {
            state.clauses.arena.push(lits, retention);
        } else if !lits.iter().any(|&lit| assignment.is_true(lit)) {
            clauses.push(lits.iter().copied().filter(|&lit| assignment.is_open(lit)));
        }
    }
    clauses
}

/// Looks for clauses that define a pivot as a conjunction. Moves them to the front, and returns their number on each side.
fn find_gate(
    pivots: [Lit; 2],
    sides: &mut [Vec<u32>; 2],
    clauses: &mut Occurrences,
) -> Option<[usize; 2]> {
    for (long, short) in [(0, 1), (1, 0)] {
        let input = |clauses: &Occurrences, clause: u32| match *clauses.get(clause) {
            [first, second] => Some(if first == pivots[short] {
                second
            } else {
                first
            }),
            _ => None,
        };
        let inputs: Vec<_> = sides[short]
            .iter()
            .filter_map(|&clause| input(clauses, clause))
            .collect();
        inputs.iter().for_each(|&lit| clauses.marks[lit] = true);
        let closes = |&clause: &u32| {
            clauses
                .get(clause)
                .iter()
                .all(|&lit| lit == pivots[long] || clauses.marks[!lit])
        };
        let found = sides[long].iter().position(closes);
        inputs.iter().for_each(|&lit| clauses.marks[lit] = false);
        if let Some(position) = found {
            sides[long].swap(0, position);
            clauses.mark(sides[long][0], true);
            let is_part =
                |&clause: &u32| input(clauses, clause).is_some_and(|lit| clauses.marks[!lit]);
            sides[short].sort_by_key(|clause| !is_part(clause));
            let mut sizes = [1; 2];
            sizes[short] = sides[short].partition_point(is_part);
            clauses.mark(sides[long][0], false);
            return Some(sizes);
        }
    }
    None
}
