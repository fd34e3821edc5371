//! Propagates what several neighbourhoods keep, at a cost for each that is in proportion to what it frees.
//!
//! What all of them keep is propagated once. So is what all in the first half keep, and so on down to a single one. The
//! next one backtracks only to the smallest part that it is in. This is the offline method for dynamic connectivity.

use std::ops::Range;

use crate::solver::config::Config;
use crate::solver::lit::{Lit, Table, Values, Var};
use crate::solver::problem::Problem;
use crate::solver::propagate::Propagation;
use crate::solver::trail::{Level, Reason};

/// Each has a bit in a word.
pub const MOST_NEIGHBOURHOODS: usize = 64;

/// Neighbourhoods that follow each other, with what all of them keep in force up to `level`.
struct Part {
    members: Range<usize>,
    level: Level,
    open: Vec<Var>,
}

pub struct Batch {
    pub host: Propagation,
    is_guess: Table<Lit, bool>,
    /// The neighbourhoods that free each variable.
    freeing: Table<Var, u64>,
    len: usize,
    /// Whether the guesses that are not free stay false, besides staying true.
    keeps_false: bool,
    /// From the whole batch down to one neighbourhood.
    path: Vec<Part>,
    /// At the root.
    open: Vec<Var>,
    /// What it last took to propagate what all keep.
    pub common_work: u64,
}

impl Batch {
    pub fn new(problem: &Problem, guesses: &[Lit], config: &Config) -> Self {
        let mut host = Propagation::new(problem, &config.tuning, &config.halt);
        host.settle();
        let mut is_guess = Table::new(problem.var_count(), false);
        guesses.iter().for_each(|&guess| is_guess[guess] = true);
        Self {
            open: host.assignment.open_vars(),
            host,
            is_guess,
            freeing: Table::new(problem.var_count(), 0),
            len: 0,
            keeps_false: false,
            path: Vec::new(),
            common_work: 0,
        }
    }

    /// Each neighbourhood is given by the guesses that it frees.
    pub fn begin(&mut self, neighbourhoods: &[Vec<Var>], keeps_false: bool) {
        (self.len, self.keeps_false) = (neighbourhoods.len(), keeps_false);
        self.path.clear();
        self.freeing.fill(0);
        for (index, free) in neighbourhoods.iter().enumerate() {
            free.iter().for_each(|&var| self.freeing[var] |= 1 << index);
        }
    }

    /// Gives the guesses that one neighbourhood keeps their `values`, and propagates. Returns the open variables.
    ///
    /// The values are a model. Since the last call, only the variables that were open then may have changed.
    pub fn enter(&mut self, index: usize, values: &Values) -> Vec<Var> {
        while self
            .path
            .pop_if(|part| !part.members.contains(&index))
            .is_some()
        {}
        self.host
            .backtrack(self.path.last().map_or(Level::ROOT, |part| part.level));
        if self.path.is_empty() {
            let before = self.host.work;
            self.descend(0..self.len, values);
            self.common_work = self.host.work - before;
        }
        while let Some(part) = self.path.last().filter(|part| part.members.len() > 1) {
            let Range { start, end } = part.members;
            let middle = start.midpoint(end);
            self.descend(
                if index < middle {
                    start..middle
                } else {
                    middle..end
                },
                values,
            );
        }
        self.path.pop().map_or_else(Vec::new, |part| part.open)
    }

    fn descend(&mut self, members: Range<usize>, values: &Values) {
        let mask = u64::MAX >> (MOST_NEIGHBOURHOODS - members.len()) << members.start;
        let candidates = self.path.last().map_or(&self.open, |part| &part.open);
        let (level, assignment) = (self.host.assignment.level(), &mut self.host.assignment);
        for &var in candidates
            .iter()
            .filter(|&&var| self.freeing[var] & mask == 0)
        {
            let lit = var.lit(values[var]);
            match self.is_guess[lit] || self.keeps_false && self.is_guess[!lit] {
                true if assignment.level() == level => assignment.decide(lit),
                true => assignment.assign(lit, Reason::Decision),
                false => {}
            }
        }
        let is_consistent = self.host.expand().is_ok();
        debug_assert!(is_consistent, "a part of a model has no conflict");
        self.host.work += candidates.len() as u64;
        let assignment = &self.host.assignment;
        let open = candidates
            .iter()
            .copied()
            .filter(|var| assignment.is_open(var.lit(true)));
        self.path.push(Part {
            members,
            level: assignment.level(),
            open: open.collect(),
        });
    }

    /// The clause that some guess among `open` differs from its value.
    pub fn any_change(&self, open: &[Var], values: &Values) -> Vec<Lit> {
        let changes = open.iter().map(|&var| var.lit(!values[var]));
        changes
            .filter(|&lit| self.is_guess[lit] || self.is_guess[!lit])
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::Options;
    use crate::solver::engine::Checked;
    use crate::solver::search::{Search, Status};
    use crate::solver::tests::timetable;
    use crate::solver::translate::translate;

    #[test]
    fn each_neighbourhood_of_a_batch_is_as_open_as_it_is_alone() {
        let (config, mut compared) = (Config::default(), 0);
        for seed in 0..40 {
            let problem = translate(&timetable(seed, 20..40), &Options::default()).into();
            let mut engine = Checked::cdcl(&problem, None, &config);
            if engine.solve(u64::MAX) != Status::Model {
                continue;
            }
            let (mut values, mut random) = (engine.search.values(), fastrand::Rng::with_seed(seed));
            let guesses = Vec::from_iter(
                problem
                    .guesses
                    .iter()
                    .map(|atom| problem.lit(atom.positive())),
            );
            let count = [1, 7, MOST_NEIGHBOURHOODS][seed as usize % 3];
            let draw =
                |_| random.choose_multiple(guesses.iter().map(|lit| lit.var()), guesses.len() / 3);
            let neighbourhoods = Vec::from_iter((0..count).map(draw));
            let [mut all, mut alone] = [(); 2].map(|()| Batch::new(&problem, &guesses, &config));
            all.begin(&neighbourhoods, seed % 2 == 0);
            for index in 0..count {
                alone.begin(&neighbourhoods[index..=index], seed % 2 == 0);
                let open = all.enter(index, &values);
                assert_eq!(open, alone.enter(0, &values));
                // The next one starts from another model of this one.
                let mut engine = Checked::cdcl(&problem, None, &config);
                all.host
                    .assignment
                    .trail()
                    .iter()
                    .for_each(|&lit| engine.search.require(&[lit]));
                engine.search.require(&all.any_change(&open, &values));
                if engine.solve(u64::MAX) == Status::Model {
                    (values, compared) = (engine.search.values(), compared + 1);
                }
            }
        }
        assert!(
            compared > 100,
            "only {compared} neighbourhoods had another model"
        );
    }
}
