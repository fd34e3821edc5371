//! An instance in ground form: one program or, for an incremental encoding, its steps up to the horizon.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::Path;

use super::workers::Cancel;
use crate::files;
use crate::policy::{Policy, Verdict};
use crate::program::{self, Format, Naming, Program, ReadError, StepWriter, Steps};
use crate::solver::{Answer, Live, Options};

/// What grounding a step and calling the solver take, however little is in it.
const STEP_WORK: u64 = 100_000;

/// Is shown each step of `#include <incmode>`, and says whether it wants the next.
pub type GoesOn<'a> = &'a mut dyn FnMut(&Program) -> bool;

pub struct Instance {
    /// At least one.
    pub steps: Vec<Program>,
}

impl Instance {
    pub fn read(path: &Path, goes_on: GoesOn<'_>) -> Result<Self, ReadError> {
        let name = files::display_name(path);
        let mut reader = Steps::new(files::open(path)?, &name, Naming::Named)?;
        Self::of_steps(|| reader.next_step(), goes_on)
    }

    /// Takes steps for as long as they come and are wanted.
    pub fn of_steps<E>(
        mut next_step: impl FnMut() -> Result<Option<Program>, E>,
        goes_on: GoesOn<'_>,
    ) -> Result<Self, E> {
        let mut steps = vec![next_step()?.unwrap_or_default()];
        while steps
            .last()
            .is_some_and(|step| step.incmode.is_none() || goes_on(step))
            && let Some(step) = next_step()?
        {
            steps.push(step);
        }
        Ok(Self { steps })
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        if let [program] = &self.steps[..] {
            return program::write(program, Format::Aspif, out);
        }
        let mut writer = StepWriter::new(Format::Aspif).map_err(io::Error::other)?;
        self.steps
            .iter()
            .try_for_each(|step| writer.write(step, out))
    }

    pub fn last_step(&self) -> &Program {
        &self.steps[self.steps.len() - 1]
    }

    /// All steps as one program, with the subclass of the last.
    pub fn whole(&self) -> Cow<'_, Program> {
        if let [program] = &self.steps[..] {
            return Cow::Borrowed(program);
        }
        let mut whole = Program::default();
        self.steps
            .iter()
            .for_each(|step| whole.append(step.clone()));
        Cow::Owned(whole)
    }
}

/// Finds the step at which incmode stops, by solving each.
#[derive(Default)]
pub struct Horizon {
    live: Live,
    solved: usize,
    pub work: u64,
    /// Whether the search ended before that step.
    pub is_unknown: bool,
}

impl Horizon {
    /// For [`GoesOn`]. `work_limit` holds for all steps together.
    pub fn goes_on(
        &mut self,
        step: &Program,
        policy: &Policy,
        work_limit: u64,
        should_stop: Cancel<'_>,
    ) -> bool {
        if self.live.add(step.clone()).is_err() {
            return false;
        }
        let options = Options {
            work_limit: Some(work_limit.saturating_sub(self.work)),
            ..policy.solver_options(self.live.program())
        };
        let advisor = policy.guide(self.live.program()).into_advisor();
        let mut first_only = |_: &Answer<'_>| ControlFlow::Break(());
        let outcome = self
            .live
            .solve(&options, advisor, should_stop, &mut first_only);
        self.solved += 1;
        self.work += STEP_WORK + outcome.statistics.work;
        let is_wanted =
            (step.incmode.iter()).all(|it| it.goes_on(self.solved, Some(outcome.models > 0)));
        self.is_unknown =
            Verdict::of(&outcome) == Verdict::Unknown || is_wanted && self.work >= work_limit;
        is_wanted && !self.is_unknown
    }
}
