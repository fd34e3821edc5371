//! A ground program without its constraints, and the part of it that some of them depend on.
//!
//! Whatever answer that part has, the other rules extend it, unless they can fail by themselves. Those that can are *knots*.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::graph::{self, Lists};
use crate::program::{Atom, Body, HeadKind, Literal, Program};

pub struct Base {
    pub program: Program,
    /// The rules with an atom in their head.
    definitions: Lists<u32>,
    /// A knot comes before those that it depends on.
    pub knots: Vec<Knot>,
}

pub enum Knot {
    /// Atoms that depend on each other through negation.
    Cycle(Vec<Atom>),
    /// The index of a constraint that the user did not write, such as the one against `p` and `-p`.
    Constraint(u32),
    /// The `#edge` statements.
    Edges,
}

impl Base {
    pub fn of(program: Program) -> Self {
        let rules = || (0..).zip(program.rules.iter());
        let definitions = Lists::build(program.atom_slots(), |emit| {
            for (index, rule) in rules() {
                rule.head.iter().for_each(|atom| emit(atom.index(), index));
            }
        });
        // Rules are nodes too, after the atoms. The atoms of a disjunction depend on each other.
        let node = |rule: u32| program.atom_slots() + rule as usize;
        let successors = Lists::build(node(program.rules.len() as u32), |emit| {
            for (index, rule) in rules() {
                for atom in rule.head {
                    emit(atom.index(), node(index) as u32);
                    if rule.kind == HeadKind::Disjunction && rule.head.len() > 1 {
                        emit(node(index), atom.number());
                    }
                }
                let literals = rule.body.literals.iter();
                literals.for_each(|literal| emit(node(index), literal.atom().number()));
            }
        });
        let component = graph::components(&successors);
        let mut knots = Vec::from_iter((!program.edges.is_empty()).then_some(Knot::Edges));
        let mut cycles = BTreeMap::new();
        for (index, rule) in rules() {
            let own = component[node(index)];
            let closes = |it: &Literal| !it.is_positive() && component[it.atom().index()] == own;
            if rule.head.is_empty() && rule.kind == HeadKind::Disjunction {
                knots.push(Knot::Constraint(index));
            } else if rule.body.literals.iter().any(closes) {
                cycles.insert(own, Vec::new());
            }
        }
        for atom in program.atoms() {
            (cycles.get_mut(&component[atom.index()]).into_iter()).for_each(|it| it.push(atom));
        }
        knots.extend(cycles.into_values().rev().map(Knot::Cycle));
        Self {
            program,
            definitions,
            knots,
        }
    }

    /// The knots and all that they and the constraints depend on, with atoms numbered anew. The program's last rules
    /// are the constraints, in their order.
    pub fn part<'a>(
        &self,
        knots: impl Iterator<Item = &'a Knot>,
        constraints: impl Iterator<Item = &'a [Literal]> + Clone,
    ) -> Program {
        let (whole, mut part) = (&self.program, Program::default());
        part.assumptions.clone_from(&whole.assumptions);
        let mut rules = FxHashSet::default();
        let mut waiting = Vec::new();
        let atoms = |literals: &[Literal]| Vec::from_iter(literals.iter().map(|it| it.atom()));
        for knot in knots {
            match knot {
                Knot::Cycle(atoms) => waiting.extend(atoms),
                Knot::Edges => part.edges.clone_from(&whole.edges),
                Knot::Constraint(index) => {
                    rules.insert(*index);
                    waiting.extend(atoms(whole.rules.get(*index as usize).body.literals));
                }
            }
        }
        waiting.extend(part.edges.iter().flat_map(|edge| atoms(&edge.condition)));
        waiting.extend(constraints.clone().flatten().map(|it| it.atom()));
        waiting.extend(atoms(&whole.assumptions));
        let mut needed = FxHashSet::default();
        while let Some(atom) = waiting.pop() {
            let own = needed
                .insert(atom)
                .then(|| self.definitions.get(atom.index()));
            for &index in own.into_iter().flatten().filter(|&&it| rules.insert(it)) {
                let rule = whole.rules.get(index as usize);
                waiting.extend(rule.body.literals.iter().map(|it| it.atom()));
                waiting.extend(
                    rule.head
                        .iter()
                        .filter(|_| rule.kind == HeadKind::Disjunction),
                );
            }
        }
        let mut head = Vec::new();
        for index in sorted(rules) {
            let rule = whole.rules.get(index as usize);
            head.clear();
            head.extend(rule.head.iter().filter(|atom| needed.contains(atom)));
            part.rules.push(rule.kind, &head, rule.body);
        }
        for literals in constraints {
            let body = Body::conjunction(literals);
            part.rules.push(HeadKind::Disjunction, &[], body);
        }
        let externals = whole.externals.iter();
        part.externals
            .extend(externals.filter(|it| needed.contains(&it.atom)));
        let images =
            FxHashMap::from_iter(sorted(needed).into_iter().map(|it| (it, part.new_atom())));
        part.map_atoms(&mut |atom| images[&atom]);
        for (atom, image) in images {
            (whole.names.get(atom).into_iter()).for_each(|name| part.names.set(image, name));
        }
        part
    }
}

fn sorted<T: Ord>(set: FxHashSet<T>) -> Vec<T> {
    let mut list = Vec::from_iter(set);
    list.sort_unstable();
    list
}
