//! A program's completion as gates, each of which says that its output is equivalent to its inputs.
//!
//! A constraint is a gate whose output is `Lit::FALSE`. Gates may form cycles.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::equivalences::{Equivalences, Numbering};
use super::sums::{SumGate, add_sums};
use crate::solver::globals::Sum;
use crate::solver::halt::Halt;
use crate::solver::lit::{Key, Lit, Var};
use crate::solver::options::Tuning;
use crate::solver::problem::{Formula, Term, normalize_conjunction};

/// `output` holds exactly when all of `len` inputs from `start` do.
#[derive(Clone, Copy, Debug)]
pub struct AndGate {
    pub output: Lit,
    pub start: u32,
    pub len: u32,
}

impl AndGate {
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

#[derive(Debug)]
pub struct Circuit {
    pub classes: Equivalences,
    pub ands: Vec<AndGate>,
    pub inputs: Vec<Lit>,
    pub sums: Vec<SumGate>,
    /// Their places by their terms, as they were given.
    known_sums: HashTable<usize>,
    pub scratch: Vec<Lit>,
}

impl Circuit {
    pub fn new(var_count: usize) -> Self {
        Self {
            classes: Equivalences::new(var_count),
            ands: Vec::new(),
            inputs: Vec::new(),
            sums: Vec::new(),
            known_sums: HashTable::new(),
            scratch: Vec::new(),
        }
    }

    /// A literal for the conjunction of `inputs`.
    pub fn and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        self.load(inputs).unwrap_or_else(|| {
            let output = self.classes.new_lit();
            self.push_loaded(output);
            output
        })
    }

    /// Makes `output` equivalent to the conjunction of `inputs`.
    pub fn define(&mut self, output: Lit, inputs: impl IntoIterator<Item = Lit>) {
        match self.load(inputs) {
            Some(lit) => self.classes.merge(output, lit),
            None => self.push_loaded(output),
        }
    }

    pub fn forbid(&mut self, inputs: impl IntoIterator<Item = Lit>) {
        self.define(Lit::FALSE, inputs);
    }

    /// A literal that holds exactly when the weights of the true `terms` reach `bound`. Call before simplification.
    pub fn sum(&mut self, terms: Vec<Term>, bound: i64) -> Lit {
        let (output, sums) = (self.classes.new_lit(), &mut self.sums);
        let hash = |terms: &Vec<Term>| FxBuildHasher.hash_one(terms);
        let entry = self.known_sums.entry(
            hash(&terms),
            |&at| sums[at].terms == terms,
            |&at| hash(&sums[at].terms),
        );
        let place = *entry.or_insert(sums.len()).get();
        if place == sums.len() {
            sums.push(SumGate {
                terms,
                bounds: Vec::new(),
            });
        }
        sums[place].bounds.push((bound, output));
        output
    }

    /// Puts a conjunction in `scratch`. Returns its value if that takes no gate.
    pub fn load(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Option<Lit> {
        self.scratch.clear();
        self.scratch.extend(inputs);
        self.reduce_scratch()
    }

    pub fn reduce_scratch(&mut self) -> Option<Lit> {
        for lit in &mut self.scratch {
            *lit = self.classes.root(*lit);
        }
        if !normalize_conjunction(&mut self.scratch) {
            return Some(Lit::FALSE);
        }
        match self.scratch[..] {
            [] => Some(Lit::TRUE),
            [only] => Some(only),
            _ => None,
        }
    }

    fn push_loaded(&mut self, output: Lit) {
        self.ands.push(AndGate {
            output,
            start: self.inputs.len() as u32,
            len: self.scratch.len() as u32,
        });
        self.inputs.extend_from_slice(&self.scratch);
    }

    /// `goals`, and the values of inputs that bring them about, the nearest first.
    pub fn wanted(&mut self, goals: impl Iterator<Item = Lit>) -> Vec<Lit> {
        let mut wanted: Vec<_> = goals.map(|lit| self.classes.root(lit)).collect();
        if wanted.is_empty() {
            return wanted;
        }
        let mut gates = vec![None; self.classes.var_count()];
        for &gate in &self.ands {
            let output = self.classes.root(gate.output);
            gates[output.var().index()] = Some(AndGate { output, ..gate });
        }
        gates[Lit::TRUE.var().index()] = None;
        let mut next = 0;
        while let Some(&lit) = wanted.get(next) {
            next += 1;
            if let Some(gate) = gates[lit.var().index()].take() {
                let inputs = self.inputs[gate.range()].iter();
                wanted.extend(
                    inputs.map(|&input| self.classes.root(input).with_value(lit == gate.output)),
                );
            }
        }
        wanted.retain(|lit| lit.var() != Lit::TRUE.var());
        wanted
    }

    /// The number of gates that are no constraints.
    pub fn defined_count(&mut self) -> usize {
        let outputs = self.ands.iter().map(|gate| gate.output);
        let outputs = outputs.chain(
            self.sums
                .iter()
                .flat_map(|sum| &sum.bounds)
                .map(|bound| bound.1),
        );
        outputs
            .filter(|&output| self.classes.root(output).var() != Lit::TRUE.var())
            .count()
    }

    /// Earlier steps have `var_count` variables, and have given the `known` atoms their literals. `None` after a halt.
    pub fn into_formula(
        mut self,
        var_count: usize,
        known: &[Option<Lit>],
        tuning: &Tuning,
        halt: &Halt,
    ) -> Option<(Formula, Vec<Sum>, Numbering)> {
        let contradictory = self.classes.contradictory;
        let numbering = self.classes.renumber(var_count, known);
        let mut formula = Formula::new(numbering.var_count, tuning.pairwise_limit);
        if contradictory {
            formula.add([]);
        }
        for (atom, &old) in known.iter().enumerate() {
            let new = numbering.get(Var::new(atom).lit(true));
            if let Some(old) = old.filter(|&old| old != new) {
                formula.add([!old, new]);
                formula.add([old, !new]);
            }
        }
        for gate in self.ands {
            if halt.is_raised() {
                return None;
            }
            let output = numbering.get(gate.output);
            let inputs = self.inputs[gate.range()].iter().map(|&l| numbering.get(l));
            let clause = formula.clauses.len();
            formula.add(inputs.clone().map(|lit| !lit).chain([output]));
            if output != Lit::FALSE {
                let is_long = formula.clauses.len() > clause;
                formula
                    .disjunctions
                    .extend(is_long.then_some((!output, clause as u32)));
                inputs.for_each(|input| formula.add([!output, input]));
            }
        }
        drop(self.inputs);
        for sum in &mut self.sums {
            sum.terms
                .iter_mut()
                .for_each(|(lit, _)| *lit = numbering.get(*lit));
            sum.bounds
                .iter_mut()
                .for_each(|(_, lit)| *lit = numbering.get(*lit));
        }
        let shared = add_sums(self.sums, &mut formula, tuning);
        Some((formula, shared, numbering))
    }
}
