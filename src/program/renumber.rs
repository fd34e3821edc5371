//! Closing the gaps between atom numbers, so that tables by atom stay in proportion to the program.

use rustc_hash::FxHashMap;

use super::{Atom, Literal, Names, Outputs, Program, theory};

impl Program {
    /// Numbers the atoms from 1 without gaps, those of `other_names` too.
    pub(super) fn renumber(&mut self, other_names: &mut [(Atom, String)]) {
        let mut numbers = FxHashMap::default();
        let mut image = |atom: Atom| {
            let next = Atom::new(numbers.len() as u32 + 1);
            *numbers.entry(atom).or_insert(next)
        };
        self.map_atoms(&mut image);
        for (atom, _) in other_names {
            *atom = image(*atom);
        }
        self.atom_count = numbers.len() as u32;
    }

    fn map_atoms(&mut self, image: &mut impl FnMut(Atom) -> Atom) {
        (self.rules).edit(|head, _| head.iter_mut().for_each(|atom| *atom = image(*atom)));
        let atoms = (self.projection.iter_mut().flatten())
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
