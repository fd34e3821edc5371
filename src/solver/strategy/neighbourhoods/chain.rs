//! Grows a neighbourhood through the constraints, as an ejection chain: it flips a literal, mends each constraint that
//! this breaks by flipping another, and so on. What it flips would have to change for the first flip to be possible.

use crate::program::graph::Lists;
use crate::solver::lit::{Key, Lit, Table, Values, Var};
use crate::solver::problem::{Problem, Term};

pub struct Chain {
    /// The long clauses of each literal.
    occurrences: Lists<u32>,
    values: Values,
    is_flipped: Table<Var, bool>,
    pub flipped: Vec<Lit>,
    /// The literals that became true and have not been followed.
    queue: Vec<Lit>,
    /// Other ways to mend what was broken, for when the chain ends.
    alternatives: Vec<Lit>,
    pub work: u64,
}

impl Chain {
    pub fn new(problem: &Problem) -> Self {
        let clauses = &problem.constraints.clauses;
        Self {
            occurrences: Lists::build(2 * problem.var_count(), |emit| {
                (0..).zip(clauses.iter()).for_each(|(index, clause)| {
                    clause.iter().for_each(|lit| emit(lit.index(), index))
                });
            }),
            values: Values::default(),
            is_flipped: Table::new(problem.var_count(), false),
            flipped: Vec::new(),
            queue: Vec::new(),
            alternatives: Vec::new(),
            work: 2 * clauses.total() as u64,
        }
    }

    pub fn centre_on(&mut self, values: &Values) {
        self.restart();
        self.values.clone_from(values);
    }

    pub fn restart(&mut self) {
        for lit in self.flipped.drain(..) {
            self.values.set(!lit);
            self.is_flipped[lit.var()] = false;
        }
        self.queue.clear();
        self.alternatives.clear();
    }

    /// Makes `lit` true, unless it is or has been flipped.
    pub fn flip(&mut self, lit: Lit) {
        if self.can_flip(lit) {
            self.values.set(lit);
            self.is_flipped[lit.var()] = true;
            self.flipped.push(lit);
            self.queue.push(lit);
        }
    }

    fn can_flip(&self, lit: Lit) -> bool {
        !self.values.holds(lit) && !self.is_flipped[lit.var()]
    }

    /// Follows one flip, and returns it. `None` at the end of the chain.
    pub fn follow(&mut self, problem: &Problem, random: &mut fastrand::Rng) -> Option<Lit> {
        while self.queue.is_empty() {
            let alternative = take_any(&mut self.alternatives, random)?;
            self.flip(alternative);
        }
        let (lit, constraints) = (take_any(&mut self.queue, random)?, &problem.constraints);
        let implied = constraints.implications.find(lit.index());
        self.work += 4 + implied.len() as u64 / 2;
        implied.iter().for_each(|&other| self.flip(other));
        for position in 0..self.occurrences.get((!lit).index()).len() {
            let clause = constraints
                .clauses
                .get(self.occurrences.get((!lit).index())[position] as usize);
            self.work += 3;
            if !clause.iter().any(|&lit| self.values.holds(lit)) {
                self.mend(clause.iter().map(|&lit| (lit, 1)), 1, problem, random);
            }
        }
        for own in constraints.linears.occurrences.find((!lit).index()) {
            let row = own.constraint;
            let terms = constraints
                .linears
                .terms_of(row)
                .iter()
                .map(|term| (term.lit, term.weight));
            self.work += 2 + terms.len() as u64 / 2;
            let lost = terms
                .clone()
                .filter(|term| !self.values.holds(term.0))
                .map(|term| term.1)
                .sum::<i64>();
            self.mend(
                terms,
                lost - constraints.linears.rows[row as usize].slack,
                problem,
                random,
            );
        }
        Some(lit)
    }

    fn mend(
        &mut self,
        terms: impl Iterator<Item = Term>,
        mut missing: i64,
        problem: &Problem,
        random: &mut fastrand::Rng,
    ) {
        if missing <= 0 {
            return;
        }
        let mut candidates: Vec<_> = terms.filter(|term| self.can_flip(term.0)).collect();
        self.work += 4 + candidates.len() as u64;
        let cost = |term: &Term| {
            problem
                .objective
                .by_lit
                .find(term.0.index())
                .first()
                .map(|cost| (!cost.level, cost.weight))
        };
        // Of two at random, the cheaper one mends, and the other is kept for later.
        while let Some(first) = take_any(&mut candidates, random).filter(|_| missing > 0) {
            let mut pair = [first, take_any(&mut candidates, random).unwrap_or(first)];
            pair.sort_by_key(cost);
            self.flip(pair[0].0);
            self.alternatives.push(pair[1].0);
            missing -= pair[0].1;
        }
    }
}

fn take_any<T>(items: &mut Vec<T>, random: &mut fastrand::Rng) -> Option<T> {
    (!items.is_empty()).then(|| items.swap_remove(random.usize(..items.len())))
}
