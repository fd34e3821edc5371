//! Runs a task behind the user's prefix, such as `srun -n1`, in a process that may be on another machine.

use std::ffi::OsString;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use super::job::Task;
use super::workers::Cancel;
use crate::files;

/// Followed by the file of a task. Not for users.
pub const FLAG: &str = "--internal-task";
const POLL: Duration = Duration::from_millis(5);

/// The prefix, and then the path of dors-learn.
#[derive(Clone, Debug)]
pub struct Launcher(pub Vec<OsString>);

impl Launcher {
    /// Returns how it ended and what it wrote on standard error. Only its files tell whether it did the task.
    pub(super) fn launch(&self, task: &Path, should_stop: Cancel<'_>) -> io::Result<String> {
        let (program, words) = self.0.split_first().ok_or(io::ErrorKind::InvalidInput)?;
        let mut messages = tempfile::tempfile()?;
        // GNU parallel and xargs run their command once for each line of input. A pipe would end us if nobody read it.
        let mut input = tempfile::tempfile()?;
        input.write_all(b"once\n").and_then(|()| input.rewind())?;
        let mut child = Command::new(program)
            .args(words)
            .arg(FLAG)
            .arg(task)
            .stdin(input)
            .stdout(Stdio::null())
            .stderr(messages.try_clone()?)
            .spawn()?;
        let mut is_told = false;
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            }
            if should_stop() && !std::mem::replace(&mut is_told, true) {
                // SAFETY: the child has not been waited for, so the number is still its own.
                unsafe { libc::kill(child.id() as i32, libc::SIGTERM) };
            }
            std::thread::sleep(POLL);
        };
        let mut text = Vec::new();
        messages
            .rewind()
            .and_then(|()| messages.read_to_end(&mut text))?;
        Ok(format!("{status}\n{}", String::from_utf8_lossy(&text))
            .trim_end()
            .to_owned())
    }
}

/// The work of the launched process.
pub fn perform(task: &Path) -> Result<(), Box<dyn std::error::Error>> {
    serde_json::from_str::<Task>(&files::read_text(task)?)?.perform(&|| false)
}
