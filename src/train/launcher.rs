//! Runs a task behind the user's prefix, such as `srun -n1`, in a process that may be on another machine.
//!
//! Some launchers hand their words to a shell, as GNU parallel and ssh do, and others pass them on as they are.

use std::ffi::{OsStr, OsString};
use std::io::{self, Read, Seek, Write};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::process::ExitStatusExt as _;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;

use subprocess::unix::ExitStatusExt as _;
use subprocess::{Exec, ExitStatus};

use super::job::Task;
use super::workers::Cancel;

/// Followed by the path of a task in hexadecimal, which no shell changes. Not for users.
pub const FLAG: &str = "--internal-task";
const POLL: Duration = Duration::from_millis(20);

#[derive(Clone, Debug)]
pub struct Launcher {
    pub(super) program: String,
    arguments: Vec<String>,
    /// That of dors-learn.
    executable: PathBuf,
    has_shell: OnceLock<bool>,
}

impl Launcher {
    /// `None` if `command` is empty, or a quote in it is not closed.
    pub fn new(command: &str, executable: PathBuf) -> Option<Self> {
        let mut words = shlex::split(command)?.into_iter();
        Some(Self {
            program: words.next()?,
            arguments: words.collect(),
            executable,
            has_shell: OnceLock::new(),
        })
    }

    /// Returns how it ended and what it wrote on standard error. Only its files tell whether it did the task.
    pub(super) fn launch(&self, task: &Path, should_stop: Cancel<'_>) -> io::Result<String> {
        let mut executable = self.executable.as_os_str().to_owned();
        let quoted = quoted(&executable);
        if quoted != executable && self.has_shell(should_stop)? {
            executable = quoted;
        }
        let bytes = task.as_os_str().as_bytes().iter();
        let task = String::from_iter(bytes.map(|byte| format!("{byte:02x}")));
        let words = [executable, FLAG.into(), task.into()];
        let (status, [_, messages]) = self.run(&words, should_stop)?;
        let status = status.into_raw().map(std::process::ExitStatus::from_raw);
        let status = status.map_or("an unknown status".to_owned(), |it| it.to_string());
        Ok(format!("{status}\n{messages}").trim_end().to_owned())
    }

    /// A shell between us and `echo` takes the quotes away.
    fn has_shell(&self, should_stop: Cancel<'_>) -> io::Result<bool> {
        if let Some(&known) = self.has_shell.get() {
            return Ok(known);
        }
        let (_, [output, _]) = self.run(&["echo".into(), "do'r's".into()], should_stop)?;
        let has_shell = output.contains("dors");
        // A launcher that failed this once is asked again.
        if has_shell || output.contains("do'r's") {
            self.has_shell.get_or_init(|| has_shell);
        }
        Ok(has_shell)
    }

    /// Also returns what was written on standard output and on standard error.
    fn run(
        &self,
        words: &[OsString],
        should_stop: Cancel<'_>,
    ) -> io::Result<(ExitStatus, [String; 2])> {
        // GNU parallel and xargs run their command once for each line of input. A pipe would end us if nobody read it.
        let mut input = tempfile::tempfile()?;
        input.write_all(b"once\n").and_then(|()| input.rewind())?;
        let (output, messages) = (tempfile::tempfile()?, tempfile::tempfile()?);
        let job = Exec::cmd(&self.program)
            .args(&self.arguments)
            .args(words)
            .stdin(input)
            .stdout(output.try_clone()?)
            .stderr(messages.try_clone()?)
            .start()?;
        while job.wait_timeout(POLL)?.is_none() {
            if should_stop() {
                job.terminate()?;
                break;
            }
        }
        let status = job.wait()?;
        let text = |mut file: std::fs::File| {
            let mut bytes = Vec::new();
            file.rewind().and_then(|()| file.read_to_end(&mut bytes))?;
            io::Result::Ok(String::from_utf8_lossy(&bytes).into_owned())
        };
        Ok((status, [text(output)?, text(messages)?]))
    }
}

/// For a shell. Each special character has quotes of its own, so that GNU parallel finds no `{}` to replace.
fn quoted(word: &OsStr) -> OsString {
    let parts = word.as_bytes().iter().flat_map(|&byte| match byte {
        b'\'' => vec![b'\\', byte],
        b'/' | b'.' | b'_' | b'-' | b'+' | b',' | b'@' | 0x80.. => vec![byte],
        _ if byte.is_ascii_alphanumeric() => vec![byte],
        _ => vec![b'\'', byte, b'\''],
    });
    OsString::from_vec(parts.collect())
}

/// The work of the launched process. `word` follows [`FLAG`].
pub fn perform(word: &OsStr) -> Result<(), Box<dyn std::error::Error>> {
    let pairs = word.as_bytes().chunks(2);
    let bytes = pairs.map(|pair| u8::from_str_radix(&String::from_utf8_lossy(pair), 16));
    let path = PathBuf::from(OsString::from_vec(bytes.collect::<Result<_, _>>()?));
    let task: Task = serde_json::from_str(&crate::files::read_text(&path)?)?;
    task.perform(path.parent().unwrap_or(&path), &|| false)
}
