//! Grounding, and learning from source files.

use std::collections::BTreeSet;
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use clap::ValueEnum;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::error::raised;
use super::inputs::{Policy, Program};
use super::origin::Origin;
use super::waiting::interruptibly;
use crate::cli::instances;
use crate::ground::{GroundOptions, single_shot};
use crate::grounder::Cancel;
use crate::source::{Dialect, Source, SourceFile};
use crate::train::{Loader, Progress, Store, Training, Workers, auto};
use crate::{api, files};

/// Each result comes with its warnings.
#[pyclass(frozen)]
pub struct Grounding(GroundOptions);

#[pymethods]
impl Grounding {
    #[new]
    fn new(
        grounder: String,
        constants: Vec<(String, String)>,
        dialect: Option<&str>,
        try_files: Vec<PathBuf>,
    ) -> PyResult<Self> {
        let unknown = |_| PyValueError::new_err("dialect must be 'gringo', 'lparse' or 'gringo3'");
        let dialect = dialect.map(|word| Dialect::from_str(word, false).map_err(unknown));
        Ok(Self(GroundOptions {
            constants,
            try_files,
            grounder: Some(grounder),
            dialect: dialect.transpose()?,
            ..GroundOptions::default()
        }))
    }

    fn ground(
        &self,
        py: Python<'_>,
        paths: Vec<PathBuf>,
        text: Option<String>,
        policy: Option<&Policy>,
    ) -> PyResult<(Program, Vec<String>)> {
        let mut options = self.0.clone();
        options.streamliners = policy.map_or(Vec::new(), Policy::streamliners);
        let (program, origin) = interruptibly(py, move |cancel| {
            // No path would mean standard input.
            let mut source = match paths[..] {
                [] => Source::of_files(Vec::new()),
                _ => Source::open(&paths).map_err(raised)?,
            };
            if text.is_some() || paths.is_empty() {
                let text = files::decode(text.unwrap_or_default().into());
                source
                    .files
                    .push(SourceFile::new("<text>".into(), None, text));
            }
            let origin = Origin::of(&source, &options);
            let program = single_shot::marked(source, &options, cancel, api::Program::of);
            Ok((program.map_err(raised)?, origin))
        })?;
        let warnings = program.warnings().to_vec();
        Ok((Program::new(program, Some(origin)), warnings))
    }

    fn learn(
        &self,
        py: Python<'_>,
        encoding: Vec<PathBuf>,
        paths: Vec<PathBuf>,
        budget: Option<Duration>,
    ) -> PyResult<(Policy, Vec<String>)> {
        let options = self.0.clone();
        interruptibly(py, move |cancel| {
            learn(&encoding, &paths, &options, budget, cancel)
        })
    }
}

fn learn(
    encoding: &[PathBuf],
    paths: &[PathBuf],
    options: &GroundOptions,
    budget: Option<Duration>,
    cancel: Cancel<'_>,
) -> PyResult<(Policy, Vec<String>)> {
    let instances = instances::beside(encoding, paths).map_err(raised)?;
    let notes = Notes::default();
    let training = Training {
        instances: &instances,
        loader: Loader {
            encoding: encoding.to_vec(),
            options: options.clone(),
        },
        workers: Workers {
            jobs: std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN),
            progress: &notes,
            cancel,
        },
        // The policy has no file, as on standard output.
        store: &Store::beside(Path::new("-")).map_err(raised)?,
        launcher: None,
        time_limit: None,
        budget,
        effort: NonZeroU32::MIN,
        engine: None,
        delta: None,
        seed: 0,
        options: Default::default(),
    };
    let policy = auto::learn(&training).map_err(raised)?;
    let warnings = notes.lines();
    match warnings.first() {
        Some(cause) if policy.evidence.training.failed as usize == instances.len() => {
            Err(raised(cause))
        }
        _ => Ok((Policy(api::Policy(policy).into()), warnings)),
    }
}

#[derive(Default)]
struct Notes {
    failures: Mutex<BTreeSet<String>>,
    others: Mutex<BTreeSet<String>>,
}

impl Notes {
    /// The failures come first.
    fn lines(self) -> Vec<String> {
        let sets = [self.failures, self.others].map(|set| set.into_inner().unwrap_or_default());
        sets.into_iter().flatten().collect()
    }
}

impl Progress for Notes {
    fn begin(&self, _: &str, _: usize) {}

    fn step(&self) {}

    fn note(&self, message: &str) {
        if let Ok(mut notes) = self.others.lock() {
            notes.insert(message.to_owned());
        }
    }

    fn failure(&self, _: &Path, cause: &str) {
        if let Ok(mut failures) = self.failures.lock() {
            failures.insert(cause.to_owned());
        }
    }
}
