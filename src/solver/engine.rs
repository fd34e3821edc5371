//! A search whose models are answer sets: it lets none through that fails the check of minimality.

use std::sync::Arc;

use super::cdcl::Config;
use super::minimality::{Minimality, Verdict};
use super::problem::Problem;
use super::search::{Search, Status};

pub struct Checked<S: ?Sized> {
    pub problem: Arc<Problem>,
    pub config: Config,
    /// One for each head cycle, built when a model first reaches it.
    checks: Vec<Minimality>,
    /// The check that paused, and the search's work then. If that is still its work, it still has the same model.
    paused: (usize, u64),
    pub search: S,
}

impl<S: Search> Checked<S> {
    pub fn new(search: S, problem: &Arc<Problem>, config: &Config) -> Box<Self> {
        Box::new(Self {
            problem: Arc::clone(problem),
            config: *config,
            checks: Vec::new(),
            paused: (0, 0),
            search,
        })
    }
}

impl<S: Search + ?Sized> Checked<S> {
    pub fn work(&self) -> u64 {
        self.search.state().work
    }

    /// Goes on until the work reaches `work_limit`.
    pub fn solve(&mut self, work_limit: u64) -> Status {
        loop {
            let status = self.search.search(work_limit);
            if status != Status::Model {
                return status;
            }
            match self.check(work_limit) {
                Verdict::Minimal => return Status::Model,
                Verdict::Paused => return Status::Paused,
                Verdict::Refuted(clause) => self.search.refute(&clause),
            }
        }
    }

    fn check(&mut self, work_limit: u64) -> Verdict {
        let (first, work) = std::mem::take(&mut self.paused);
        let first = if work == self.work() { first } else { 0 };
        for (index, cycle) in self.problem.head_cycles.iter().enumerate().skip(first) {
            let state = self.search.state_mut();
            let before = self.checks.get(index).map_or(0, Minimality::work);
            if index == self.checks.len() {
                self.checks
                    .push(Minimality::new(cycle, &state.assignment, &self.config));
            }
            let check = &mut self.checks[index];
            let verdict = check.check(
                cycle,
                &state.assignment,
                work_limit.saturating_sub(state.work),
            );
            state.work += check.work() - before;
            match verdict {
                Verdict::Minimal => continue,
                Verdict::Paused => self.paused = (index, state.work),
                Verdict::Refuted(_) => {}
            }
            return verdict;
        }
        Verdict::Minimal
    }
}
