//! The module `_dors.native` of the wheel. The package `dors` gives it a Python face.

mod commands;
mod error;
mod grounding;
mod inputs;
mod search;
mod waiting;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: crate::cli::Allocator = crate::cli::Allocator;

#[pymodule]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(commands::run_command, module)?)?;
    module.add_class::<grounding::Grounding>()?;
    module.add_class::<inputs::Policy>()?;
    module.add_class::<inputs::Program>()?;
    module.add_class::<search::Search>()
}
