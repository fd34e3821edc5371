//! What a model shows, and what all models so far have shown. Outputs with one text count as one.

use rustc_hash::FxHashMap;

use super::lit::{Lit, Values};
use super::options::Reasoning;
use super::problem::Problem;
use crate::program::Program;
use crate::program::graph::Lists;

pub struct Shown<'a> {
    problem: &'a Problem,
    /// For each output that depends on the model, its condition and the first output with its text.
    conditions: Lists<Lit>,
    leaders: Vec<u32>,
    /// By leader.
    always_holds: Vec<bool>,
    holds: Vec<bool>,
    /// What consequences are computed over: the atoms of `#project`, or else the texts.
    candidates: Vec<Lit>,
    /// For each candidate, whether it is a consequence so far. Empty before the first model.
    consequences: FxHashMap<Lit, bool>,
    pub indices: Vec<u32>,
}

impl<'a> Shown<'a> {
    pub fn new(program: &Program, problem: &'a Problem) -> Self {
        let projected = program.projection.as_ref().map(|atoms| {
            let atoms = std::collections::BTreeSet::from_iter(atoms);
            atoms
                .iter()
                .map(|atom| problem.lit(atom.positive()))
                .collect()
        });
        let (mut conditions, mut leaders) = (Lists::default(), Vec::new());
        let mut always_holds = vec![false; program.outputs.len()];
        for (output, leader) in program.outputs.iter().zip(program.outputs.leaders()) {
            let lits = output.condition.iter().map(|&literal| problem.lit(literal));
            if lits.clone().all(|lit| lit == Lit::TRUE) {
                always_holds[leader as usize] = true;
            } else if lits.clone().all(|lit| lit != Lit::FALSE) {
                conditions.push(lits);
                leaders.push(leader);
            }
        }
        Self {
            problem,
            conditions,
            leaders,
            holds: always_holds.clone(),
            always_holds,
            candidates: projected.unwrap_or_else(|| problem.outputs.clone()),
            consequences: FxHashMap::default(),
            indices: Vec::new(),
        }
    }

    pub fn update(&mut self, values: &Values, reasoning: Reasoning) {
        if reasoning == Reasoning::AnswerSets {
            self.holds.copy_from_slice(&self.always_holds);
            for (condition, &leader) in self.conditions.iter().zip(&self.leaders) {
                self.holds[leader as usize] |= condition.iter().all(|&lit| values.holds(lit));
            }
        } else {
            self.holds.fill(false);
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
