//! A program's completion as gates, each of which says that its output is equivalent to its inputs.
//!
//! A constraint is a gate whose output is `Lit::FALSE`. Gates may form cycles.

use super::equivalences::{Equivalences, Numbering};
use super::sums::add_sums;
use crate::solver::halt::Halt;
use crate::solver::lit::{Key, Lit, Var};
use crate::solver::options::Tuning;
use crate::solver::problem::{Formula, Linear, normalize_conjunction};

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
    pub sums: Vec<(Lit, Linear)>,
    pub scratch: Vec<Lit>,
}

impl Circuit {
    pub fn new(var_count: usize) -> Self {
        Self {
            classes: Equivalences::new(var_count),
            ands: Vec::new(),
            inputs: Vec::new(),
            sums: Vec::new(),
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

    /// A literal that holds exactly when `linear` does.
    pub fn sum(&mut self, linear: Linear) -> Lit {
        let output = self.classes.new_lit();
        self.sums.push((output, linear));
        output
    }

    /// Puts a conjunction in `scratch`. Returns its value if that takes no gate.
    fn load(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Option<Lit> {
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
        let outputs = outputs.chain(self.sums.iter().map(|&(output, _)| output));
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
    ) -> Option<(Formula, Numbering)> {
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
        for (output, linear) in &mut self.sums {
            *output = numbering.get(*output);
            linear
                .terms
                .iter_mut()
                .for_each(|(lit, _)| *lit = numbering.get(*lit));
        }
        add_sums(self.sums, &mut formula, tuning);
        Some((formula, numbering))
    }
}
