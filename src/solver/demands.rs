//! What one call asks for beyond the problem: assumptions, and clauses that the caller adds on the way.

use std::sync::{Arc, OnceLock};

use super::lit::Lit;
use super::problem::Problem;

pub struct Demands {
    pub problem: Arc<Problem>,
    pub assumptions: Vec<Lit>,
    clauses: Vec<Vec<Lit>>,
    restricted: OnceLock<Arc<Problem>>,
}

impl Demands {
    pub fn new(problem: &Arc<Problem>, assumptions: Vec<Lit>) -> Self {
        Self {
            problem: Arc::clone(problem),
            assumptions,
            clauses: Vec::new(),
            restricted: OnceLock::new(),
        }
    }

    pub fn add_clauses(&mut self, clauses: impl Iterator<Item = Vec<Lit>>) {
        self.clauses.extend(clauses);
        self.restricted.take();
    }

    /// The problem with the demands built in, for the engines that end with the call.
    pub fn restricted(&self) -> &Arc<Problem> {
        if self.assumptions.is_empty() && self.clauses.is_empty() {
            return &self.problem;
        }
        let units = self.assumptions.iter().map(std::slice::from_ref);
        self.restricted.get_or_init(|| {
            Arc::new(
                self.problem
                    .with(units.chain(self.clauses.iter().map(Vec::as_slice))),
            )
        })
    }
}
