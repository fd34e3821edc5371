//! What a search is given.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use super::error::raised;
use crate::api;

/// A ground program with the names of its atoms. It can be solved any number of times.
#[pyclass(frozen, module = "dors")]
pub struct Program(pub Arc<api::Program>);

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
}
