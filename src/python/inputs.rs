//! What a search is given. Each pickles as the file that the commands would write, which later releases read.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use pyo3::prelude::*;

use super::error::raised;
use super::origin::Origin;
use super::waiting::interruptibly;
use crate::api;
use crate::ground::{Streamliner, single_shot};
use crate::locking::lock;
use crate::policy::Learned;
use crate::program::{self, Format};

/// A function, and the arguments from which it makes the object again.
type Recipe<'py, Arguments> = PyResult<(Bound<'py, PyAny>, Arguments)>;

/// A ground program with the names of its atoms. It can be solved any number of times.
#[pyclass(frozen, module = "dors")]
pub struct Program {
    plain: Arc<api::Program>,
    pub origin: Option<Arc<Origin>>,
    /// The program as it was last grounded for a policy.
    streamlined: Mutex<Option<(Vec<Streamliner>, Arc<api::Program>)>>,
}

impl Program {
    pub fn new(program: api::Program, origin: Option<Origin>) -> Self {
        Self {
            plain: program.into(),
            origin: origin.map(Arc::new),
            streamlined: Mutex::default(),
        }
    }

    /// The program with the policy's streamliners, for which it is grounded again. If it has guards of its own, might
    /// come out otherwise or fails, it stays as it is, and the search warns of what it lacks.
    pub fn for_policy(
        &self,
        py: Python<'_>,
        policy: Option<&Policy>,
        grounder: String,
    ) -> PyResult<Arc<api::Program>> {
        let wanted = policy.map_or(Vec::new(), Policy::streamliners);
        let is_needed = !wanted.is_empty() && self.plain.ground.guards().is_empty();
        let origin = self.origin.as_deref();
        let Some(origin) = origin.filter(|it| is_needed && it.gives_the_same_program()) else {
            return Ok(Arc::clone(&self.plain));
        };
        if let Some((_, program)) = lock(&self.streamlined).as_ref().filter(|it| it.0 == wanted) {
            return Ok(Arc::clone(program));
        }
        let (source, mut options) = origin.clone().open(grounder);
        options.streamliners.clone_from(&wanted);
        let program = interruptibly(py, move |cancel| {
            Ok(single_shot::marked(source, &options, cancel, api::Program::of).ok())
        })?;
        let program = program.map_or_else(|| Arc::clone(&self.plain), Arc::new);
        *lock(&self.streamlined) = Some((wanted, Arc::clone(&program)));
        Ok(program)
    }
}

/// aspif, the hidden facts too, and the source.
type Parts = (Vec<u8>, Option<Vec<String>>, Option<Origin>);

#[pymethods]
impl Program {
    fn __reduce__<'py>(&self, py: Python<'py>) -> Recipe<'py, Parts> {
        let (program, origin) = (Arc::clone(&self.plain), self.origin.as_deref().cloned());
        let parts = interruptibly(py, move |_| {
            let mut aspif = Vec::new();
            program::write(&program.ground, Format::Aspif, &mut aspif)?;
            Ok((aspif, program.facts.clone(), origin))
        })?;
        Ok((py.get_type::<Self>().getattr("_restore")?, parts))
    }

    #[staticmethod]
    #[pyo3(signature = (aspif, facts, origin = None))]
    fn _restore(
        py: Python<'_>,
        aspif: &[u8],
        facts: Option<Vec<String>>,
        origin: Option<Origin>,
    ) -> PyResult<Self> {
        let aspif = aspif.to_vec();
        let mut program =
            interruptibly(py, move |_| api::Program::read(&aspif[..]).map_err(raised))?;
        program.facts = facts;
        Ok(Self::new(program, origin))
    }
}

/// What instances of an encoding have taught. It changes the order of search, never the answers or the optimum.
#[pyclass(frozen, module = "dors")]
pub struct Policy(pub Arc<api::Policy>);

impl Policy {
    pub fn streamliners(&self) -> Vec<Streamliner> {
        self.0.0.to_ground()
    }
}

#[pymethods]
impl Policy {
    /// Read a policy file.
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        let policy = py.detach(|| api::Policy::load(path)).map_err(raised)?;
        Ok(Self(policy.into()))
    }

    /// Write a policy file, whole or not at all.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.0.save(&path)).map_err(raised)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Recipe<'py, (String,)> {
        let mut json = Vec::new();
        self.0.0.write_json(&mut json)?;
        let restore = py.get_type::<Self>().getattr("_restore")?;
        Ok((restore, (String::from_utf8(json)?,)))
    }

    #[staticmethod]
    fn _restore(json: &str) -> PyResult<Self> {
        match Learned::from_json(json, "the pickle".into(), "policy").map_err(raised)? {
            Learned::Policy(policy) => Ok(Self(api::Policy(*policy).into())),
            Learned::Trace(_) => Err(raised("the pickle holds a trace, not a policy")),
        }
    }
}
