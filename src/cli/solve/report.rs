//! What dors-solve prints and when, whatever the form. The rules are clasp's.

use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::arguments::{Arguments, Form, Quiet, Which};
use super::{json, text};
use crate::cli::signals::Stop;
use crate::files;
use crate::program::{Outputs, Program};
use crate::solver::{Answer, OptMode, Options, Outcome, Reasoning};
use crate::train::cpu_time;

pub const SOLVER: &str = concat!("dors-solve version ", env!("CARGO_PKG_VERSION"));

/// One form of output.
pub trait Printer {
    fn start(&mut self, out: &mut dyn Write) -> io::Result<()>;
    fn witness(
        &mut self,
        witness: &Witness,
        parts: Parts<'_>,
        out: &mut dyn Write,
    ) -> io::Result<()>;
    fn summary(&mut self, summary: &Summary<'_>, out: &mut dyn Write) -> io::Result<()>;
}

#[derive(Default)]
pub struct Witness {
    pub number: u64,
    pub shown: Vec<u32>,
    pub costs: Vec<i64>,
    /// The fewest and the most consequences that there can be.
    pub consequences: Option<(usize, usize)>,
}

/// What to print of a witness.
#[derive(Clone, Copy)]
pub struct Parts<'a> {
    /// The texts of its atoms, if they are wanted.
    pub atoms: Option<&'a Outputs>,
    pub costs: bool,
}

pub struct Summary<'a> {
    pub result: &'static str,
    pub stop: Option<&'static str>,
    pub outcome: &'a Outcome,
    /// Whether the costs of the outcome are the best found.
    pub optimises: bool,
    /// `Brave` or `Cautious`, and the bounds on their number.
    pub consequences: Option<(&'static str, (usize, usize))>,
    /// In seconds: in all, solving, to the first answer, after the last one, and CPU.
    pub times: [f64; 5],
    /// Rows of a group, a name and a number; empty without `--stats`.
    pub statistics: Vec<(&'static str, &'static str, u64)>,
}

pub struct Report {
    out: BufWriter<StdoutLock<'static>>,
    printer: Option<Box<dyn Printer>>,
    quiet: Quiet,
    stats: bool,
    check: bool,
    launched: Instant,
    started: Option<Instant>,
    first_answer: Option<Instant>,
    last_answer: Option<Instant>,
    last: Witness,
    last_was_optimal: bool,
    /// How many distinct texts are always shown, and how many can be.
    texts: Option<(usize, usize)>,
}

impl Report {
    pub fn new(arguments: &Arguments, input: String) -> Self {
        Self {
            out: BufWriter::new(io::stdout().lock()),
            printer: match arguments.outf {
                Form::Text => Some(Box::new(text::Text {
                    input,
                    verbose: arguments.verbose != Some(0),
                })),
                Form::Json => Some(Box::new(json::Json {
                    input,
                    witnesses: 0,
                })),
                Form::Nothing => None,
            },
            quiet: arguments.quiet.unwrap_or_default(),
            stats: arguments.stats.is_some_and(|level| level > 0),
            check: arguments.check,
            launched: Instant::now(),
            started: None,
            first_answer: None,
            last_answer: None,
            last: Witness::default(),
            last_was_optimal: false,
            texts: None,
        }
    }

    pub fn start(&mut self) -> Result<(), files::Error> {
        self.started = Some(Instant::now());
        self.print(|printer, _, out| printer.start(out))
    }

    pub fn answer(
        &mut self,
        program: &Program,
        options: &Options,
        answer: &Answer<'_>,
    ) -> Result<(), files::Error> {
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
        answer.costs.clone_into(&mut self.last.costs);
        let seeks_optimum =
            options.opt_mode == OptMode::OptN && !answer.costs.is_empty() && !answer.optimal;
        if options.reasoning != Reasoning::AnswerSets && !seeks_optimum {
            let (always, possibly) = *self
                .texts
                .get_or_insert_with(|| count_texts(&program.outputs));
            let count = answer.shown.len();
            self.last.consequences = Some(if options.reasoning == Reasoning::Brave {
                (count, possibly)
            } else {
                (always, count)
            });
        }
        let rank = if self.last_is_printed_as_best() {
            Which::Best
        } else {
            Which::All
        };
        self.print_last(program, |wanted| wanted <= rank)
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
        if outcome.exhausted && self.last.consequences.is_some() {
            self.last.consequences = Some((self.last.shown.len(), self.last.shown.len()));
        }
        if outcome.models > 0 && !self.last_is_printed_as_best() {
            self.print_last(program, |wanted| wanted == Which::Best)?;
        }
        let kind = if options.reasoning == Reasoning::Brave {
            "Brave"
        } else {
            "Cautious"
        };
        let summary = Summary {
            result: match outcome.models {
                0 if outcome.exhausted => "UNSATISFIABLE",
                0 => "UNKNOWN",
                _ if outcome.optimum_proven => "OPTIMUM FOUND",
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
        [now - self.launched, now - started, first, proof, cpu_time()]
            .map(|time| time.as_secs_f64())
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
            ("Core", "Work", counts.work),
            (
                "Core",
                "Checked",
                if self.check { outcome.models } else { 0 },
            ),
            ("LP", "Rules", program.rules.len() as u64),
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

fn count_texts(outputs: &Outputs) -> (usize, usize) {
    let facts = outputs.iter().filter(|output| output.condition.is_empty());
    let facts: FxHashSet<_> = facts.map(|output| output.text).collect();
    let all: FxHashSet<_> = outputs.iter().map(|output| output.text).collect();
    (facts.len(), all.len())
}
