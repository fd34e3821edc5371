//! The commands, run by a wheel's scripts.

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use pyo3::prelude::*;

use super::memory::Unwatched;
use crate::{cli, invocation};

/// Runs a command as if the script `words[0]` were its binary, and returns its exit status.
#[pyfunction]
pub fn run_command(name: &str, words: Vec<OsString>) -> Option<u8> {
    invocation::set_script(words);
    let _job = Unwatched::start();
    // SAFETY: only removes the interpreter's handler, which would wait for the command to end.
    unsafe {
        if libc::signal(libc::SIGINT, libc::SIG_DFL) == libc::SIG_IGN {
            libc::signal(libc::SIGINT, libc::SIG_IGN);
        }
    }
    let status = match name {
        "dors" => cli::solve::dors::main(),
        "dors-ground" => cli::ground::main(),
        "dors-learn" => cli::learn::main(),
        "dors-policy" => cli::policy::main(),
        "dors-solve" => cli::solve::dors_solve::main(),
        _ => return None,
    };
    let _ = std::io::stdout().flush();
    (0..=u8::MAX).find(|&number| ExitCode::from(number) == status)
}
