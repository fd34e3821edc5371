//! What a model shows, and what all models so far have shown. Outputs with one text count as one.

use rustc_hash::FxHashMap;

use super::lit::{Lit, Values};
use super::options::Reasoning;
use super::problem::Problem;
use crate::program::Program;

pub struct Shown<'a> {
    program: &'a Program,
    problem: &'a Problem,
    /// For each output, the first one with its text.
    leaders: Vec<u32>,
    /// By leader.
    holds: Vec<bool>,
    /// What consequences are computed over: the atoms of `#project`, or else the texts.
    candidates: Vec<Lit>,
    /// For each candidate, whether it is a consequence so far. Empty before the first model.
    consequences: FxHashMap<Lit, bool>,
    pub indices: Vec<u32>,
}

impl<'a> Shown<'a> {
    pub fn new(program: &'a Program, problem: &'a Problem) -> Self {
        let projected = program.projection.as_ref().map(|atoms| {
            let atoms = std::collections::BTreeSet::from_iter(atoms);
            atoms
                .iter()
                .map(|atom| problem.lit(atom.positive()))
                .collect()
        });
        Self {
            program,
            problem,
            leaders: program.outputs.leaders(),
            holds: vec![false; program.outputs.len()],
            candidates: projected.unwrap_or_else(|| problem.outputs.clone()),
            consequences: FxHashMap::default(),
            indices: Vec::new(),
        }
    }

    pub fn update(&mut self, values: &Values, reasoning: Reasoning) {
        self.holds.fill(false);
        if reasoning == Reasoning::AnswerSets {
            for (output, &leader) in self.program.outputs.iter().zip(&self.leaders) {
                self.holds[leader as usize] |= output
                    .condition
                    .iter()
                    .all(|&literal| values.holds(self.problem.lit(literal)));
            }
        } else {
            let is_brave = reasoning == Reasoning::Brave;
            for &lit in &self.candidates {
                let known = self.consequences.entry(lit).or_insert(!is_brave);
                *known = if is_brave {
                    *known | values.holds(lit)
                } else {
                    *known & values.holds(lit)
                };
            }
            for (holds, lit) in self.holds.iter_mut().zip(&self.problem.outputs) {
                *holds = *lit == Lit::TRUE || self.consequences.get(lit) == Some(&true);
            }
        }
        self.indices.clear();
        self.indices.extend(
            (0..)
                .zip(&self.holds)
                .filter(|&(_, &holds)| holds)
                .map(|(index, _)| index),
        );
    }

    /// The fewest and the most consequences that there can be.
    pub fn consequence_range(&self, reasoning: Reasoning) -> Option<(usize, usize)> {
        let count =
            |test: &dyn Fn(&Lit) -> bool| self.candidates.iter().filter(|lit| test(lit)).count();
        let so_far = || count(&|lit| self.consequences[lit]);
        match reasoning {
            Reasoning::AnswerSets => None,
            Reasoning::Brave => Some((so_far(), count(&|&lit| lit != Lit::FALSE))),
            Reasoning::Cautious => Some((count(&|&lit| lit == Lit::TRUE), so_far())),
        }
    }

    /// The clause that says that a model changes the consequences.
    pub fn news(&self, reasoning: Reasoning) -> Vec<Lit> {
        let is_brave = reasoning == Reasoning::Brave;
        let open = self
            .candidates
            .iter()
            .filter(|lit| self.consequences[lit] != is_brave);
        open.map(|lit| lit.with_value(is_brave)).collect()
    }
}
