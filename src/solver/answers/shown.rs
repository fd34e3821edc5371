//! What a model shows. Outputs with one text count as one.

use crate::program::Program;
use crate::program::graph::Lists;
use crate::solver::lit::{Lit, Values};
use crate::solver::problem::Problem;

/// It serves for as long as the problem and the output statements stay the same.
pub struct Shown {
    /// For each output that depends on the model, its condition and the first output with its text.
    conditions: Lists<Lit>,
    leaders: Vec<u32>,
    /// By leader.
    always_holds: Vec<bool>,
    holds: Vec<bool>,
}

impl Shown {
    pub fn new(program: &Program, problem: &Problem) -> Self {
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
            conditions,
            leaders,
            holds: always_holds.clone(),
            always_holds,
        }
    }

    /// The first output of each text that is shown.
    pub fn indices(&mut self, values: &Values) -> impl Iterator<Item = u32> {
        self.holds.copy_from_slice(&self.always_holds);
        for (condition, &leader) in self.conditions.iter().zip(&self.leaders) {
            self.holds[leader as usize] |= condition.iter().all(|&lit| values.holds(lit));
        }
        (0..).zip(&self.holds).filter(|it| *it.1).map(|it| it.0)
    }
}
