//! The solver behind `dors.Control`. clingo's library grounds in the same process, and we observe its statements.

mod call;
mod clingo;
mod model;
mod recorder;
mod session;
mod settings;

use std::fmt::Display;

use pyo3::prelude::*;

pub use settings::Settings;

pyo3::import_exception!(dors._errors, ControlError);

fn refused(error: impl Display) -> PyErr {
    ControlError::new_err(error.to_string())
}

pub fn add_classes(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<clingo::Library>()?;
    module.add_class::<model::Atoms>()?;
    module.add_class::<model::Model>()?;
    module.add_class::<session::Session>()?;
    module.add_class::<Settings>()
}
