//! The flags of a `Control`, and where its results are printed.

use std::sync::{Arc, Mutex};

use pyo3::prelude::*;

use super::refused;
use crate::cli::solve::{Configuration, Report};
use crate::locking::lock;

#[pyclass(frozen)]
pub struct Settings {
    pub(super) configuration: Mutex<Configuration>,
    /// Only a command prints.
    pub(super) report: Option<Arc<Mutex<Report>>>,
}

impl Settings {
    pub fn of_command(configuration: Configuration, report: Arc<Mutex<Report>>) -> Self {
        Self {
            configuration: configuration.into(),
            report: Some(report),
        }
    }
}

#[pymethods]
impl Settings {
    #[new]
    fn new(arguments: Vec<String>) -> PyResult<Self> {
        Ok(Self {
            configuration: Configuration::parse(&arguments).map_err(refused)?.into(),
            report: None,
        })
    }

    fn set(&self, flag: &str, value: &str) -> PyResult<()> {
        lock(&self.configuration).set(flag, value).map_err(refused)
    }

    #[getter]
    fn clasp_flags(&self) -> Vec<(&'static str, Option<String>)> {
        lock(&self.configuration).clasp_flags().to_vec()
    }

    #[getter]
    fn grounder_arguments(&self) -> Vec<String> {
        lock(&self.configuration).grounder_arguments()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        lock(&self.configuration).warnings()
    }
}
