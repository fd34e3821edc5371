//! What some of the models so far have shown, or what all have.

use std::collections::BTreeSet;

use crate::program::Atom;
use crate::solver::lit::{Lit, Table, Values};
use crate::solver::problem::Problem;

pub struct Consequences {
    is_brave: bool,
    /// What they are computed over: the projected atoms, or else the texts.
    candidates: Vec<Lit>,
    /// Whether a candidate is a consequence so far.
    holds: Table<Lit, bool>,
}

impl Consequences {
    pub fn new(problem: &Problem, projected: Option<&[Atom]>, is_brave: bool) -> Self {
        let candidates: Vec<_> = match projected {
            Some(atoms) => BTreeSet::from_iter(atoms)
                .iter()
                .map(|atom| problem.lit(atom.positive()))
                .collect(),
            None => problem.outputs.clone(),
        };
        let mut holds = Table::new(problem.var_count(), false);
        candidates.iter().for_each(|&lit| holds[lit] = !is_brave);
        Self {
            is_brave,
            candidates,
            holds,
        }
    }

    pub fn update(&mut self, values: &Values) {
        for &lit in self
            .candidates
            .iter()
            .filter(|&&lit| values.holds(lit) == self.is_brave)
        {
            self.holds[lit] = self.is_brave;
        }
    }

    /// The outputs that are consequences so far.
    pub fn indices(&self, problem: &Problem) -> impl Iterator<Item = u32> {
        let outputs = (0..).zip(&problem.outputs);
        outputs
            .filter(|&(_, &lit)| lit == Lit::TRUE || self.holds[lit])
            .map(|it| it.0)
    }

    /// The fewest and the most that there can be.
    pub fn range(&self) -> (usize, usize) {
        let count =
            |test: &dyn Fn(Lit) -> bool| self.candidates.iter().filter(|&&lit| test(lit)).count();
        let so_far = count(&|lit| self.holds[lit]);
        match self.is_brave {
            true => (so_far, count(&|lit| lit != Lit::FALSE)),
            false => (count(&|lit| lit == Lit::TRUE), so_far),
        }
    }

    /// The clause that says that a model changes them.
    pub fn change(&self) -> Vec<Lit> {
        let open = self
            .candidates
            .iter()
            .filter(|&&lit| self.holds[lit] != self.is_brave);
        open.map(|lit| lit.with_value(self.is_brave)).collect()
    }
}
