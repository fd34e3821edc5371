//! What is to be solved, as plain data. It does not change during a call, so engines and threads share it.

mod directive;

mod formula;
mod head_cycle;
mod linears;
mod objective;
mod reduction;
mod totalizer;

use std::sync::Arc;

pub use self::directive::{Directive, Effect};

pub use self::formula::{
    Constraints, Formula, implications, normalize_clause, normalize_conjunction,
};
pub use self::head_cycle::{CycleRule, HeadCycle};
pub use self::linears::{Linear, Linears, Term, merge_terms};
pub use self::objective::{Cost, Objective};
pub use self::totalizer::{ClauseSink, Totalizer};
use super::globals::Global;
use super::lit::{Key, Lit, Table, Values, Var};
use crate::program::{Atom, Literal};

#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub constraints: Constraints,
    /// The cheapest to propagate first.
    pub globals: Vec<Arc<dyn Global>>,
    pub head_cycles: Vec<Arc<HeadCycle>>,

    pub objective: Arc<Objective>,
    pub directives: Vec<Directive>,
    /// The value that each variable starts with.
    pub phases: Values,
    /// The literals of atoms that lower the costs, by their definitions. The nearest to the costs come first.
    pub wanted: Vec<Lit>,
    /// By `Atom::index`. Empty in a problem that is only a part of a program, and so is what follows.
    pub atoms: Vec<Lit>,
    /// Whether a variable stands for an atom, and not for bodies alone.
    pub is_atom: Table<Var, bool>,
    /// The atoms that the program guesses.
    pub guesses: Vec<Atom>,
    /// For the first output of each text, whether that text is shown. Only projection and consequences need this.
    pub outputs: Vec<Lit>,
    /// The number of variables that are functions of others.
    pub defined_vars: usize,
}

impl Problem {
    pub fn var_count(&self) -> usize {
        self.constraints.var_count
    }

    pub fn lit(&self, literal: Literal) -> Lit {
        self.atoms[literal.atom().index()].with_value(literal.is_positive())
    }

    /// Engines have further variables of their own, which stand for no atom.
    pub fn has_atom(&self, var: Var) -> bool {
        self.is_atom.get(var.index()) == Some(&true)
    }

    /// This problem with `clauses` besides.
    pub fn with<'a>(&self, clauses: impl Iterator<Item = &'a [Lit]>) -> Self {
        let (mut problem, mut formula) = (self.clone(), Formula::new(self.var_count(), 0));
        clauses.for_each(|clause| formula.add_clause(clause));
        problem.constraints.extend(formula);
        problem
    }

    /// The variables that matter beyond the clauses, so that elimination must leave them.
    pub fn frozen(&self) -> Table<Var, bool> {
        let mut frozen = Table::new(self.var_count(), false);
        let linears = self.constraints.linears.terms.iter().map(|term| term.lit);
        let cycles = self.head_cycles.iter().flat_map(|cycle| cycle.lits());
        let globals = self.globals.iter().flat_map(|global| global.frozen());
        let costs = self.objective.costs().map(|cost| cost.lit);
        let directives = self.directives.iter().flat_map(|d| [d.target, d.condition]);
        // Branch and bound decides the guesses of its best answer first.
        let guesses = self
            .guesses
            .iter()
            .filter(|_| !self.objective.is_empty())
            .map(|atom| self.lit(atom.positive()));
        (linears.chain(globals).chain(cycles))
            .chain(costs.chain(directives).chain(guesses))
            .for_each(|lit| frozen[lit.var()] = true);
        frozen
    }
}

/// An answer set, in terms of variables.
#[derive(Clone, Debug)]
pub struct Model {
    pub values: Values,
    pub costs: Vec<i64>,
    /// The decisions behind it, on the variables of atoms. Only the first answer needs them.
    pub decisions: Vec<Lit>,
}

impl Model {
    pub fn new(problem: &Problem, values: Values) -> Self {
        Self {
            costs: problem.objective.evaluate(&values),
            values,
            decisions: Vec::new(),
        }
    }
}
