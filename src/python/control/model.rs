//! An answer as Python holds it, and the atoms that it is about.

use std::sync::Arc;

use pyo3::prelude::*;

use super::clingo::Symbol;
use crate::program::Literal;

/// The grounder's atoms with their numbers, and for each predicate whether it is shown.
#[pyclass(frozen)]
pub struct Atoms(pub Vec<(bool, Vec<(Symbol, i32)>)>);

/// How an atom takes part in the computation of consequences.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Hidden,
    Candidate,
    Fact,
}

#[derive(Clone)]
pub struct Consequences {
    pub is_brave: bool,
    /// No further answer can change them.
    pub are_final: bool,
    pub roles: Arc<[Role]>,
}

#[pyclass(frozen)]
#[derive(Clone, Default)]
pub struct Model {
    /// By the atom's number. Of consequences: the truth in some, or in all, of the answers so far.
    pub values: Vec<bool>,
    pub terms: Vec<(Symbol, bool)>,
    pub consequences: Option<Consequences>,
    #[pyo3(get)]
    pub number: u64,
    #[pyo3(get)]
    pub cost: Vec<i64>,
    #[pyo3(get)]
    pub priority: Vec<i32>,
    #[pyo3(get)]
    pub is_optimal: bool,
}

impl Model {
    pub fn holds(&self, condition: &[Literal]) -> bool {
        condition.iter().all(|it| self.is_true(it.signed()))
    }

    /// Adds what the answers before this one have left of the consequences.
    pub fn accumulate(&mut self, before: &Self, is_brave: bool) {
        let terms = self.terms.iter_mut().map(|term| &mut term.1);
        let earlier = (before.values.iter()).chain(before.terms.iter().map(|term| &term.1));
        for (now, &earlier) in self.values.iter_mut().chain(terms).zip(earlier) {
            *now = if earlier == is_brave { earlier } else { *now };
        }
    }
}

#[pymethods]
impl Model {
    /// `None` for an answer set.
    #[getter]
    fn is_brave(&self) -> Option<bool> {
        self.consequences.as_ref().map(|it| it.is_brave)
    }

    fn is_true(&self, literal: i32) -> bool {
        let value = self.values.get(literal.unsigned_abs() as usize);
        (value == Some(&true)) != (literal < 0)
    }

    fn is_consequence(&self, literal: i32) -> Option<bool> {
        let value = self.is_true(literal);
        let Some(consequences) = &self.consequences else {
            return Some(value);
        };
        let role = usize::try_from(literal).map(|atom| consequences.roles.get(atom));
        match role.ok().flatten().unwrap_or(&Role::Hidden) {
            Role::Hidden => Some(false),
            Role::Fact => Some(true),
            Role::Candidate => {
                (consequences.are_final || value == consequences.is_brave).then_some(value)
            }
        }
    }

    /// Those of the atoms that have this value.
    fn atoms(&self, atoms: &Atoms, only_shown: bool, value: bool) -> Vec<Symbol> {
        let predicates = atoms.0.iter().filter(|it| it.0 || !only_shown);
        let atoms = predicates.flat_map(|(_, atoms)| atoms);
        let selected = atoms.filter(|&&(_, atom)| self.is_true(atom) == value);
        selected.map(|&(symbol, _)| symbol).collect()
    }

    fn terms(&self, value: bool) -> Vec<Symbol> {
        let selected = self.terms.iter().filter(|term| term.1 == value);
        selected.map(|&(symbol, _)| symbol).collect()
    }
}
