//! What becomes of each answer: `--check` verifies it, and the report prints it.

use std::ops::ControlFlow;

use super::report::Report;
use crate::cli::frame::Failure;
use crate::policy::Start;
use crate::program::Literal;
use crate::program::check::{Checker, Flaw};
use crate::solver::{Answer, Listener, OptMode, Options};

pub struct Audience<'a> {
    pub options: &'a Options,
    pub checker: Option<Checker<'a>>,
    pub report: &'a mut Report,
    /// Those that led to the first answer.
    pub decisions: Option<Vec<Literal>>,
    pub failure: Option<Failure>,
    /// Where a call searches two programs, only answers that improve on this count.
    pub best: Option<&'a mut Best>,
}

/// The cheapest answer so far.
#[derive(Default)]
pub struct Best {
    /// How many have been reported.
    pub count: u64,
    pub costs: Vec<i64>,
    /// Its atoms are taken only from the narrowed program, whose bounds do not count.
    pub is_narrowed: bool,
    pub atoms: Start,
}

impl Audience<'_> {
    fn verify(&self, answer: &Answer<'_>) -> Result<(), Flaw> {
        let Some(checker) = &self.checker else {
            return Ok(());
        };
        checker.answer_set(answer.values)?;
        if self.options.opt_mode != OptMode::Ignore {
            checker.costs(answer.values, answer.costs)?;
        }
        if !self.options.reasoning.is_consequences() {
            checker.shown(answer.values, answer.shown)?;
        }
        Ok(())
    }

    fn take(&mut self, answer: &Answer<'_>) -> Result<(), Failure> {
        self.verify(answer)
            .map_err(|flaw| format!("--check rejects an answer, which is a bug in dors: {flaw}"))?;
        let text = |&index: &u32| answer.program.outputs.get(index as usize).text;
        if let Some(best) = &mut self.best {
            if best.count > 0 && *answer.costs >= *best.costs {
                return Ok(());
            }
            (best.count, best.costs) = (best.count + 1, answer.costs.to_vec());
            if best.is_narrowed {
                let names = &answer.program.names;
                let held = names
                    .iter()
                    .filter(|it| answer.values[it.0.index()] && names.is_users(it.0));
                best.atoms = held
                    .map(|it| it.1)
                    .chain(answer.shown.iter().map(text))
                    .map(str::to_owned)
                    .collect();
            }
        }
        Ok(self.report.answer(answer, answer.shown.iter().map(text))?)
    }
}

impl Listener for Audience<'_> {
    fn answer(&mut self, answer: &Answer<'_>) -> ControlFlow<()> {
        self.decisions
            .get_or_insert_with(|| answer.decisions.to_vec());
        let failure = self.take(answer).err();
        self.failure = self.failure.take().or(failure);
        match self.failure {
            Some(_) => ControlFlow::Break(()),
            None => ControlFlow::Continue(()),
        }
    }

    fn lower_bound(&mut self, lower: &[i64]) {
        if self.best.as_ref().is_some_and(|best| best.is_narrowed) {
            return;
        }
        let failure = self.report.lower_bound(lower).err().map(Failure::from);
        self.failure = self.failure.take().or(failure);
    }
}
