//! Closing the gaps between atom numbers, so that tables by atom stay in proportion to the program.

use rustc_hash::FxHashMap;

use super::{Atom, Literal, Names, Outputs, Program, theory};

/// The new numbers of atoms, over all steps of one input.
#[derive(Default)]
pub(super) struct Renumbering {
    /// The atoms up to this one keep their numbers, since they came before the first large gap.
    kept: u32,
    numbers: FxHashMap<Atom, Atom>,
}

impl Renumbering {
    /// Numbers the further atoms of `step` and of `other_names` without gaps, unless all steps so far were dense.
    pub fn apply(
        &mut self,
        step: &mut Program,
        other_names: &mut [(Atom, String)],
        is_dense: bool,
    ) {
        if is_dense && self.numbers.is_empty() {
            self.kept = step.atom_count;
            return;
        }
        let mut image = |atom: Atom| {
            let next = Atom::new(self.kept + self.numbers.len() as u32 + 1);
            match atom.number() <= self.kept {
                true => atom,
                false => *self.numbers.entry(atom).or_insert(next),
            }
        };
        step.map_atoms(&mut image);
        for (atom, _) in other_names {
            *atom = image(*atom);
        }
        step.atom_count = self.kept + self.numbers.len() as u32;
    }
}

impl Program {
    pub(crate) fn map_atoms(&mut self, image: &mut impl FnMut(Atom) -> Atom) {
        (self.rules).edit(|head, _| head.iter_mut().for_each(|atom| *atom = image(*atom)));
        let atoms = (self.projection.iter_mut().flatten())
            .chain(self.guards.iter_mut().map(|guard| &mut guard.atom))
            .chain(self.externals.iter_mut().map(|external| &mut external.atom))
            .chain(
                self.heuristics
                    .iter_mut()
                    .map(|heuristic| &mut heuristic.atom),
            );
        atoms.for_each(|atom| *atom = image(*atom));
        let mut map =
            |literal: &Literal| Literal::new(image(literal.atom()), literal.is_positive());
        let costs = self
            .minimize
            .iter_mut()
            .flat_map(|statement| &mut statement.terms);
        (self.rules).edit(|_, body| body.iter_mut().for_each(|literal| *literal = map(literal)));
        let literals = (costs.map(|(literal, _)| literal))
            .chain(&mut self.assumptions)
            .chain(
                self.heuristics
                    .iter_mut()
                    .flat_map(|heuristic| &mut heuristic.condition),
            )
            .chain(self.edges.iter_mut().flat_map(|edge| &mut edge.condition));
        literals.for_each(|literal| *literal = map(literal));
        let mut outputs = Outputs::default();
        for output in self.outputs.iter() {
            outputs.push(
                output.text,
                &output.condition.iter().map(&mut map).collect::<Vec<_>>(),
            );
        }
        self.outputs = outputs;
        let mut names = Names::default();
        self.names
            .iter()
            .for_each(|(atom, name)| names.set(image(atom), name));
        self.names = names;
        self.theory = self
            .theory
            .iter()
            .filter_map(|line| theory::map_atoms(line, &mut *image))
            .collect();
    }
}
