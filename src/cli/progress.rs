//! A progress bar on standard error, shown only on a terminal.

use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::FxHashSet;

use super::frame;
use crate::train::Progress;

const TEMPLATE: &str = "{msg} [{wide_bar}] {pos}/{len}, {elapsed}{prefix}";
const TICK: Duration = Duration::from_millis(500);
/// Between two lines of status, where there is no terminal.
const STATUS_GAP: Duration = Duration::from_secs(10);

pub struct Bar {
    bar: ProgressBar,
    said: Mutex<FxHashSet<String>>,
    last_status: Mutex<Instant>,
}

impl Bar {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template(TEMPLATE)
            .expect("the template is valid")
            .progress_chars("=> ");
        Self {
            bar: ProgressBar::no_length().with_style(style),
            said: Mutex::default(),
            last_status: Mutex::new(Instant::now()),
        }
    }

    /// Whether `message` has not come before. Many instances tend to give the same one.
    fn is_new(&self, message: &str) -> bool {
        self.said
            .lock()
            .is_ok_and(|mut said| said.insert(message.to_owned()))
    }
}

impl Progress for Bar {
    fn begin(&self, phase: &str, steps: usize) {
        self.bar.set_length(steps as u64);
        self.bar.set_position(0);
        self.bar.set_message(phase.to_owned());
        if !self.bar.is_hidden() {
            self.bar.enable_steady_tick(TICK);
        }
    }

    fn step(&self) {
        self.bar.inc(1);
    }

    fn status(&self, status: &str) {
        self.bar.set_prefix(format!(", {status}"));
        if let Ok(mut last) = self.last_status.lock()
            && self.bar.is_hidden()
            && last.elapsed() >= STATUS_GAP
        {
            *last = Instant::now();
            frame::note(status);
        }
    }

    fn failure(&self, instance: &Path, cause: &str) {
        let cause = if self.is_new(cause) {
            cause
        } else {
            "as above"
        };
        if self.is_new(&format!("failure of {}", instance.display())) {
            self.note(&format!("{} failed: {cause}", instance.display()));
        }
    }

    fn note(&self, message: &str) {
        if self.is_new(message) {
            self.bar.suspend(|| frame::note(message));
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
