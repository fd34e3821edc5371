//! One run of a grounder. The program goes in through a pipe, so no file is left behind.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use subprocess::unix::JobExt;
use subprocess::{Communicator, Exec, ExecExt, InputData, Job, Redirection};

use super::failure::Failure;
use super::guardian::Guardian;
use crate::files;
use crate::locking::lock;

/// Set for every grounder. dors starts none under it, since it may be linked as `clingo` and would start itself forever.
pub const IS_GROUNDING: &str = "DORS_IS_GROUNDING";

/// How long a grounder whose output was rejected may take to end by itself, and so to tell how it failed.
const GRACE: Duration = Duration::from_millis(500);
const WATCH_INTERVAL: Duration = Duration::from_millis(10);
/// A grounder at full speed does not fill a pipe in this time.
const GATHERING_TIME: Duration = Duration::from_millis(1);
const SHORT_READ_BYTES: usize = 48 << 10;
const MOST_MESSAGE_BYTES: usize = 1 << 20;

/// Asked now and then whether to give up.
pub type Cancel<'a> = &'a (dyn Fn() -> bool + Sync);

pub struct Outcome<T, E> {
    /// What was made of the standard output.
    pub result: Result<T, E>,
    /// The standard error, less what was taken on the way.
    pub messages: String,
    pub failure: Option<Failure>,
}

/// The standard error of a running grounder.
pub struct Messages(Mutex<(Communicator, Capped)>);

struct Capped(Vec<u8>);

impl Write for Capped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = MOST_MESSAGE_BYTES - self.0.len();
        self.0.extend(&bytes[..bytes.len().min(room)]);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Messages {
    /// Never waits, because a child that the grounder has left behind may keep the pipe open.
    fn collect<T>(&self, then: impl FnOnce(&mut Vec<u8>) -> T) -> T {
        let (pipe, text) = &mut *lock(&self.0);
        let _ = pipe.read_to(io::sink(), &mut *text);
        then(&mut text.0)
    }

    /// All that has been written since the last call.
    pub fn take(&self) -> String {
        files::decode_bytes(&self.collect(std::mem::take)).into_owned()
    }
}

/// Lets output gather after a short read. Waking for each of a grounder's small writes costs more than parsing them.
struct Gathering {
    pipe: File,
    was_short: bool,
}

impl Read for Gathering {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.was_short {
            thread::sleep(GATHERING_TIME);
        }
        let length = self.pipe.read(buffer)?;
        self.was_short = length < buffer.len().min(SHORT_READ_BYTES);
        Ok(length)
    }
}

/// Gives `input` to the command while `read` takes its output. When this returns, the process is gone.
pub fn run<T, E>(
    words: &[String],
    input: &str,
    cancel: Cancel<'_>,
    read: impl FnOnce(&mut dyn Read, &Messages) -> Result<T, E>,
) -> io::Result<Outcome<T, E>> {
    // While we too hold the reading end, a grounder that stops reading cannot end us by SIGPIPE.
    let (reading_end, writing_end) = io::pipe()?;
    let mut job = Exec::cmd(&words[0])
        .args(&words[1..])
        .env(IS_GROUNDING, "1")
        // The clingo package would write each token by itself, and take nine times as long.
        .env_remove("PYTHONUNBUFFERED")
        .stdin(File::from(OwnedFd::from(reading_end.try_clone()?)))
        .stdout(Redirection::Pipe)
        .stderr(Redirection::Pipe)
        .setpgid()
        .start()?;
    // Should we die before this line, the grounder finds its input empty and ends by itself.
    let guardian = Guardian::of(job.pid());
    let mut output = Gathering {
        pipe: job.stdout.take().expect("the output is piped"),
        was_short: false,
    };
    let errors = job.communicate()?.limit_time(Duration::ZERO);
    let errors = errors.limit_size(MOST_MESSAGE_BYTES);
    let messages = Messages(Mutex::new((errors, Capped(Vec::new()))));
    job.stdin = Some(OwnedFd::from(writing_end).into());
    job.stdin_data = InputData::from_bytes(input.to_owned());
    let feed = job.communicate()?.limit_time(WATCH_INTERVAL);
    let (job, messages) = (&job, &messages);
    let (result, status) = thread::scope(|scope| {
        let (_is_running, ended) = mpsc::channel();
        let watcher = move || watch(job, feed, messages, cancel, &ended);
        thread::Builder::new().spawn_scoped(scope, watcher)?;
        let result = read(&mut output, messages);
        let status = match result {
            Ok(_) => Some(job.wait()?),
            Err(_) => job.wait_timeout(GRACE)?,
        };
        io::Result::Ok((result, status))
    })?;
    job.send_signal_group(libc::SIGKILL)?;
    drop(guardian);
    Ok(Outcome {
        result,
        messages: messages.take(),
        failure: status.and_then(Failure::of),
    })
}

/// Feeds the grounder, collects its messages, and kills it on request, until the sender of `ended` is dropped.
fn watch(
    job: &Job,
    mut feed: Communicator,
    messages: &Messages,
    cancel: Cancel<'_>,
    ended: &Receiver<()>,
) {
    loop {
        let is_fed = feed.read_to(io::sink(), io::sink()).is_ok();
        messages.collect(|_| ());
        if cancel() {
            let _ = job.send_signal_group(libc::SIGKILL);
        }
        if ended.recv_timeout(WATCH_INTERVAL * is_fed.into()) != Err(RecvTimeoutError::Timeout) {
            return;
        }
    }
}
