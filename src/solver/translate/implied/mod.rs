//! Constraints that follow from a program, and that search would have to learn piece by piece.
//!
//! The names of atoms only suggest where to look. Each constraint is proved from the formula before it is added.

mod exclusion;
mod fluents;
mod functions;
mod invariants;
mod permutations;
mod prober;
mod supports;

use self::fluents::Fluents;
pub use self::invariants::Invariants;
use self::prober::Prober;
use super::dependencies::Dependencies;
use crate::program::{Atom, Program};
use crate::solver::halt::Halt;
use crate::solver::lit::{Lit, Table};
use crate::solver::options::Tuning;
use crate::solver::problem::{Formula, Linear, Problem};

/// A proof that succeeds may take this many times its share of a budget, as far as that is no larger than `MODEST_BUDGET`.
const WORTH: u64 = 8;
const MODEST_BUDGET: u64 = 50_000_000;
const WORK_PER_ATOM: u64 = 8;

/// The latest step of a program, after its translation.
pub struct Subject<'a> {
    pub program: &'a Program,
    pub dependencies: &'a Dependencies,
    /// By `Atom::index`.
    pub atoms: &'a [Lit],
    pub guesses: &'a [Atom],
    /// Where the atoms of this step begin, and those of the step before.
    pub first_atoms: [Atom; 2],
    /// Where the step's long clauses begin.
    pub first_clause: usize,
    /// As [`Formula::disjunctions`], counted from `first_clause`.
    pub disjunctions: &'a [(Lit, u32)],
    /// The work that each kind of constraint may take to find.
    pub budget: u64,
    pub halt: &'a Halt,
}

impl Subject<'_> {
    /// Returns the work that the invariants took.
    pub fn strengthen(
        &self,
        problem: &mut Problem,
        invariants: &mut Invariants,
        tuning: &Tuning,
    ) -> u64 {
        let fluents = Fluents::new(self);
        let mut kinds = Vec::new();
        if let Some(fluents) = &fluents {
            kinds = invariants.begin(self, fluents);
            let mut formula = Formula::new(problem.var_count(), tuning.pairwise_limit);
            let found = invariants.at_most_one(self, fluents, &kinds, &problem.constraints);
            found
                .into_iter()
                .for_each(|linear| formula.add_linear(linear));
            problem.constraints.extend(formula);
        }
        let mut clauses = permutations::find(self, &problem.constraints);
        let candidates = supports::candidates(self, problem);
        if !(kinds.is_empty() && candidates.is_empty())
            && let Some(mut prober) = Prober::new(problem, tuning, self.halt)
        {
            clauses.extend(supports::find(self, problem, candidates, &mut prober));
            if let Some(fluents) = &fluents {
                clauses.extend(invariants.at_least_one(self, fluents, &kinds, &mut prober));
            }
        }
        let mut formula = Formula::new(problem.var_count(), tuning.pairwise_limit);
        functions::find(self, &problem.constraints, &mut formula);
        clauses.into_iter().for_each(|clause| formula.add(clause));
        problem.constraints.extend(formula);
        invariants.end()
    }

    fn may_hold(&self, atom: Atom) -> bool {
        self.atoms[atom.index()] != Lit::FALSE
    }

    /// What the `work` of a proof that succeeds counts as.
    fn discounted(&self, work: u64) -> u64 {
        work / (WORTH * MODEST_BUDGET / self.budget).clamp(1, WORTH)
    }

    fn is_over_budget(&self, work: u64) -> bool {
        work > self.budget || self.halt.is_raised()
    }

    /// For each open literal that is one of the step's guesses, its atom.
    fn guessed(&self, var_count: usize) -> Table<Lit, Option<Atom>> {
        let mut atoms = Table::new(var_count, None);
        self.guesses
            .iter()
            .for_each(|&atom| atoms[self.atoms[atom.index()]] = Some(atom));
        (atoms[Lit::TRUE], atoms[Lit::FALSE]) = (None, None);
        atoms
    }
}

fn at_most_one(lits: &[Lit]) -> Linear {
    let mut linear = Linear {
        terms: lits.iter().map(|&lit| (!lit, 1)).collect(),
        bound: lits.len() as i64 - 1,
    };
    linear.normalize();
    linear
}
