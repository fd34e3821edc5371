//! What is left of a problem under a partial assignment, as a small problem of its own.

use std::sync::Arc;

use crate::solver::lit::{Key, Lit};
use crate::solver::options::Tuning;
use crate::solver::problem::{
    CycleRule, Directive, Formula, HeadCycle, Linear, Objective, Problem, Term,
};
use crate::solver::propagate::Propagation;
use crate::solver::trail::Restriction;

impl Restriction<'_> {
    /// `state` holds the assignment, at a fixpoint, and has learned nothing. It has `paid` some costs. `extra` is one more clause.
    pub fn problem(
        &mut self,
        whole: &Problem,
        state: &Propagation,
        paid: Vec<i64>,
        extra: &[Lit],
        tuning: &Tuning,
    ) -> Problem {
        let mut formula = self.formula(whole, state, tuning);
        formula.add(extra.iter().map(|&lit| self.lit(lit)));

        let constraints = formula.finish();
        let problem = Problem {
            globals: whole
                .globals
                .iter()
                .filter_map(|global| global.restrict(self))
                .collect(),
            head_cycles: whole
                .head_cycles
                .iter()
                .map(|cycle| Arc::new(self.head_cycle(cycle)))
                .collect(),

            objective: Arc::new(Objective::new(
                self.costs(&whole.objective, paid),
                &constraints,
            )),
            constraints,
            phases: self.restrict(&whole.phases),
            ..Problem::default()
        };

        self.work += 6 * problem.constraints.count() as u64;
        problem
    }

    /// The same without a further clause, and with the atoms, so that every strategy can work on it.
    pub fn problem_with_atoms(
        &mut self,
        whole: &Problem,
        state: &Propagation,
        paid: Vec<i64>,
        tuning: &Tuning,
    ) -> Problem {
        let is_open = |lit: Lit| state.assignment.is_open(lit);
        let part = self.problem(whole, state, paid, &[Lit::TRUE], tuning);
        let directives = whole.directives.iter().filter(|it| is_open(it.target));
        let directives = directives.map(|it| Directive {
            target: self.lit(it.target),
            condition: self.lit(it.condition),
            ..*it
        });
        Problem {
            atoms: whole.atoms.iter().map(|&lit| self.lit(lit)).collect(),
            is_atom: self.restrict(&whole.is_atom),
            guesses: whole
                .guesses
                .iter()
                .copied()
                .filter(|atom| is_open(whole.lit(atom.positive())))
                .collect(),
            wanted: whole
                .wanted
                .iter()
                .filter(|&&lit| is_open(lit))
                .map(|&lit| self.lit(lit))
                .collect(),
            directives: directives.collect(),
            defined_vars: whole.defined_vars * part.var_count() / whole.var_count(),
            ..part
        }
    }

    fn formula(&mut self, whole: &Problem, state: &Propagation, tuning: &Tuning) -> Formula {
        let (assignment, linears) = (self.assignment, &whole.constraints.linears);
        let mut formula = Formula::new(self.open.len() + 1, tuning.pairwise_limit);
        let (mut rows, mut work) = (Vec::new(), 0);
        for lit in self.open_lits() {
            work += state.clauses.implied_by(!lit).len() / 4;
            for &other in state
                .clauses
                .implied_by(!lit)
                .iter()
                .filter(|&&other| lit < other && assignment.is_open(other))
            {
                formula.add_binary(self.lit(lit), self.lit(other));
            }
            // A clause that is not satisfied has both its watches open.
            for clause in state.clauses.starting_with(lit) {
                work += 4 + clause.len() / 2;
                if !clause.iter().any(|&lit| assignment.is_true(lit)) {
                    formula.add(
                        clause
                            .iter()
                            .filter(|&&lit| assignment.is_open(lit))
                            .map(|&lit| self.lit(lit)),
                    );
                }
            }
            let terms = linears.occurrences.find(lit.index()).iter();
            rows.extend(terms.map(|term| (term.constraint, (self.lit(lit), term.weight))));
        }
        self.work += (work + 8 * rows.len()) as u64;
        rows.sort_unstable_by_key(|row| row.0);
        for row in rows.chunk_by(|a, b| a.0 == b.0) {
            let bound =
                row.iter().map(|(_, term)| term.1).sum::<i64>() - state.counters.slack(row[0].0);
            if bound > 0 {
                formula.add_linear(Linear {
                    terms: row.iter().map(|&(_, term)| term).collect(),
                    bound,
                });
            }
        }
        formula
    }

    fn costs(&self, whole: &Objective, paid: Vec<i64>) -> Vec<Vec<Term>> {
        let mut levels = Vec::from_iter(paid.into_iter().map(|paid| vec![(Lit::TRUE, paid)]));
        for cost in self
            .open_lits()
            .flat_map(|lit| whole.by_lit.find(lit.index()))
        {
            levels[cost.level as usize].push((self.lit(cost.lit), cost.weight));
        }
        levels
    }

    fn open_lits(&self) -> impl Iterator<Item = Lit> {
        self.open
            .iter()
            .flat_map(|var| [var.lit(true), var.lit(false)])
    }

    fn head_cycle(&self, whole: &HeadCycle) -> HeadCycle {
        let rules = whole
            .rules
            .iter()
            .filter(|rule| !self.assignment.is_false(rule.condition))
            .map(|rule| CycleRule {
                condition: self.lit(rule.condition),
                heads: rule.heads.clone(),
                terms: rule.terms.iter().map(|term| term.restrict(self)).collect(),
                bound: rule.bound,
            });
        HeadCycle {
            atoms: whole.atoms.iter().map(|&atom| self.lit(atom)).collect(),
            rules: rules.collect(),
        }
    }
}
