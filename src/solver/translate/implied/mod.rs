//! Constraints that follow from a program, and that search would have to learn piece by piece.
//!
//! The names of atoms only suggest where to look. Each constraint is proved from the formula before it is added.

mod exclusion;
mod invariants;
mod permutations;

use super::dependencies::Dependencies;
use crate::program::{Atom, Program};
use crate::solver::halt::Halt;
use crate::solver::lit::Lit;
use crate::solver::options::Tuning;
use crate::solver::problem::{Constraints, Formula, Linear};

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
    pub fn strengthen(&self, constraints: &mut Constraints, tuning: &Tuning) -> u64 {
        let mut formula = Formula::new(constraints.var_count, tuning.pairwise_limit);
        let (invariants, work) = invariants::find(self, constraints);
        invariants
            .into_iter()
            .for_each(|linear| formula.add_linear(linear));
        constraints.extend(formula);
        let mut formula = Formula::new(constraints.var_count, tuning.pairwise_limit);
        permutations::find(self, constraints)
            .into_iter()
            .for_each(|clause| formula.add(clause));
        constraints.extend(formula);
        work
    }

    fn is_over_budget(&self, work: u64) -> bool {
        work > self.budget || self.halt.is_raised()
    }

    /// `None` for an atom whose value is known.
    fn open_lit(&self, atom: Atom) -> Option<Lit> {
        Some(self.atoms[atom.index()]).filter(|lit| lit.var() != Lit::TRUE.var())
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
