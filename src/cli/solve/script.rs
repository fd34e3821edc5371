//! A program whose Python script has a `main`. The wheel runs the script, and this keeps the limits meanwhile.

use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::configuration::Configuration;
use super::flags::SolveFlags;
use super::report::Report;
use super::spelling::Respelled;
use crate::cli::frame::Failure;
use crate::cli::signals;
use crate::locking::lock;

const POLL: Duration = Duration::from_millis(20);
/// How many polls an open call gets to end by itself. It cannot while the script holds it between two answers.
const PATIENCE: u32 = 25;

pub type RunScript<'a> = &'a dyn Fn(Script) -> Result<(), String>;

pub struct Script {
    /// `-` is standard input.
    pub files: Vec<PathBuf>,
    /// What has been read from standard input.
    pub stdin: Option<String>,
    pub configuration: Configuration,
    pub policy: Option<PathBuf>,
    pub report: Arc<Mutex<Report>>,
}

impl Script {
    pub(super) fn new(
        flags: &SolveFlags,
        line: &Respelled,
        stdin: Option<String>,
        report: &Arc<Mutex<Report>>,
    ) -> Result<Self, Failure> {
        let refused = [
            ("--check", flags.check),
            ("--out-hide-aux", flags.out_hide_aux),
            ("--trace", flags.trace.is_some()),
            ("--start-from", flags.start_from.is_some()),
            ("--stay-near", flags.stay_near.is_some()),
        ];
        if let Some((flag, _)) = refused.iter().find(|flag| flag.1) {
            return Err(format!("{flag} does not work with a script's main").into());
        }
        Ok(Self {
            files: flags.files(),
            stdin,
            configuration: Configuration::new(line.clone(), flags.search.clone()),
            policy: flags.policy.clone(),
            report: Arc::clone(report),
        })
    }

    /// Neither Python nor the grounder within it looks at our signals, so a thread ends the process for them.
    pub(super) fn run(self, run: RunScript<'_>) -> Result<(), Failure> {
        let report = Arc::clone(&self.report);
        // What the script prints would run into the status line.
        lock(&report).ticker = None;
        lock(&report).start()?;
        let (running, ended) = mpsc::channel::<()>();
        let watcher = std::thread::Builder::new().spawn(move || {
            let mut waited = 0;
            while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                let Some(stop) = signals::received() else {
                    continue;
                };
                let mut report = lock(&report);
                waited += 1;
                if !report.is_in_call() || waited > PATIENCE {
                    report.abandon(Some(stop));
                    let status = report.finish().unwrap_or(1);
                    // SAFETY: the call takes only a number. It runs no destructor under the script's feet.
                    unsafe { libc::_exit(status.into()) }
                }
            }
        })?;
        let result = run(self);
        drop(running);
        let _ = watcher.join();
        Ok(result?)
    }
}
