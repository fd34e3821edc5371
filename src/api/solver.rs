//! The settings of a search.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::error::Error;
use super::inputs::{Policy, Program};
use super::live::LiveSolver;
use super::near::Near;
use super::results::{Answer, Outcome};
use crate::{policy, solver};

/// As many as the commands allow.
const MOST_THREADS: usize = 64;

/// The search algorithm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Lookahead with chronological backtracking.
    Dpll,
    /// Conflict-driven clause learning.
    Cdcl,
}

/// The settings of a search. The defaults are those of `dors-solve`.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Solver<'a> {
    engine: Option<Engine>,
    pub(super) policy: Option<&'a Policy>,
    seed: u64,
    models: Option<u64>,
    time_limit: Option<Duration>,
    threads: usize,
    pub(super) assumptions: Vec<(String, bool)>,
    cost_bound: Vec<i64>,
    pub(crate) start: Option<policy::Start>,
    pub(crate) earlier: Option<policy::Start>,
    max_changes: Option<u64>,
    stop_flag: Option<&'a AtomicBool>,
}

impl<'a> Solver<'a> {
    /// A search for one answer set or, under minimize statements, for ever better ones.
    pub fn new() -> Self {
        Self::default()
    }

    /// Without it the engine is the policy's, or else [`Engine::Cdcl`].
    pub fn engine(self, engine: Engine) -> Self {
        Self {
            engine: Some(engine),
            ..self
        }
    }

    /// Follows `policy`.
    pub fn policy(self, policy: &'a Policy) -> Self {
        Self {
            policy: Some(policy),
            ..self
        }
    }

    /// The same program, settings and seed give the same answers in the same order.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// How many answer sets to find; 0 is all.
    pub fn models(self, models: u64) -> Self {
        Self {
            models: Some(models),
            ..self
        }
    }

    /// Gives up after so much time on the wall clock.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self {
            time_limit: Some(limit),
            ..self
        }
    }

    /// Gives up soon after `flag` is set, by another thread or on an answer set.
    pub fn stop_flag(mut self, flag: &'a AtomicBool) -> Self {
        self.stop_flag = Some(flag);
        self
    }

    /// Searches on up to 64 threads. With several, the answers and their order vary from run to run.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads.min(MOST_THREADS);
        self
    }

    /// Counts only the answer sets in which `atom`, spelled as the grounder prints it, has this truth value.
    /// Assumptions add up. An atom that the program lacks is false, unless it may be a hidden fact: then solving
    /// fails. That is so in a program that was read, and for a predicate with no shown or undecided atom.
    pub fn assume(mut self, atom: impl Into<String>, holds: bool) -> Self {
        self.assumptions.push((atom.into(), holds));
        self
    }

    /// Counts only the answer sets that cost at most this. Costs compare by priority, and later levels may be left out.
    pub fn cost_bound(mut self, costs: &[i64]) -> Self {
        self.cost_bound = costs.to_vec();
        self
    }

    /// Looks first at an earlier answer set, as [`Answer::shown`] gave it, and then near it.
    pub fn start_from(mut self, atoms: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.start = Some(atoms.into_iter().map(Into::into).collect());
        self
    }

    /// Changes as few as possible of the atoms that an earlier answer set showed, and only then minimises the program's
    /// costs. [`Answer::removed`] and [`Answer::added`] tell the changes. A [`LiveSolver`] refuses it.
    pub fn stay_near(mut self, atoms: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.earlier = Some(atoms.into_iter().map(Into::into).collect());
        self
    }

    /// With [`stay_near`](Self::stay_near): allows this many changes, and minimises the program's costs alone.
    pub fn max_changes(mut self, changes: u64) -> Self {
        self.max_changes = Some(changes);
        self
    }

    /// Hands each answer set to `on_answer` as it is found. Fails on a statement that dors does not solve.
    pub fn solve(
        &self,
        program: &Program,
        mut on_answer: impl FnMut(Answer<'_>),
    ) -> Result<Outcome, Error> {
        self.search(program, &mut || {}, &mut on_answer)
    }

    /// Nothing fails after the call of `on_start`.
    pub(crate) fn search(
        &self,
        program: &Program,
        on_start: &mut dyn FnMut(),
        on_answer: &mut dyn FnMut(Answer<'_>),
    ) -> Result<Outcome, Error> {
        LiveSolver::single_shot(program, self)?.search(self, on_start, on_answer)
    }

    pub(super) fn near(&self) -> Result<Option<Near>, Error> {
        match (self.earlier.clone(), self.max_changes) {
            (None, Some(_)) => Err(Error::new("max_changes needs an answer to stay near")),
            (earlier, max_changes) => Ok(earlier.map(|earlier| Near {
                earlier,
                max_changes,
            })),
        }
    }

    /// The search's options, over those that the policy has for the program.
    pub(super) fn options(&self, policy: solver::Options) -> solver::Options {
        solver::Options {
            engine: self.engine.map_or(policy.engine, |engine| match engine {
                Engine::Dpll => solver::Engine::Dpll,
                Engine::Cdcl => solver::Engine::Cdcl,
            }),
            seed: self.seed,
            models: self.models,
            threads: self.threads,
            cost_bound: self.cost_bound.clone(),
            ..policy
        }
    }

    pub(super) fn should_stop(&self, started: Instant) -> bool {
        self.time_limit
            .is_some_and(|limit| started.elapsed() >= limit)
            || self
                .stop_flag
                .is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}
