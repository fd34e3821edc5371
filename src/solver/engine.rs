//! A search whose models are answer sets: it lets none through that fails the check of minimality.

use std::sync::Arc;

use super::cdcl::Cdcl;
use super::config::Config;
use super::heuristic::Guidance;
use super::lit::Values;
use super::minimality::{Minimality, Verdict};
use super::problem::{Model, Problem};
use super::search::{Search, Status};
use super::sequence::choices;

pub struct Checked<S: ?Sized> {
    pub problem: Arc<Problem>,
    pub config: Config,
    /// One for each head cycle, built when a model first reaches it.
    checks: Vec<Minimality>,
    /// The check that paused, and its model. To repeat the checks before it could take every turn.
    paused: Option<(usize, Values)>,
    pub search: S,
}

impl<S: Search> Checked<S> {
    pub fn new(search: S, problem: &Arc<Problem>, config: &Config) -> Box<Self> {
        Box::new(Self {
            problem: Arc::clone(problem),
            config: config.clone(),
            checks: Vec::new(),
            paused: None,
            search,
        })
    }
}

impl Checked<Cdcl> {
    pub fn cdcl(problem: &Arc<Problem>, guidance: Option<Guidance>, config: &Config) -> Box<Self> {
        Self::new(Cdcl::new(problem, guidance, config), problem, config)
    }
}

impl<S: Search + ?Sized> Checked<S> {
    pub fn work(&self) -> u64 {
        self.search.work()
    }

    /// The model that it has just found. The first answer also needs the decisions behind it.
    pub fn model(&self, is_first: bool) -> Model {
        let mut model = Model::new(&self.problem, self.search.values());
        if is_first {
            model.decisions = choices(&self.problem, self.search.state());
        }
        model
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
        let paused = self.paused.take();
        let paused = paused.filter(|(_, model)| model.iter().eq(self.search.values().iter()));
        let first = paused.map_or(0, |(index, _)| index);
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
                Verdict::Paused => self.paused = Some((index, self.search.values())),
                Verdict::Refuted(_) => {}
            }
            return verdict;
        }
        Verdict::Minimal
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::{Body, HeadKind, Program};
    use crate::solver::Options;
    use crate::solver::translate::translate;

    #[test]
    fn many_head_cycles_are_checked_in_turns_too_short_for_all() {
        let mut program = Program::default();
        for _ in 0..200 {
            // {on}. a; b :- on. a :- b. b :- a.
            let [on, a, b] = [(); 3].map(|()| program.new_atom());
            let rules = &mut program.rules;
            rules.push(HeadKind::Choice, &[on], Body::conjunction(&[]));
            for (head, premise) in [(&[a, b][..], on), (&[a], b), (&[b], a)] {
                rules.push(
                    HeadKind::Disjunction,
                    head,
                    Body::conjunction(&[premise.positive()]),
                );
            }
        }
        let problem = Arc::new(translate(&program, &Options::default()));
        assert_eq!(problem.head_cycles.len(), 200);
        let config = Config::default();
        let mut engine = Checked::cdcl(&problem, None, &config);
        let found = (0..100_000).any(|_| {
            // Strategies charge their own steps to the engine between turns.
            engine.search.charge(1);
            engine.solve(engine.work() + 5) == Status::Model
        });
        assert!(found);
    }
}
