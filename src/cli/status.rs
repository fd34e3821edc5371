//! One line on a terminal's standard error that tells how a long run stands.

use crate::locking::lock;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use console::{Term, pad_str};

/// A run that is shorter never shows the line.
const TICK: Duration = Duration::from_millis(250);

struct Line {
    phase: String,
    details: String,
    /// The columns that are written now.
    width: usize,
    is_wanted: bool,
}

static LINE: Mutex<Line> = Mutex::new(Line {
    phase: String::new(),
    details: String::new(),
    width: 0,
    is_wanted: false,
});

fn line() -> MutexGuard<'static, Line> {
    lock(&LINE)
}

impl Line {
    /// Writes over what is there, and leaves the cursor at the margin. That takes no escape sequence.
    fn write(&mut self, text: &str) {
        let terminal = Term::stderr();
        let room = usize::from(terminal.size().1).saturating_sub(1);
        let width = text.len().max(self.width).min(room);
        if width > 0 {
            let padded = pad_str(text, width, console::Alignment::Left, Some(""));
            let _ = terminal.write_str(&format!("\r{padded}\r"));
        }
        self.width = text.len();
    }

    fn erase(&mut self) {
        if self.width > 0 {
            self.write("");
        }
    }
}

/// Keeps the line up to date while it lives.
pub struct Ticker(#[expect(dead_code, reason = "its end wakes the thread")] Sender<()>);

impl Ticker {
    /// `None` without a terminal.
    pub fn start() -> Option<Self> {
        Term::stderr().is_term().then_some(())?;
        let ((alive, ended), started) = (mpsc::channel(), Instant::now());
        let tick = move || {
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let mut line = line();
                if line.is_wanted && !line.phase.is_empty() {
                    let seconds = started.elapsed().as_secs();
                    let text = format!("{}, {seconds} s{}", line.phase, line.details);
                    line.write(&text);
                }
            }
        };
        std::thread::Builder::new().spawn(tick).ok()?;
        line().is_wanted = true;
        Some(Self(alive))
    }
}

impl Drop for Ticker {
    fn drop(&mut self) {
        let mut line = line();
        line.is_wanted = false;
        line.erase();
    }
}

pub fn set_phase(phase: &str) {
    let mut line = line();
    (line.phase, line.details) = (phase.to_owned(), String::new());
    line.erase();
}

/// `details` is only called if the line is shown. Each of them starts with a comma.
pub fn set_details(details: impl FnOnce() -> String) {
    let mut line = line();
    if line.is_wanted {
        line.details = details();
    }
}

/// Runs `print` with the line out of its way.
pub fn aside<T>(print: impl FnOnce() -> T) -> T {
    let mut line = line();
    line.erase();
    let _held = line.is_wanted.then_some(line);
    print()
}
