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

/// The content of the binary.
#[cfg(not(feature = "python"))]
pub fn code() -> io::Result<Vec<u8>> {
    std::fs::read(env::current_exe()?)
}

/// The content of the wheel's native module.
#[cfg(feature = "python")]
pub fn code() -> io::Result<Vec<u8>> {
    use std::ffi::{CStr, OsStr};
    use std::os::unix::ffi::OsStrExt;
    // SAFETY: all zeros is a valid `Dl_info`. After a success it names the file that holds this function.
    let path = unsafe {
        let mut found: libc::Dl_info = std::mem::zeroed();
        if libc::dladdr(code as *const libc::c_void, &mut found) == 0 {
            return Err(io::ErrorKind::NotFound.into());
        }
        CStr::from_ptr(found.dli_fname)
    };
    std::fs::read(OsStr::from_bytes(path.to_bytes()))
}
