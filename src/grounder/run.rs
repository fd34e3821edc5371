//! One run of a grounder. The program goes in through a pipe, so no file is ever left behind.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use subprocess::{Exec, ExecExt, ExitStatus, Redirection};

use super::guardian::Guardian;
use crate::files;

const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// How long a grounder whose output was rejected may take to end by itself, and so to tell how it failed.
const GRACE: Duration = Duration::from_millis(500);
const MOST_MESSAGE_BYTES: u64 = 1 << 20;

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
        status
            .signal()
            .map(Self::Signal)
            .or(status.code().filter(|&code| code != 0).map(Self::Status))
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
    let guardian = &Guardian::start()?;
    let command = Exec::cmd(&words[0])
        .args(&words[1..])
        .stdin(Redirection::Pipe)
        .stdout(Redirection::Pipe)
        .stderr(Redirection::Pipe);
    // SAFETY: joining the group is one async-signal-safe call.
    let mut job = unsafe { command.pre_exec(guardian.joiner()) }.start()?;
    let pipes = [job.stdin.take(), job.stdout.take(), job.stderr.take()];
    let [stdin, stdout, stderr] = pipes.map(|pipe| pipe.expect("all three streams are piped"));
    let mut stdout = super::paced::Paced::new(stdout);
    thread::scope(|scope| {
        let (running, finished) = mpsc::channel::<()>();
        scope.spawn(move || {
            while finished.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if cancel() {
                    guardian.end_group();
                }
            }
        });
        scope.spawn(move || feed(stdin, input));
        let messages = scope.spawn(move || collect(stderr));
        let result = read(&mut stdout);
        let status = if result.is_ok() {
            job.wait().map(Some)
        } else {
            job.wait_timeout(GRACE)
        };
        guardian.end_group();
        drop(running);
        let failure = status?.and_then(Failure::of);
        Ok(Outcome {
            result,
            messages: messages.join().unwrap_or_default(),
            failure,
        })
    })
}

/// A grounder that stops reading has failed, and says so itself.
fn feed(mut stdin: File, input: &str) {
    // SAFETY: changes only this thread's mask. The commands let SIGPIPE end them, but not for this pipe.
    unsafe {
        let mut signals = std::mem::zeroed();
        libc::sigemptyset(&mut signals);
        libc::sigaddset(&mut signals, libc::SIGPIPE);
        libc::pthread_sigmask(libc::SIG_BLOCK, &signals, std::ptr::null_mut());
    }
    let _ = stdin.write_all(input.as_bytes());
}

fn collect(mut stderr: File) -> String {
    let mut bytes = Vec::new();
    let kept = (&mut stderr)
        .take(MOST_MESSAGE_BYTES)
        .read_to_end(&mut bytes);
    let _ = kept.and_then(|_| io::copy(&mut stderr, &mut io::sink()));
    files::decode_bytes(&bytes).into_owned()
}
