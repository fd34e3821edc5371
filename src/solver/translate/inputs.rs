//! What a step takes as given: the atoms of earlier steps, the externals and, in a final step, the assumptions.

use super::circuit::Circuit;
use super::completion::lit_of;
use crate::program::{Atom, ExternalValue, Literal, Program};
use crate::solver::lit::{Lit, Table, Var};
use crate::solver::problem::Problem;

pub struct Inputs<'a> {
    program: &'a Program,
    /// By `Atom::index`, the literal of each atom that an earlier step has translated, unless this step renews it.
    pub known: Vec<Option<Lit>>,
    /// By `Atom::index`, whether the atom may hold without a rule in this step.
    is_open: Vec<bool>,
    constants: Vec<Literal>,
    var_count: usize,
}

impl<'a> Inputs<'a> {
    pub fn new(program: &'a Program, earlier: &Problem, is_final: bool) -> Self {
        let mut known: Vec<_> = earlier.atoms.iter().copied().map(Some).collect();
        known.iter_mut().take(1).for_each(|slot| *slot = None);
        let mut is_open = vec![true; known.len()];
        is_open.resize(program.atom_slots(), false);
        let mut values = vec![
            None;
            if program.externals.is_empty() {
                0
            } else {
                is_open.len()
            }
        ];
        for external in &program.externals {
            is_open[external.atom.index()] = true;
            values[external.atom.index()] = Some(external.value);
        }
        let heads = program.rules.iter().flat_map(|rule| rule.head);
        for atom in heads.take_while(|_| !program.externals.is_empty() || !earlier.atoms.is_empty())
        {
            match values.get_mut(atom.index()) {
                // Rules override a declaration.
                Some(Some(value)) => *value = ExternalValue::Free,
                // Any other atom of an earlier step was false, and the rule is for a new atom in its place.
                _ if atom.index() < known.len() => known[atom.index()] = None,
                _ => {}
            }
        }
        // A guard stays open, so that a strategy can try it.
        for guard in program.guards.iter().filter(|guard| program.is_idle(guard)) {
            values[guard.atom.index()] = None;
        }
        let mut constants = Vec::new();
        for (atom, value) in program.atoms().zip(values.into_iter().skip(1)) {
            match value {
                None | Some(ExternalValue::Free) => {}
                Some(ExternalValue::Release) => constants.push(atom.negative()),
                Some(value) => constants
                    .extend(is_final.then(|| Literal::new(atom, value == ExternalValue::True))),
            }
        }
        constants.extend(program.assumptions.iter().filter(|_| is_final));
        Self {
            program,
            known,
            is_open,
            constants,
            var_count: earlier.var_count(),
        }
    }

    /// A circuit without gates, in which the atoms that share a literal are equivalent.
    pub fn circuit(&self) -> Circuit {
        let mut circuit = Circuit::new(self.program.atom_slots());
        let mut firsts = Table::<Var, _>::new(self.var_count.max(1), None);
        firsts[Lit::TRUE.var()] = Some(Lit::TRUE);
        for (atom, lit) in self.known.iter().enumerate() {
            let Some(lit) = lit else { continue };
            let own = Var::new(atom).lit(lit.is_positive());
            circuit
                .classes
                .merge(*firsts[lit.var()].get_or_insert(own), own);
        }
        for &literal in &self.constants {
            circuit.forbid([!lit_of(literal)]);
        }
        circuit
    }

    /// The atoms that are false unless the step has a rule for them.
    pub fn closed(&self) -> impl Iterator<Item = Atom> {
        self.program
            .atoms()
            .filter(|atom| !self.is_open[atom.index()])
    }
}
