//! Proves clauses by propagation, with one level of case splits.

use crate::solver::cdcl::Analysis;
use crate::solver::halt::Halt;
use crate::solver::lit::Lit;
use crate::solver::options::Tuning;
use crate::solver::problem::Problem;
use crate::solver::propagate::Propagation;
use crate::solver::trail::{Assignment, Level, Reason, Retention};

pub struct Prober {
    state: Propagation,
    analysis: Analysis,
}

impl Prober {
    /// `None` if propagation refutes the problem.
    pub fn new(problem: &Problem, tuning: &Tuning, halt: &Halt) -> Option<Self> {
        let mut state = Propagation::new(problem, tuning, halt);
        let is_possible = state.settle();
        state.work = 0;
        is_possible.then(|| Self {
            state,
            analysis: Analysis::new(problem.var_count()),
        })
    }

    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.state.work)
    }

    /// What `look` makes of all that follows from `lits`. `None` if that is a conflict.
    pub fn under<T>(
        &mut self,
        lits: impl Iterator<Item = Lit>,
        look: impl FnOnce(&Assignment) -> T,
    ) -> Option<T> {
        let seen = self.assume(lits).then(|| look(&self.state.assignment));
        self.state.backtrack(Level::ROOT);
        seen
    }

    /// Whether `clause` follows, once each of `cases` that contradicts its negation is ruled out. Then later proofs rest on it.
    pub fn prove(&mut self, clause: &[Lit], mut cases: impl Iterator<Item = Lit>) -> bool {
        let mut is_possible = self.assume(clause.iter().map(|&lit| !lit));
        while let Some(case) =
            cases.find(|&case| is_possible && self.state.assignment.is_open(case))
        {
            // One case that stands leaves no hope.
            let Some(forced) = self.analysis.probe(&mut self.state, case) else {
                break;
            };
            self.state.assignment.assign(forced, Reason::Proved);
            is_possible = self.state.expand().is_ok();
        }
        self.state.backtrack(Level::ROOT);
        if !is_possible {
            self.state.add_clause(clause, Retention::default());
            self.state.settle();
        }
        !is_possible
    }

    /// All at one level. Returns whether they stand.
    fn assume(&mut self, mut lits: impl Iterator<Item = Lit>) -> bool {
        let assignment = &mut self.state.assignment;
        let is_consistent = !self.state.exhausted
            && lits.all(|lit| match assignment.level() {
                Level::ROOT if assignment.is_open(lit) => {
                    assignment.decide(lit);
                    true
                }
                _ => assignment.imply(lit, Reason::Decision).is_ok(),
            });
        is_consistent && self.state.expand().is_ok()
    }
}
