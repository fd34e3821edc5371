//! An advisor's advice, put in terms of variables.

use std::cmp::Reverse;
use std::sync::Arc;

use crate::program::graph::Lists;
use crate::program::{Atom, Literal};
use crate::solver::advice::{Advisor, Insistence};
use crate::solver::lit::{Key, Lit, Table, Var};
use crate::solver::problem::Problem;
use crate::solver::trail::Assignment;

#[derive(Clone, Copy, Debug, Default)]
pub struct Hint {
    pub sign: Option<bool>,
    pub priority: u32,
}

pub struct Guidance {
    advisor: Box<dyn Advisor>,
    problem: Arc<Problem>,
    /// The atoms of each variable.
    atoms: Lists<Atom>,
    pub insistence: Insistence,
    pub is_hedged: bool,
    pub hints: Table<Var, Hint>,
    /// The variables that have a priority, highest first.
    pub ranked: Vec<Var>,
}

impl Guidance {
    /// Of the preferences on equivalent atoms, the one of highest priority counts.
    pub fn new(advisor: Box<dyn Advisor>, problem: &Arc<Problem>) -> Self {
        let var_count = problem.var_count();
        let mut hints = Table::<Var, _>::new(var_count, Hint::default());
        for preference in advisor.preferences() {
            let lit = problem.lit(preference.atom.positive());
            let sign = preference.sign.map(|value| value == lit.is_positive());
            let hint = &mut hints[lit.var()];
            if preference.priority > hint.priority {
                hint.priority = preference.priority;
                hint.sign = sign.or(hint.sign);
            } else {
                hint.sign = hint.sign.or(sign);
            }
        }
        let vars = (1..var_count).map(Var::new);
        let mut ranked: Vec<_> = vars.filter(|&var| hints[var].priority > 0).collect();
        ranked.sort_by_key(|&var| Reverse(hints[var].priority));
        Self {
            atoms: Lists::build(var_count, |emit| {
                for (number, lit) in (1..).zip(&problem.atoms[1..]) {
                    emit(lit.var().index(), Atom::new(number));
                }
            }),
            insistence: advisor.insistence(),
            is_hedged: advisor.hedged(),
            advisor,
            problem: Arc::clone(problem),
            hints,
            ranked,
        }
    }

    /// Tells the advisor of a choice that was not its own.
    pub fn note_choice(&mut self, lit: Lit) {
        for &atom in self.atoms.find(lit.var().index()) {
            self.advisor
                .note_choice(Literal::new(atom, self.problem.lit(atom.positive()) == lit));
        }
    }

    /// The advisor's literal for the `position`th choice of the decision sequence.
    pub fn choose(
        &mut self,
        position: usize,
        assignment: &Assignment,
        random: &mut fastrand::Rng,
    ) -> Option<Lit> {
        let undecided = |literal| assignment.is_open(self.problem.lit(literal));
        let chosen = self.advisor.choose_literal(position, &undecided, random)?;
        undecided(chosen).then(|| self.problem.lit(chosen))
    }
}
