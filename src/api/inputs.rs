//! What a search is given.

use std::io::Read;
use std::path::Path;

use super::error::Error;
use crate::program::{self, Naming, Steps};
use crate::{ground, policy};

/// A ground program with the names of its atoms.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) ground: program::Program,
    /// Hidden ones too, which a program that was read does not tell.
    pub(crate) facts: Option<Vec<String>>,
    warnings: Vec<String>,
}

impl Program {
    pub(crate) fn of(unnamed: ground::Unnamed) -> Self {
        Self {
            ground: unnamed.named(),
            facts: Some(unnamed.facts()),
            warnings: unnamed.warnings,
        }
    }

    /// Grounds source files as `dors-ground` does without flags. It needs a grounder to be installed.
    pub fn ground(files: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Error> {
        Grounding::new().ground(files)
    }

    /// Reads aspif or the smodels format, from `dors-ground` or any other grounder.
    pub fn read(mut input: impl Read) -> Result<Self, Error> {
        program::read(&mut input, "input", Naming::Named)
            .map(Self::without_facts)
            .map_err(Error::new)
    }

    /// Reads incremental aspif, step by step, for a [`LiveSolver`](super::LiveSolver). Any other input is one step.
    /// It ends after an error.
    pub fn read_steps<'a>(
        input: impl Read + 'a,
    ) -> Result<impl Iterator<Item = Result<Self, Error>> + 'a, Error> {
        let mut steps = Some(Steps::new(input, "input", Naming::Named).map_err(Error::new)?);
        Ok(std::iter::from_fn(move || {
            let step = steps.as_mut()?.next_step().transpose()?;
            steps.take_if(|_| step.is_err());
            Some(step.map(Self::without_facts).map_err(Error::new))
        }))
    }

    fn without_facts(ground: program::Program) -> Self {
        Self {
            ground,
            facts: None,
            warnings: Vec::new(),
        }
    }

    /// The warnings of grounding.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// The settings of grounding.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Grounding(ground::GroundOptions);

impl Grounding {
    /// Those of `dors-ground` without flags.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the constraints of a file as streamliners, as `--try` does. They change no answer set and no optimum.
    pub fn try_file(mut self, path: impl AsRef<Path>) -> Self {
        self.0.try_files.push(path.as_ref().to_owned());
        self
    }

    /// Adds the streamliners of a policy, without which a search can follow only the rest of it.
    pub fn policy(mut self, policy: &Policy) -> Self {
        self.0.streamliners = policy.0.to_ground();
        self
    }

    /// Grounds source files. It needs a grounder to be installed.
    pub fn ground(
        &self,
        files: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Program, Error> {
        let files = Vec::from_iter(files.into_iter().map(|file| file.as_ref().to_owned()));
        let unnamed = ground::run_grounder(&files, &self.0, &|| false);
        unnamed.map(Program::of).map_err(Error::new)
    }
}

/// Advice that `dors-learn` has learned. It changes the order of search, never the set of answers.
#[derive(Clone, Debug)]
pub struct Policy(pub(crate) policy::Policy);

impl Policy {
    /// Reads a policy file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        policy::Policy::load(path.as_ref())
            .map(Self)
            .map_err(Error::new)
    }
}
