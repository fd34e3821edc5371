//! Clauses and linear constraints in normal form: as they are collected, and as they are kept.

use std::sync::Arc;

use super::linears::{Linear, Linears, Term};
use super::totalizer::ClauseSink;
use crate::program::graph::Lists;
use crate::solver::lit::{Key, Lit, Values, Var};

/// Sorts a conjunction and drops what is repeated or true. Returns false if it cannot hold.
pub fn normalize_conjunction(lits: &mut Vec<Lit>) -> bool {
    lits.retain(|&lit| lit != Lit::TRUE);
    lits.sort_unstable();
    lits.dedup();
    lits.first() != Some(&Lit::FALSE) && lits.windows(2).all(|pair| pair[0] != !pair[1])
}

/// Sorts a clause and drops what is repeated or false. Returns false if it always holds.
pub fn normalize_clause(lits: &mut Vec<Lit>) -> bool {
    lits.iter_mut().for_each(|lit| *lit = !*lit);
    let matters = normalize_conjunction(lits);
    lits.iter_mut().for_each(|lit| *lit = !*lit);
    matters
}

/// What each literal implies through `binaries`.
pub fn implications<I: Iterator<Item = [Lit; 2]>>(
    binaries: impl Fn() -> I,
    var_count: usize,
) -> Lists<Lit> {
    Lists::build(2 * var_count, |emit| {
        for [first, second] in binaries() {
            emit((!first).index(), second);
            emit((!second).index(), first);
        }
    })
}

#[derive(Clone, Debug, Default)]
pub struct Constraints {
    pub var_count: usize,
    /// Holds `Lit::FALSE` if a constraint can never hold.
    pub units: Vec<Lit>,
    /// The binary clauses, as what each literal implies.
    pub implications: Arc<Lists<Lit>>,
    pub clauses: Arc<Lists<Lit>>,
    pub linears: Arc<Linears>,
}

impl Constraints {
    /// `formula` has the same variables, and perhaps further ones.
    pub fn extend(&mut self, formula: Formula) {
        if !formula.binaries.is_empty() || formula.var_count > self.var_count {
            let more = implications(|| formula.binaries.iter().copied(), formula.var_count);
            self.implications = Arc::new(self.implications.merged(more));
        }
        self.var_count = formula.var_count;
        self.units.extend(formula.units);
        if formula.clauses.len() > 0 {
            Arc::make_mut(&mut self.clauses).append(formula.clauses);
        }
        if !formula.linears.is_empty() {
            Arc::make_mut(&mut self.linears).extend(formula.linears, &mut self.units);
        }
    }

    pub fn count(&self) -> usize {
        self.implications.total() / 2 + self.clauses.len() + self.linears.rows.len()
    }

    pub fn hold_in(&self, values: &Values) -> bool {
        let mut hold = self.units.iter().all(|&unit| values.holds(unit));
        self.for_each(&mut |terms, bound| {
            hold &= terms
                .iter()
                .filter(|term| values.holds(term.0))
                .map(|term| term.1)
                .sum::<i64>()
                >= bound;
        });
        hold
    }

    /// Each constraint but the units, as terms that must reach a bound.
    pub fn for_each(&self, visit: &mut dyn FnMut(&[Term], i64)) {
        for lit in Lit::all(self.var_count) {
            let others = self.implications.get((!lit).index()).iter();
            others
                .filter(|&&other| lit < other)
                .for_each(|&other| visit(&[(lit, 1), (other, 1)], 1));
        }
        let mut terms = Vec::new();
        for clause in self.clauses.iter() {
            terms.clear();
            terms.extend(clause.iter().map(|&lit| (lit, 1)));
            visit(&terms, 1);
        }
        for (constraint, row) in (0..).zip(&self.linears.rows) {
            terms.clear();
            terms.extend(
                self.linears
                    .terms_of(constraint)
                    .iter()
                    .map(|term| (term.lit, term.weight)),
            );
            visit(
                &terms,
                terms.iter().map(|term| term.1).sum::<i64>() - row.slack,
            );
        }
    }
}

#[derive(Debug, Default)]
pub struct Formula {
    pub var_count: usize,
    pairwise_limit: usize,
    pub units: Vec<Lit>,
    pub binaries: Vec<[Lit; 2]>,
    pub clauses: Lists<Lit>,
    pub linears: Vec<Linear>,
    /// Each literal that is defined as a disjunction, with the clause that says that it needs one of its cases.
    pub disjunctions: Vec<(Lit, u32)>,
    scratch: Vec<Lit>,
}

impl ClauseSink for Formula {
    fn new_lit(&mut self) -> Lit {
        self.var_count += 1;
        Var::new(self.var_count - 1).lit(true)
    }

    fn add_clause(&mut self, lits: &[Lit]) {
        self.add(lits.iter().copied());
    }
}

impl Formula {
    pub fn new(var_count: usize, pairwise_limit: usize) -> Self {
        Self {
            var_count,
            pairwise_limit,
            ..Self::default()
        }
    }

    pub fn finish(self) -> Constraints {
        let mut constraints = Constraints::default();
        constraints.extend(self);
        constraints
    }

    /// Adds a clause.
    pub fn add(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.scratch.clear();
        self.scratch.extend(lits.into_iter().map(|lit| !lit));
        if !normalize_conjunction(&mut self.scratch) {
            return;
        }
        match self.scratch[..] {
            [] => self.units.push(Lit::FALSE),
            [only] => self.units.push(!only),
            [first, second] => self.add_binary(!first, !second),
            _ => self.clauses.push(self.scratch.iter().map(|&lit| !lit)),
        }
    }

    /// The literals have different variables, and neither is a constant.
    pub fn add_binary(&mut self, first: Lit, second: Lit) {
        self.binaries.push([first, second]);
    }

    pub fn add_linear(&mut self, mut linear: Linear) {
        linear.normalize();
        if linear.bound <= 0 {
            return;
        }
        let (slack, lightest) = (linear.total() - linear.bound, linear.lightest());
        let at_most_one_false = slack < 2 * lightest && linear.terms.iter().all(|t| t.1 <= slack);
        if slack < 0 {
            self.units.push(Lit::FALSE);
        } else if lightest >= linear.bound {
            self.add(linear.lits());
        } else if at_most_one_false && linear.terms.len() <= self.pairwise_limit {
            for (position, first) in linear.lits().enumerate() {
                let pairs = linear.lits().take(position).map(|second| [first, second]);
                self.binaries.extend(pairs);
            }
        } else {
            self.linears.push(linear);
        }
    }
}
