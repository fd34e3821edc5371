//! One run of a grounder. The program goes in through a pipe, so no file is ever left behind.

use std::fmt;
use std::io::{self, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use super::guardian::Guardian;
use super::pipes::Pipes;
use crate::files;

/// How long a grounder whose output was rejected may take to end by itself, and so to tell how it failed.
const GRACE: Duration = Duration::from_millis(500);

/// Asked now and then whether to give up.
pub type Cancel<'a> = &'a (dyn Fn() -> bool + Sync);

pub struct Outcome<T, E> {
    /// What was made of the standard output.
    pub result: Result<T, E>,
    /// The standard error.
    pub messages: String,
    pub failure: Option<Failure>,
}

/// How a grounder ended, if not well.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Status(u32),
    Signal(i32),
}

impl Failure {
    fn of(status: ExitStatus) -> Option<Self> {
        let code = status.code().filter(|&code| code != 0);
        (status.signal().map(Self::Signal)).or(code.map(|code| Self::Status(code.unsigned_abs())))
    }

    /// A shell reports its child's signal as 128 plus the number.
    pub fn is_crash(self) -> bool {
        matches!(self, Self::Signal(_) | Self::Status(129..=159))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Status(code) => write!(f, "failed with exit status {code}"),
            Self::Signal(libc::SIGKILL) => {
                f.write_str("was killed by signal 9 (SIGKILL), perhaps for lack of memory")
            }
            Self::Signal(number) => {
                let name = signal_hook::low_level::signal_name(number).unwrap_or("unknown");
                write!(f, "crashed with signal {number} ({name})")
            }
        }
    }
}

/// Gives `input` to the command while `read` takes its output. When this returns, the process is gone.
pub fn run<T, E>(
    words: &[String],
    input: &str,
    cancel: Cancel<'_>,
    read: impl FnOnce(&mut dyn Read) -> Result<T, E>,
) -> io::Result<Outcome<T, E>> {
    let (guardian, mut child) = Guardian::spawn(
        Command::new(&words[0])
            .args(&words[1..])
            // The clingo package would write each token by itself, and take nine times as long.
            .env_remove("PYTHONUNBUFFERED")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped()),
    )?;
    let watch = || {
        if cancel() {
            guardian.end_group();
        }
    };
    let mut pipes = Pipes::of(&mut child, input.as_bytes(), &watch);
    let result = read(&mut pipes);
    let (start, mut status) = (Instant::now(), child.try_wait());
    while matches!(status, Ok(None)) && (result.is_ok() || start.elapsed() < GRACE) {
        // A grounder ends as its output does, so the pauses start short.
        pipes.pause(start.elapsed() + Duration::from_micros(50));
        status = child.try_wait();
    }
    if matches!(status, Ok(None)) {
        guardian.end_group();
        let _ = child.wait();
    }
    let messages = pipes.into_messages();
    Ok(Outcome {
        result,
        messages: files::decode_bytes(&messages).into_owned(),
        failure: status?.and_then(Failure::of),
    })
}
