//! The module `_dors.native` of the wheel. The package `dors` gives it a Python face.

mod commands;
mod control;
mod error;
mod explain;
mod grounding;
mod inputs;
mod memory;
mod origin;
mod search;
mod waiting;

use pyo3::prelude::*;

pub use memory::spare_the_interpreter;

#[pymodule]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(commands::run_command, module)?)?;
    module.add_function(wrap_pyfunction!(commands::run_application, module)?)?;
    module.add_function(wrap_pyfunction!(explain::explain, module)?)?;
    control::add_classes(module)?;
    module.add_class::<grounding::Grounding>()?;
    module.add_class::<inputs::Policy>()?;
    module.add_class::<inputs::Program>()?;
    module.add_class::<search::Search>()
}
