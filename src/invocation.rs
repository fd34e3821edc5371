//! How this command was started. In a wheel it is a script, and the system knows only of the script's interpreter.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::{env, io};

static SCRIPT: OnceLock<Vec<OsString>> = OnceLock::new();

/// `words` are a script's path and its arguments.
#[cfg(feature = "python")]
pub fn set_script(words: Vec<OsString>) {
    SCRIPT.get_or_init(|| words);
}

pub fn words() -> Vec<OsString> {
    (SCRIPT.get().cloned()).unwrap_or_else(|| env::args_os().collect())
}

/// What starts this command again.
pub fn executable() -> io::Result<PathBuf> {
    match SCRIPT.get().and_then(|words| words.first()) {
        Some(script) => std::fs::canonicalize(script),
        None => env::current_exe(),
    }
}
