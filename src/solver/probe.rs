//! Propagation without search, for a learner that asks what follows from some decisions.

use std::sync::Arc;

use super::halt::Halt;
use super::options::{OptMode, Options, Tuning};
use super::problem::Problem;
use super::propagate::Propagation;
use super::trail::Level;
use super::translate::Translation;
use crate::program::{Literal, Program};

pub struct Probe {
    problem: Arc<Problem>,
    state: Propagation,
}

impl Probe {
    /// Costs are ignored, and externals keep their values. Nothing has been propagated yet.
    pub fn new(program: &Program) -> Self {
        let options = Options {
            opt_mode: OptMode::Ignore,
            ..Options::default()
        };
        let mut translation = Translation::default();
        translation.extend(program, &options, true, &Halt::default());
        Self::of(translation.problem)
    }

    fn of(problem: Arc<Problem>) -> Self {
        let state = Propagation::new(&problem, &Tuning::default(), &Halt::default());
        Self { problem, state }
    }

    /// Another probe of the same program, with all that follows without a decision. `None` if that is a conflict.
    pub fn at_root(&self) -> Option<Self> {
        let mut probe = Self::of(Arc::clone(&self.problem));
        probe.state.settle().then_some(probe)
    }

    #[inline]
    pub fn value(&self, literal: Literal) -> Option<bool> {
        let (lit, assignment) = (self.problem.lit(literal), &self.state.assignment);
        (!assignment.is_open(lit)).then(|| assignment.is_true(lit))
    }

    /// Decides `literal` and propagates. After a conflict nothing has changed, and it returns false.
    pub fn assume(&mut self, literal: Literal) -> bool {
        self.state.try_deciding(self.problem.lit(literal))
    }

    /// The number of decisions.
    pub fn level(&self) -> usize {
        self.state.assignment.level().depth()
    }

    pub fn backtrack(&mut self, level: usize) {
        self.state.backtrack(Level::new(level));
    }

    /// The work since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.state.work)
    }
}
