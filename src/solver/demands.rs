//! What one call asks for beyond the problem: assumptions, and clauses that the caller adds on the way.

use std::sync::{Arc, OnceLock};

use super::lit::Lit;
use super::problem::Problem;

#[derive(Clone)]
pub struct Demands {
    pub problem: Arc<Problem>,
    /// The guards of streamliners. They stand in no constraint but negated, so a model stays one when they are made false.
    pub guards: Vec<Lit>,
    /// That the guards are false, and then the caller's.
    pub assumptions: Vec<Lit>,
    clauses: Vec<Vec<Lit>>,
    imposed: OnceLock<Arc<Problem>>,
}

impl Demands {
    pub fn new(problem: &Arc<Problem>, guards: Vec<Lit>, assumptions: &[Lit]) -> Self {
        Self {
            problem: Arc::clone(problem),
            assumptions: guards
                .iter()
                .map(|&guard| !guard)
                .chain(assumptions.iter().copied())
                .collect(),
            guards,
            clauses: Vec::new(),
            imposed: OnceLock::new(),
        }
    }

    pub fn add_clauses(&mut self, clauses: impl Iterator<Item = Vec<Lit>>) {
        let settle = |lit: Lit| match self.guards.iter().find(|guard| guard.var() == lit.var()) {
            Some(&guard) => Lit::TRUE.with_value(lit != guard),
            None => lit,
        };
        self.clauses
            .extend(clauses.map(|clause| clause.into_iter().map(settle).collect()));
        self.imposed.take();
    }

    /// The problem with the demands built in, for the engines that end with the call.
    pub fn imposed(&self) -> &Arc<Problem> {
        self.imposed.get_or_init(|| self.impose(&self.assumptions))
    }

    /// The same with the guards left open.
    pub fn with_open_guards(&self) -> Arc<Problem> {
        self.impose(&self.assumptions[self.guards.len()..])
    }

    fn impose(&self, units: &[Lit]) -> Arc<Problem> {
        if units.is_empty() && self.clauses.is_empty() {
            return Arc::clone(&self.problem);
        }
        Arc::new(
            self.problem.with(
                units
                    .chunks(1)
                    .chain(self.clauses.iter().map(Vec::as_slice)),
            ),
        )
    }
}
