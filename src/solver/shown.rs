//! What a model shows, and what all models so far have shown. Outputs with one text count as one.

use rustc_hash::FxHashMap;

use super::lit::Lit;
use super::options::Reasoning;
use super::search::Search;
use super::translate::Problem;
use crate::program::{Literal, Program};
use crate::solver::core::Level;

pub struct Shown<'a> {
    program: &'a Program,
    /// For each output, the first one with its text.
    leaders: Vec<u32>,
    /// By leader.
    holds: Vec<bool>,
    consequences: Option<Vec<bool>>,
    pub indices: Vec<u32>,
}

/// For each output, the first one with its text.
pub fn leaders(program: &Program) -> Vec<u32> {
    let mut first = FxHashMap::with_capacity_and_hasher(program.outputs.len(), Default::default());
    let outputs = (0..).zip(program.outputs.iter());
    outputs
        .map(|(index, output)| *first.entry(output.text).or_insert(index))
        .collect()
}

impl<'a> Shown<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            leaders: leaders(program),
            holds: vec![false; program.outputs.len()],
            consequences: None,
            indices: Vec::new(),
        }
    }

    pub fn update(&mut self, values: &[bool], reasoning: Reasoning) {
        let holds = |literal: &Literal| values[literal.atom().index()] == literal.is_positive();
        self.holds.fill(false);
        for (output, &leader) in self.program.outputs.iter().zip(&self.leaders) {
            self.holds[leader as usize] |= output.condition.iter().all(holds);
        }
        let mut result = &self.holds;
        if reasoning != Reasoning::AnswerSets {
            let known = self.consequences.get_or_insert_with(|| self.holds.clone());
            for (known, &holds) in known.iter_mut().zip(&self.holds) {
                *known = if reasoning == Reasoning::Brave {
                    *known | holds
                } else {
                    *known & holds
                };
            }
            result = known;
        }
        self.indices.clear();
        self.indices.extend(
            (0..)
                .zip(result)
                .filter(|&(_, &holds)| holds)
                .map(|(index, _)| index),
        );
    }

    /// From now on a model must change the consequences.
    pub fn demand_news(&self, search: &mut dyn Search, problem: &Problem, reasoning: Reasoning) {
        let brave = reasoning == Reasoning::Brave;
        let texts = self.consequences.iter().flatten().zip(&problem.outputs);
        let news = texts.filter(|&(&known, _)| known != brave);
        let clause: Vec<Lit> = news.map(|(_, lit)| lit.with_value(brave)).collect();
        search.backtrack(Level::ROOT);
        search.core_mut().add_clause(&clause);
    }
}
