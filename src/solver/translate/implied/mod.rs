//! Constraints that follow from a program, and that search would have to learn piece by piece.
//!
//! The names of atoms only suggest where to look. Each constraint is proved from the formula before it is added.

mod exclusion;
mod invariants;
mod permutations;

use super::dependencies::Dependencies;
use crate::program::{Atom, Program};
use crate::solver::lit::Lit;
use crate::solver::problem::{Formula, Linear};

pub struct Subject<'a> {
    pub program: &'a Program,
    pub dependencies: &'a Dependencies,
    /// By `Atom::index`.
    pub atoms: &'a [Lit],
    pub guesses: &'a [Atom],
    /// The work that each kind of constraint may take to find.
    pub budget: u64,
}

impl Subject<'_> {
    pub fn strengthen(&self, formula: &mut Formula) {
        for linear in invariants::find(self, formula) {
            formula.add_linear(linear);
        }
        for clause in permutations::find(self, formula) {
            formula.add(clause);
        }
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
