//! From the file of an instance to its ground form.

use std::error::Error;
use std::path::{Path, PathBuf};

use super::instance::{GoesOn, Instance};
use super::workers::Workers;
use crate::ground::{self, GroundOptions, Grounded, Names, Start};
use crate::program::ReadError;

#[derive(Clone)]
pub struct Loader {
    /// Without any file, the instances are ground programs.
    pub encoding: Vec<PathBuf>,
    pub options: GroundOptions,
}

impl Loader {
    /// On failure it has told the user why, unless it was cancelled.
    pub fn load(&self, path: &Path, goes_on: GoesOn<'_>, workers: Workers<'_>) -> Option<Instance> {
        let result = match self.encoding.is_empty() {
            true => self.read(path, goes_on),
            false => self.ground(path, goes_on, workers),
        };
        if let Err(error) = &result
            && !(workers.cancel)()
        {
            workers.progress.failure(path, &error.to_string());
        }
        result.ok()
    }

    fn read(&self, path: &Path, goes_on: GoesOn<'_>) -> Result<Instance, Box<dyn Error>> {
        let mut instance = Instance::read(path, goes_on).map_err(|error| match error {
            ReadError::SourceText { .. } => {
                "it is no ground program; name its encoding with --encoding FILE".into()
            }
            error => Box::<dyn Error>::from(error),
        })?;
        for step in &mut instance.steps {
            step.subclass = self.options.subclass.clone().or(step.subclass.take());
        }
        Ok(instance)
    }

    fn ground(
        &self,
        path: &Path,
        goes_on: GoesOn<'_>,
        workers: Workers<'_>,
    ) -> Result<Instance, Box<dyn Error>> {
        let take = |Grounded { program, warnings }| {
            warnings.iter().for_each(|it| workers.progress.note(it));
            program
        };
        let source = ground::open(
            &[&self.encoding[..], &[path.to_owned()]].concat(),
            workers.cancel,
        )?;
        Ok(
            match ground::start(source, &self.options, Names::All, workers.cancel)? {
                Start::Whole(grounded) => Instance {
                    steps: vec![take(*grounded)],
                },
                Start::Steps(mut steps) => Instance::of_steps(
                    || steps.next_step(workers.cancel).map(|step| step.map(take)),
                    goes_on,
                )?,
                Start::PythonMain(source) => return Err(ground::refuse_main(&source).into()),
            },
        )
    }
}
