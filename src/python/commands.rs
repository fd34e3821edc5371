//! The commands, run by a wheel's scripts or by an application.

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::control::Settings;
use super::memory::Unwatched;
use crate::cli::solve::{Script, application, dors, is_stopped};
use crate::{cli, invocation};

/// Runs a command as if the script `words[0]` were its binary, and returns its exit status.
#[pyfunction]
pub fn run_command(py: Python<'_>, name: &str, words: Vec<OsString>) -> PyResult<u8> {
    invocation::set_script(words);
    // SAFETY: only removes the interpreter's handler, which would wait for the command to end.
    unsafe {
        if libc::signal(libc::SIGINT, libc::SIG_DFL) == libc::SIG_IGN {
            libc::signal(libc::SIGINT, libc::SIG_IGN);
        }
    }
    let run_script = |script| {
        let module = py.import("dors._application");
        let main = module.and_then(|module| module.getattr("run_script"));
        run(&main.map_err(|error| error.to_string())?, script)
    };
    let _job = Unwatched::start();
    Ok(number(match name {
        "dors" => dors::main_with(&run_script),
        "dors-ground" => cli::ground::main(),
        "dors-learn" => cli::learn::main(),
        "dors-policy" => cli::policy::main(),
        "dors-solve" => cli::solve::dors_solve::main(),
        _ => return Err(PyValueError::new_err("there is no such command")),
    }))
}

/// Reads `words` as `dors` does, and reports the calls that `main` makes.
#[pyfunction]
pub fn run_application(
    name: &str,
    version: Option<&str>,
    words: Vec<OsString>,
    main: &Bound<'_, PyAny>,
) -> u8 {
    let heading = format!(
        "{name} version {}",
        version.unwrap_or(env!("CARGO_PKG_VERSION"))
    );
    let words = [name.into()].into_iter().chain(words).collect();
    number(application(words, &heading, &|script| run(main, script)))
}

/// `main` returns the error that it has met, if any.
fn run(main: &Bound<'_, PyAny>, script: Script) -> Result<(), String> {
    let files = Vec::from_iter(script.files.into_iter().map(OsString::from));
    let settings = Settings::of_command(script.configuration, script.report);
    let arguments = (
        settings,
        files,
        script.policy.map(OsString::from),
        script.stdin,
    );
    match main.call1(arguments).and_then(|result| result.extract()) {
        Ok(None) => Ok(()),
        // The stop has ended the last call, and the report tells of it.
        Ok(Some(_)) if is_stopped() => Ok(()),
        Ok(Some(error)) => Err(error),
        Err(error) => Err(error.to_string()),
    }
}

fn number(status: ExitCode) -> u8 {
    let _ = std::io::stdout().flush();
    let found = (0..=u8::MAX).find(|&number| ExitCode::from(number) == status);
    found.unwrap_or(1)
}
