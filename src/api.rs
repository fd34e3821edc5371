//! The library's public face: opaque wrappers, so that everything behind them is free to change.

use std::fmt;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use crate::program::{self, Naming};
use crate::{ground, policy, solver};

/// Why grounding, reading or solving failed. Its message names the cause and the place.
#[derive(Debug)]
pub struct Error(Box<dyn std::error::Error + Send + Sync>);

impl Error {
    fn new(cause: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self(Box::new(cause))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl std::error::Error for Error {}

/// A ground program with the names of its atoms.
#[derive(Clone, Debug)]
pub struct Program {
    ground: program::Program,
    warnings: Vec<String>,
}

impl Program {
    /// Grounds source files as `dors-ground` does without flags. It needs a grounder to be installed.
    pub fn ground(files: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Error> {
        let files: Vec<_> = files
            .into_iter()
            .map(|file| file.as_ref().to_owned())
            .collect();
        let grounded = ground::ground(&files, &ground::GroundOptions::default(), &|| false)
            .map_err(Error::new)?;
        Ok(Self {
            ground: grounded.program,
            warnings: grounded.warnings,
        })
    }

    /// Reads aspif or the smodels format, from `dors-ground` or any other grounder.
    pub fn read(mut input: impl Read) -> Result<Self, Error> {
        let ground = program::read(&mut input, "input", Naming::Named).map_err(Error::new)?;
        Ok(Self {
            ground,
            warnings: Vec::new(),
        })
    }

    /// The warnings of grounding.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Advice that `dors-learn` has learned. It changes the order of search, never the set of answers.
#[derive(Clone, Debug)]
pub struct Policy(policy::Policy);

impl Policy {
    /// Reads a policy file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        policy::Policy::load(path.as_ref())
            .map(Self)
            .map_err(Error::new)
    }
}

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
    policy: Option<&'a Policy>,
    seed: u64,
    models: Option<u64>,
    time_limit: Option<Duration>,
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

    /// Hands each answer set to `on_answer` as it is found. Fails on a statement that dors does not solve.
    pub fn solve(
        &self,
        program: &Program,
        mut on_answer: impl FnMut(Answer<'_>),
    ) -> Result<Outcome, Error> {
        let program = &program.ground;
        let settings = self
            .policy
            .map(|policy| policy.0.solver_options(program))
            .unwrap_or_default();
        let engine = self.engine.map_or(settings.engine, |engine| match engine {
            Engine::Dpll => solver::Engine::Dpll,
            Engine::Cdcl => solver::Engine::Cdcl,
        });
        let options = solver::Options {
            engine,
            seed: self.seed,
            models: self.models,
            ..settings
        };
        let deadline = self
            .time_limit
            .and_then(|limit| Instant::now().checked_add(limit));
        let should_stop = || deadline.is_some_and(|deadline| Instant::now() >= deadline);
        let mut guide = self.policy.map(|policy| policy.0.guide(program));
        let advisor = guide.as_mut().and_then(policy::Guide::advisor);
        let outcome = solver::solve(
            program,
            &options,
            advisor,
            &should_stop,
            &mut |answer: &solver::Answer<'_>| {
                on_answer(Answer {
                    outputs: &program.outputs,
                    shown: answer.shown,
                    costs: answer.costs,
                });
                ControlFlow::Continue(())
            },
        );
        let outcome = outcome.map_err(Error::new)?;
        Ok(Outcome {
            models: outcome.models,
            exhausted: outcome.exhausted,
            warnings: guide.map(|guide| guide.warnings).unwrap_or_default(),
        })
    }
}

/// One answer set.
#[derive(Clone, Copy)]
pub struct Answer<'a> {
    outputs: &'a program::Outputs,
    shown: &'a [u32],
    costs: &'a [i64],
}

impl<'a> Answer<'a> {
    /// The atoms and terms that it shows.
    pub fn shown(self) -> impl Iterator<Item = &'a str> {
        self.shown
            .iter()
            .map(move |&index| self.outputs.get(index as usize).text)
    }

    /// Its costs, the highest priority first; none without minimize statements.
    pub fn costs(self) -> &'a [i64] {
        self.costs
    }
}

impl fmt::Debug for Answer<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_set().entries(self.shown()).finish()
    }
}

/// How a search ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// How many answer sets were found.
    pub models: u64,
    /// There are no further or, under minimize statements, no better ones.
    pub exhausted: bool,
    /// Where the policy did not fit the program.
    pub warnings: Vec<String>,
}
