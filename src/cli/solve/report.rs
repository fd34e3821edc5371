//! What a solve prints and when, whatever the form. The rules are clasp's.

use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use super::flags::SolveFlags;
use super::printer::{Heading, Parts, Printer, Summary, Witness};
use super::values::{Form, Quiet, Which};
use super::{json, text};
use crate::cli::signals::Stop;
use crate::files;
use crate::program::Program;
use crate::solver::{Answer, OptMode, Options, Outcome, Reasoning};
use crate::train::cpu_time;

const PROGRESS_GAP: Duration = Duration::from_millis(100);

/// The command that prints.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Command {
    Dors,
    DorsSolve,
}

impl Command {
    pub fn name(self) -> &'static str {
        match self {
            Self::Dors => "dors",
            Self::DorsSolve => "dors-solve",
        }
    }
}

pub struct Report {
    command: Command,
    out: BufWriter<StdoutLock<'static>>,
    printer: Option<Box<dyn Printer>>,
    quiet: Quiet,
    stats: bool,
    check: bool,
    hides_auxiliary: bool,
    pub rules: u64,
    launched: Instant,
    started: Option<Instant>,
    first_answer: Option<Instant>,
    last_answer: Option<Instant>,
    last: Witness,
    last_was_optimal: bool,
    /// When the lower bound was last printed.
    last_progress: Option<Instant>,
}

impl Report {
    pub fn new(flags: &SolveFlags, command: Command) -> Self {
        let heading = Heading {
            solver: format!("{} version {}", command.name(), env!("CARGO_PKG_VERSION")),
            inputs: Vec::from_iter(flags.files().iter().map(|it| files::display_name(it))),
        };
        let printed = if flags.outf == Form::Competition {
            Which::Best
        } else {
            Which::All
        };
        Self {
            command,
            out: BufWriter::new(io::stdout().lock()),
            printer: match flags.outf {
                Form::Text | Form::Competition => Some(Box::new(text::Text::new(heading, flags))),
                Form::Json => Some(Box::new(json::Json {
                    heading,
                    witnesses: 0,
                })),
                Form::Nothing => None,
            },
            quiet: flags.quiet.unwrap_or(Quiet {
                atoms: printed,
                costs: printed,
            }),
            stats: flags.stats.is_some_and(|level| level > 0),
            check: flags.check,
            hides_auxiliary: flags.out_hide_aux,
            rules: 0,
            launched: Instant::now(),
            started: None,
            first_answer: None,
            last_answer: None,
            last: Witness::default(),
            last_was_optimal: false,
            last_progress: None,
        }
    }

    pub fn start(&mut self) -> Result<(), files::Error> {
        self.started = Some(Instant::now());
        self.print(|printer, _, out| printer.start(out))
    }

    pub fn answer(&mut self, program: &Program, answer: &Answer<'_>) -> Result<(), files::Error> {
        self.last_answer = Some(Instant::now());
        self.first_answer = self.first_answer.or(self.last_answer);
        // The optimal answers are numbered anew.
        self.last.number = if answer.optimal && !self.last_was_optimal {
            1
        } else {
            self.last.number + 1
        };
        self.last_was_optimal = answer.optimal;
        answer.shown.clone_into(&mut self.last.shown);
        if self.hides_auxiliary {
            let text = |index: u32| program.outputs.get(index as usize).text;
            self.last.shown.retain(|&it| !text(it).starts_with('_'));
        }
        answer.costs.clone_into(&mut self.last.costs);
        self.last.consequences = answer.consequences;
        let rank = if self.last_is_printed_as_best() {
            Which::Best
        } else {
            Which::All
        };
        self.print_last(program, |wanted| wanted <= rank)
    }

    /// Bounds can rise thousands of times in a second, so most are passed over.
    pub fn lower_bound(&mut self, lower: &[i64]) -> Result<(), files::Error> {
        if self.quiet.costs != Which::All
            || self
                .last_progress
                .is_some_and(|last| last.elapsed() < PROGRESS_GAP)
        {
            return Ok(());
        }
        self.last_progress = Some(Instant::now());
        self.print(|printer, last, out| printer.progress(lower, &last.costs, out))
    }

    pub fn finish(
        &mut self,
        program: &Program,
        options: &Options,
        outcome: &Outcome,
        stop: Option<Stop>,
    ) -> Result<(), files::Error> {
        if self.started.is_none() {
            self.start()?;
        }
        if let Some((fewest, most)) = self.last.consequences.filter(|_| outcome.exhausted) {
            let count = if options.reasoning == Reasoning::Brave {
                fewest
            } else {
                most
            };
            self.last.consequences = Some((count, count));
        }
        if outcome.models > 0 && !self.last_is_printed_as_best() {
            self.print_last(program, |wanted| wanted == Which::Best)?;
        }
        let kind = if options.reasoning == Reasoning::Brave {
            "Brave"
        } else {
            "Cautious"
        };
        // For clasp, one of all the answers is optimal. Without a bound, dors-solve has never said so.
        let is_as_clasp = self.command == Command::Dors || !options.cost_bound.is_empty();
        let has_all = outcome.exhausted && !outcome.costs.is_empty();
        let has_optimum = outcome.optimum_proven || is_as_clasp && has_all;
        let summary = Summary {
            has_optimum,
            result: match outcome.models {
                0 if outcome.exhausted => "UNSATISFIABLE",
                0 => "UNKNOWN",
                _ if has_optimum => "OPTIMUM FOUND",
                _ => "SATISFIABLE",
            },
            stop: stop.map(|stop| {
                if stop == Stop::TimeLimit {
                    "TIME LIMIT"
                } else {
                    "INTERRUPTED"
                }
            }),
            outcome,
            optimises: !outcome.costs.is_empty() && options.opt_mode != OptMode::Enum,
            consequences: self.last.consequences.map(|bounds| (kind, bounds)),
            times: self.times(outcome.exhausted),
            statistics: self.statistics(program, outcome),
        };
        self.print(|printer, _, out| printer.summary(&summary, out))
    }

    fn last_is_printed_as_best(&self) -> bool {
        self.last_was_optimal && self.last.consequences.is_none()
    }

    fn print_last(
        &mut self,
        program: &Program,
        is_due: impl Fn(Which) -> bool,
    ) -> Result<(), files::Error> {
        let has_costs = !self.last.costs.is_empty() || self.last.consequences.is_some();
        let parts = Parts {
            atoms: is_due(self.quiet.atoms).then_some(&program.outputs),
            costs: has_costs && is_due(self.quiet.costs),
        };
        if parts.atoms.is_none() && !parts.costs {
            return Ok(());
        }
        self.print(|printer, last, out| printer.witness(last, parts, out))
    }

    /// Flushes, so that a reader sees each answer when it is found.
    fn print(
        &mut self,
        job: impl FnOnce(&mut dyn Printer, &Witness, &mut dyn Write) -> io::Result<()>,
    ) -> Result<(), files::Error> {
        let Some(printer) = &mut self.printer else {
            return Ok(());
        };
        let result =
            job(printer.as_mut(), &self.last, &mut self.out).and_then(|()| self.out.flush());
        result.map_err(|error| files::Error::writing(Path::new("-"), error))
    }

    fn times(&self, exhausted: bool) -> [f64; 5] {
        let (now, started) = (Instant::now(), self.started.unwrap_or(self.launched));
        let first = self.first_answer.unwrap_or(started) - started;
        let proof = if exhausted {
            now - self.last_answer.unwrap_or(started)
        } else {
            Duration::ZERO
        };
        let cpu = cpu_time() + grounder_time();
        [now - self.launched, now - started, first, proof, cpu].map(|time| time.as_secs_f64())
    }

    fn statistics(
        &self,
        program: &Program,
        outcome: &Outcome,
    ) -> Vec<(&'static str, &'static str, u64)> {
        let counts = &outcome.statistics;
        let rows = [
            ("Core", "Choices", counts.decisions),
            ("Core", "From policy", counts.advised_decisions),
            ("Core", "Conflicts", counts.conflicts),
            ("Core", "Restarts", counts.restarts),
            ("Core", "Probes", counts.probes),
            ("Core", "Cores", counts.cores),
            ("Core", "LNS steps", counts.neighbourhoods),
            ("Core", "Eliminated", counts.eliminated),
            ("Core", "Work", counts.work),
            (
                "Core",
                "Checked",
                if self.check { outcome.models } else { 0 },
            ),
            ("LP", "Rules", self.rules),
            ("LP", "Atoms", program.atom_count.into()),
            ("LP", "Loop atoms", counts.loop_atoms),
            ("Problem", "Variables", counts.variables),
            ("Problem", "Constraints", counts.constraints),
        ];
        if self.stats {
            rows.to_vec()
        } else {
            Vec::new()
        }
    }
}

/// The CPU time of the children that have ended.
fn grounder_time() -> Duration {
    // SAFETY: all zeros is a valid `rusage`, and the call only writes to it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    let times = [usage.ru_utime, usage.ru_stime].into_iter();
    times
        .map(|time| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000))
        .sum()
}
