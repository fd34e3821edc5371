//! Errors as exceptions.

use std::fmt::Display;

use pyo3::PyErr;

pyo3::import_exception!(dors._errors, Error);

pub fn raised(error: impl Display) -> PyErr {
    Error::new_err(error.to_string())
}
