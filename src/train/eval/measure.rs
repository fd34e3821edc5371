//! The CPU time and peak memory of one solver process.
//!
//! A child's peak memory starts at its parent's, and we hold whole programs. So a fresh copy of this executable,
//! started with [`FLAG`], stands between: it runs the solver and prints what the system counted.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use subprocess::{Exec, ExecExt, Redirection};

use crate::train::clock;
use crate::train::curve::Curve;

/// Followed by a limit in microseconds and a command. Not for users.
pub const FLAG: &str = "--internal-measure";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    Satisfiable,
    Unsatisfiable,
    TimedOut,
    Failed,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub result: Ending,
    /// CPU time; the limit, if the run did not finish.
    pub seconds: f64,
    pub peak_mib: f64,
    /// Ever lower costs, each with its CPU time.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub costs: Vec<(f64, Vec<i64>)>,
}

impl Run {
    pub fn curve(&self) -> Curve {
        Curve {
            costs: self.costs.clone(),
            end: self.seconds,
            is_finished: self.is_solved(),
        }
    }

    pub fn is_solved(&self) -> bool {
        matches!(self.result, Ending::Satisfiable | Ending::Unsatisfiable)
    }
}

/// Also returns what the command wrote on standard error.
pub(super) fn run(
    command: &[OsString],
    mut input: &File,
    limit: Duration,
) -> io::Result<(Run, String)> {
    input.rewind()?;
    let between = Exec::cmd(crate::invocation::executable()?)
        .arg(FLAG)
        .arg(limit.as_micros().to_string())
        .args(command)
        .stdin(input.try_clone()?);
    let output = die_with_parent(between).capture()?;
    let messages = output.stderr_str();
    let run =
        serde_json::from_slice(&output.stdout).map_err(|_| io::Error::other(messages.trim()))?;
    Ok((run, messages))
}

/// The work of the process between; `words` follow [`FLAG`].
pub fn stand_between(words: &[OsString]) -> io::Result<()> {
    let [limit, program, arguments @ ..] = words else {
        return Err(io::ErrorKind::InvalidInput.into());
    };
    let limit = Duration::from_micros(limit.to_string_lossy().parse().map_err(io::Error::other)?);
    let solver = Exec::cmd(program).args(arguments).stdout(Redirection::Pipe);
    // SAFETY: the closure makes one system call. Its timer counts CPU time, survives `exec`, and kills.
    let solver = unsafe { solver.pre_exec(move || clock::start_timer(libc::ITIMER_PROF, limit)) };
    let mut child = die_with_parent(solver).start()?;
    let (started, mut costs) = (Instant::now(), Vec::new());
    for line in child
        .stdout
        .take()
        .into_iter()
        .flat_map(|output| BufReader::new(output).split(b'\n'))
    {
        let line = String::from_utf8_lossy(&line?).into_owned();
        // Of an incremental program, the last step's costs are the result.
        if line == "Solving..." {
            costs.clear();
        } else if let Some(numbers) = line.strip_prefix("Optimization:") {
            let time = clock::cpu_time_of(child.pid())
                .unwrap_or_else(|| started.elapsed())
                .min(limit);
            costs.push((
                time.as_secs_f64(),
                numbers.split_whitespace().flat_map(str::parse).collect(),
            ));
        }
    }
    let status = child.wait()?;
    let (used, peak_mib) = clock::usage_of_children();
    let result = match status.code() {
        _ if used > limit || status.signal() == Some(libc::SIGPROF) => Ending::TimedOut,
        Some(10 | 30) => Ending::Satisfiable,
        Some(20) => Ending::Unsatisfiable,
        _ => Ending::Failed,
    };
    let mut run = Run {
        result,
        costs,
        seconds: limit.as_secs_f64(),
        peak_mib,
    };
    if run.is_solved() {
        run.seconds = used.as_secs_f64();
    } else if status.signal().is_some() && result == Ending::Failed {
        eprintln!("{status}");
    }
    Ok(serde_json::to_writer(io::stdout(), &run)?)
}

fn die_with_parent(command: Exec) -> Exec {
    #[cfg(target_os = "linux")]
    // SAFETY: the closure makes one system call.
    let command = unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        })
    };
    command
}
