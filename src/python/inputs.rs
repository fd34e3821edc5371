//! What a search is given. Each pickles as the file that the commands would write, which later releases read.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use super::error::raised;
use super::explain::Origin;
use super::waiting::interruptibly;
use crate::api;
use crate::policy::Learned;
use crate::program::{self, Format};

/// A function, and the arguments from which it makes the object again.
type Recipe<'py, Arguments> = PyResult<(Bound<'py, PyAny>, Arguments)>;

/// A ground program with the names of its atoms. It can be solved any number of times.
#[pyclass(frozen, module = "dors")]
pub struct Program(pub Arc<api::Program>, pub Option<Arc<Origin>>);

/// aspif, the hidden facts too, and the source.
type Parts = (Vec<u8>, Option<Vec<String>>, Option<Origin>);

#[pymethods]
impl Program {
    fn __reduce__<'py>(&self, py: Python<'py>) -> Recipe<'py, Parts> {
        let (program, origin) = (Arc::clone(&self.0), self.1.as_deref().cloned());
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
        Ok(Self(program.into(), origin.map(Arc::new)))
    }
}

/// What instances of an encoding have taught. It changes the order of search, never the answers or the optimum.
#[pyclass(frozen, module = "dors")]
pub struct Policy(pub Arc<api::Policy>);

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
