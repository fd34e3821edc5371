//! From the file of an instance to its ground form.

use std::error::Error;
use std::path::{Path, PathBuf};

use super::instance::{GoesOn, Instance};
use super::mining::Vocabulary;
use super::workers::Workers;
use crate::ground::{self, GroundError, GroundOptions, Grounded, Job, Names, Narrowed, Start};
use crate::policy::Policy;
use crate::program::ReadError;
use crate::source::{Dialect, Source};

#[derive(Clone)]
pub struct Loader {
    /// Without any file, the instances are ground programs.
    pub encoding: Vec<PathBuf>,
    pub options: GroundOptions,
}

impl Loader {
    /// It also grounds the streamliners of `policy`.
    pub fn with(&self, policy: &Policy) -> Self {
        let mut loader = self.clone();
        loader.options.streamliners = policy.to_ground();
        loader
    }

    /// Prepares for learning: the streamliners of `--try` are grounded each by itself, and so are the facts for mining.
    /// There is no vocabulary, and nothing is mined, without source in gringo's language or with `#include <incmode>`.
    pub(super) fn study(
        &mut self,
        instances: &[PathBuf],
    ) -> Result<Option<Vocabulary>, GroundError> {
        let adapted = |instance: &PathBuf, options: &GroundOptions| {
            let source =
                Source::open(&[&self.encoding[..], std::slice::from_ref(instance)].concat())?;
            let (mut job, grounder) = Job::with_grounder(source, options)?;
            job.adapt(&grounder).map(|()| job)
        };
        let mut options = GroundOptions {
            try_files: Vec::new(),
            ..self.options.clone()
        };
        // A pipe can be read only once, and an instance that fails here is reported when it is grounded.
        let mut files = instances
            .iter()
            .filter(|it| it.is_file() && !self.encoding.is_empty());
        let Some((instance, Job { source, .. })) =
            files.find_map(|it| Some((it, adapted(it, &options).ok()?)))
        else {
            return Ok(None);
        };
        if !self.options.try_files.is_empty() {
            options.streamliners = adapted(instance, &self.options)?.streamliners();
        }
        options.shows_facts = source.dialect == Dialect::Gringo && !source.is_incremental();
        self.options = options;
        Ok(self.options.shows_facts.then(|| Vocabulary::of(&source)))
    }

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

    fn source(&self, path: &Path, workers: Workers<'_>) -> Result<Source, GroundError> {
        ground::open(
            &[&self.encoding[..], &[path.to_owned()]].concat(),
            workers.cancel,
        )
    }

    /// The program that `dors` would begin with, if the streamliners narrow it.
    pub(super) fn narrowed(&self, path: &Path, workers: Workers<'_>) -> Option<Instance> {
        let source = self.source(path, workers).ok()?;
        let narrowed = Narrowed::of(&source, &self.options, workers.cancel)?;
        let steps = vec![
            narrowed
                .ground(&self.options, Names::All, workers.cancel)?
                .program,
        ];
        Some(Instance { steps })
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
        let source = self.source(path, workers)?;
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
