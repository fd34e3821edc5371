//! What the calls of the solver print and when, whatever the form. The rules are clasp's.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::flags::SolveFlags;
use super::printer::{Heading, Parts, Printer, Witness};
use super::summary::{Summary, Times};
use super::values::{Form, Quiet, Which};
use super::{best, json, text};
use crate::api::near::Near;
use crate::cli::signals::{self, Stop};
use crate::cli::status::{self, Ticker};
use crate::explain::Explanation;
use crate::files;
use crate::program::Program;
use crate::solver::{Answer, OptMode, OptStrategy, Options, Outcome, Reasoning};
use crate::train::cpu_time_with_children;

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
    out: BufWriter<Stdout>,
    printer: Option<Box<dyn Printer>>,
    /// Until it is printed.
    heading: Option<Heading>,
    quiet: Quiet,
    stats: bool,
    check: bool,
    exits_with_zero: bool,
    shows_progress: bool,
    pub(super) ticker: Option<Ticker>,
    save_best: Option<PathBuf>,
    /// The costs that the solver tells may begin with its changes.
    pub(super) near: Option<Near>,
    rules: u64,
    atoms: u64,
    /// The clock and the CPU time at the launch, and at the end of the last call.
    launched: (Instant, Duration),
    resumed: (Instant, Duration),
    calls: u64,
    open: Option<Call>,
    witness: Witness,
    /// On request, those of the atoms in the cheapest answer.
    truths: Option<Vec<bool>>,
    last: Summary,
    total: Summary,
}

/// A call that has not ended.
struct Call {
    started: Instant,
    first_answer: Option<Instant>,
    last_answer: Option<Instant>,
    last_was_optimal: bool,
    last_progress: Option<Instant>,
    /// As the solver tells them.
    lowest_costs: Vec<i64>,
    lower_bound: Vec<i64>,
}

impl Report {
    pub(super) fn new(flags: &SolveFlags, command: Command) -> Self {
        let heading = Heading {
            solver: format!("{} version {}", command.name(), env!("CARGO_PKG_VERSION")),
            inputs: Vec::from_iter(flags.files().iter().map(|it| files::display_name(it))),
        };
        let printed = if flags.outf == Form::Competition {
            Which::Best
        } else {
            Which::All
        };
        let launched = (Instant::now(), Duration::ZERO);
        Self {
            command,
            out: BufWriter::new(io::stdout()),
            printer: match flags.outf {
                Form::Text | Form::Competition => Some(Box::new(text::Text::new(flags))),
                Form::Json => Some(Box::<json::Json>::default()),
                Form::Nothing => None,
            },
            heading: Some(heading),
            quiet: flags.quiet.unwrap_or(Quiet {
                atoms: printed,
                costs: printed,
                calls: Which::None,
            }),
            stats: flags.search.stats.is_some_and(|level| level > 0),
            check: flags.check,
            exits_with_zero: flags.exit_zero,
            // clasp prints lower bounds when it is asked for cores, and parsers of its output expect none otherwise.
            shows_progress: flags.search.opt_strategy == OptStrategy::Usc
                || io::stdout().is_terminal(),
            save_best: flags.save_best.clone(),
            ticker: None,
            near: None,
            rules: 0,
            atoms: 0,
            launched,
            resumed: launched,
            calls: 0,
            open: None,
            witness: Witness::default(),
            truths: None,
            last: Summary::default(),
            total: Summary::default(),
        }
    }

    /// Counts a step of the program for `--stats`.
    pub fn count(&mut self, step: &Program) {
        self.rules += step.rules.len() as u64;
        self.atoms = self.atoms.max(step.atom_count.into());
    }

    pub(super) fn forget_counts(&mut self) {
        (self.rules, self.atoms) = (0, 0);
    }

    pub(super) fn keep_best_answer(&mut self) {
        self.truths = Some(Vec::new());
    }

    /// The truth of each atom in the cheapest answer, if there are costs.
    pub(super) fn best_answer(&self) -> Option<&[bool]> {
        (self.truths.as_deref()).filter(|_| !self.witness.costs.is_empty())
    }

    pub(super) fn is_satisfiable(&self) -> bool {
        self.total.is_satisfiable
    }

    pub(super) fn is_unsatisfiable(&self) -> bool {
        !self.total.is_satisfiable && self.total.outcome.exhausted
    }

    /// It is printed with the summary.
    pub(super) fn explain(&mut self, explanation: Explanation) {
        self.total.explanation = Some(explanation);
    }

    /// Puts an application's name and version in the place of ours.
    #[cfg(feature = "python")]
    pub(super) fn rename(&mut self, solver: &str) {
        (self.heading.iter_mut()).for_each(|heading| solver.clone_into(&mut heading.solver));
    }

    /// Prints the heading, unless that has been done.
    pub(super) fn start(&mut self) -> Result<(), files::Error> {
        match self.heading.take() {
            Some(heading) => self.print(|printer, _, out| printer.heading(&heading, out)),
            None => Ok(()),
        }
    }

    /// The phase in which the program comes in.
    pub(super) fn loading(&self) -> &'static str {
        match self.command {
            Command::Dors => "grounding",
            Command::DorsSolve => "reading",
        }
    }

    pub(super) fn has_started(&self) -> bool {
        self.heading.is_none()
    }

    #[cfg(feature = "python")]
    pub(super) fn is_in_call(&self) -> bool {
        self.open.is_some()
    }

    /// After a call that a signal has ended, further ones are not reported.
    pub fn begin_call(&mut self) -> Result<(), files::Error> {
        if self.total.stop.is_some() {
            return Ok(());
        }
        self.start()?;
        self.calls += 1;
        self.witness = Witness::default();
        self.open = Some(Call {
            started: Instant::now(),
            first_answer: None,
            last_answer: None,
            last_was_optimal: false,
            last_progress: None,
            lowest_costs: Vec::new(),
            lower_bound: Vec::new(),
        });
        status::set_phase(&match self.calls {
            1 => "solving".to_owned(),
            call => format!("solving, call {call}"),
        });
        self.print(|printer, _, out| printer.begin_call(out))
    }

    /// `atoms` are the texts that `answer` shows.
    pub fn answer<'a>(
        &mut self,
        answer: &Answer<'_>,
        atoms: impl Iterator<Item = &'a str>,
    ) -> Result<(), files::Error> {
        let Some(call) = &mut self.open else {
            return Ok(());
        };
        let is_best = call.last_answer.is_none() || *answer.costs < *call.lowest_costs;
        if is_best {
            answer.costs.clone_into(&mut call.lowest_costs);
        }
        if let Some(truths) = (self.truths.as_mut()).filter(|_| answer.costs == call.lowest_costs) {
            answer.values.clone_into(truths);
        }
        call.last_answer = Some(Instant::now());
        call.first_answer = call.first_answer.or(call.last_answer);
        // The optimal answers are numbered anew.
        if answer.optimal && !call.last_was_optimal {
            self.witness.number = 0;
        }
        call.last_was_optimal = answer.optimal;
        self.witness.number += 1;
        // Consequences are better the later they come.
        let path = (self.save_best.as_ref()).filter(|_| is_best || answer.consequences.is_some());
        if self.quiet.atoms != Which::None || path.is_some() || self.near.is_some() {
            self.witness.set_atoms(atoms);
        }
        let near = self.near.as_ref();
        let costs = near.map_or(answer.costs, |near| near.own_costs(answer.costs));
        costs.clone_into(&mut self.witness.costs);
        self.witness.changes = (near.filter(|_| answer.consequences.is_none()))
            .map(|near| near.changes(self.witness.atoms()));
        let saved = path.map_or(Ok(()), |path| best::save(path, &self.witness));
        self.update_status();
        self.witness.consequences = answer.consequences;
        let rank = if answer.optimal && answer.consequences.is_none() {
            Which::Best
        } else {
            Which::All
        };
        self.print_witness(|wanted| wanted <= rank).and(saved)
    }

    fn update_status(&self) {
        let Some(call) = &self.open else { return };
        let (mut best, mut lower) = (&call.lowest_costs[..], &call.lower_bound[..]);
        status::set_details(|| {
            let mut details = format!(", answers {}", self.witness.number);
            let mut add = |label: &str, numbers: &[i64]| {
                if !numbers.is_empty() {
                    details += &format!(", {label} {}", text::joined(numbers, " "));
                }
            };
            if let Some(near) = &self.near {
                add("changes", near.minimised_changes(best).as_slice());
                if lower.first() != best.first() {
                    add("at least", near.minimised_changes(lower).as_slice());
                }
                (best, lower) = (near.own_costs(best), near.own_bound(lower, best));
            }
            add("best", best);
            add("lower bound", lower);
            details
        });
    }

    /// Bounds can rise thousands of times in a second, so most are passed over.
    pub fn lower_bound(&mut self, lower: &[i64]) -> Result<(), files::Error> {
        (self.open.iter_mut()).for_each(|call| lower.clone_into(&mut call.lower_bound));
        self.update_status();
        let is_wanted = self.shows_progress && self.quiet.costs == Which::All;
        let Some(call) = self.open.as_mut().filter(|_| is_wanted) else {
            return Ok(());
        };
        let near = self.near.as_ref();
        let lower = near.map_or(lower, |near| near.own_bound(lower, &call.lowest_costs));
        if lower.is_empty()
            || call
                .last_progress
                .is_some_and(|it| it.elapsed() < PROGRESS_GAP)
        {
            return Ok(());
        }
        call.last_progress = Some(Instant::now());
        self.print(|printer, witness, out| printer.progress(lower, &witness.costs, out))
    }

    pub fn end_call(&mut self, options: &Options, outcome: &Outcome) -> Result<(), files::Error> {
        let Some(call) = self.open.take() else {
            return Ok(());
        };
        let (mut outcome, near) = (outcome.clone(), self.near.as_ref());
        let fewest = near.and_then(|near| near.minimised_changes(&outcome.lower_bound));
        near.iter().for_each(|near| near.restore(&mut outcome));
        let outcome = &outcome;
        let is_brave = options.reasoning == Reasoning::Brave;
        if let Some((fewest, most)) = self.witness.consequences.filter(|_| outcome.exhausted) {
            let count = if is_brave { fewest } else { most };
            self.witness.consequences = Some((count, count));
        }
        let was_printed_as_best = call.last_was_optimal && self.witness.consequences.is_none();
        if outcome.models > 0 && !was_printed_as_best {
            self.print_witness(|wanted| wanted == Which::Best)?;
        }
        // For clasp, one of all the answers is optimal. Without a bound, dors-solve has never said so.
        let is_as_clasp = self.command == Command::Dors || !options.cost_bound.is_empty();
        let has_all = outcome.exhausted && !outcome.costs.is_empty();
        let kind = if is_brave { "Brave" } else { "Cautious" };
        let now = (Instant::now(), cpu_time_with_children());
        let last_answer = call.last_answer.unwrap_or(call.started);
        let mut summary = Summary {
            is_satisfiable: outcome.models > 0,
            outcome: Outcome {
                optimal_models: outcome.optimal_models.max(outcome.optimum_proven.into()),
                ..outcome.clone()
            },
            stop: signals::received().filter(|_| outcome.interrupted),
            optimises: !outcome.costs.is_empty() && options.opt_mode != OptMode::Enum,
            has_optimum: outcome.optimum_proven || is_as_clasp && has_all,
            consequences: self.witness.consequences.map(|bounds| (kind, bounds)),
            changes: (self.witness.changes.as_ref()).map(|changes| (changes.count(), fewest)),
            threads: options.threads,
            times: Times {
                total: now.0 - self.resumed.0,
                cpu: now.1.saturating_sub(self.resumed.1),
                solving: now.0 - call.started,
                to_first_answer: call.first_answer.unwrap_or(call.started) - call.started,
                after_last_answer: (now.0 - last_answer) * outcome.exhausted.into(),
            },
            statistics: Vec::new(),
            explanation: None,
        };
        summary.statistics = self.statistics(outcome);
        self.total = self.total.followed_by(summary.clone());
        (self.resumed, self.last) = (now, summary);
        self.print_call_summary(Which::All)
    }

    /// Notes that an error, or `stop`, came before the next call could end. The result is then unknown.
    pub(super) fn abandon(&mut self, stop: Option<Stop>) {
        if self.total.stop.is_some() {
            return;
        }
        if self.open.take().is_none() {
            self.calls += 1;
        }
        self.total = self.total.followed_by(Summary {
            stop,
            ..Summary::default()
        });
    }

    /// Prints the summary of all calls, and returns the exit status.
    pub(super) fn finish(&mut self) -> Result<u8, files::Error> {
        self.ticker = None;
        self.start()?;
        if self.resumed != self.launched {
            self.print_call_summary(Which::Best)?;
        }
        let mut total = std::mem::take(&mut self.total);
        total.statistics = self.statistics(&total.outcome);
        (total.times.total, total.times.cpu) =
            (self.launched.0.elapsed(), cpu_time_with_children());
        let calls = self.calls.max(1);
        self.print(|printer, _, out| printer.summary(&total, calls, out))?;
        let is_zero = self.exits_with_zero && total.stop != Some(Stop::Interrupt);
        Ok(if is_zero { 0 } else { total.exit_status() })
    }

    fn print_call_summary(&mut self, rank: Which) -> Result<(), files::Error> {
        if self.quiet.calls != rank {
            return Ok(());
        }
        let last = std::mem::take(&mut self.last);
        self.print(|printer, _, out| printer.call_summary(&last, out))
    }

    fn print_witness(&mut self, is_due: impl Fn(Which) -> bool) -> Result<(), files::Error> {
        let witness = &self.witness;
        let has_costs = !witness.costs.is_empty()
            || witness.consequences.is_some()
            || witness.changes.is_some();
        let parts = Parts {
            atoms: is_due(self.quiet.atoms),
            costs: has_costs && is_due(self.quiet.costs),
        };
        if !parts.atoms && !parts.costs {
            return Ok(());
        }
        self.print(|printer, witness, out| printer.witness(witness, parts, out))
    }

    /// Flushes, so that a reader sees each answer when it is found.
    fn print(
        &mut self,
        job: impl FnOnce(&mut dyn Printer, &Witness, &mut dyn Write) -> io::Result<()>,
    ) -> Result<(), files::Error> {
        let Some(printer) = &mut self.printer else {
            return Ok(());
        };
        let result = status::aside(|| {
            job(printer.as_mut(), &self.witness, &mut self.out).and_then(|()| self.out.flush())
        });
        result.map_err(|error| files::Error::writing(Path::new("-"), error))
    }

    fn statistics(&self, outcome: &Outcome) -> Vec<(&'static str, &'static str, u64)> {
        if !self.stats {
            return Vec::new();
        }
        let counts = &outcome.statistics;
        vec![
            ("Core", "Choices", counts.decisions),
            ("Core", "From policy", counts.advised_decisions),
            ("Core", "Conflicts", counts.conflicts),
            ("Core", "Restarts", counts.restarts),
            ("Core", "Propagations", counts.propagations),
            ("Core", "Probes", counts.probes),
            ("Core", "Cores", counts.cores),
            ("Core", "LNS steps", counts.neighbourhoods),
            ("Core", "Eliminated", counts.eliminated),
            ("Core", "Work", counts.work),
            ("Core", "Checked", outcome.models * u64::from(self.check)),
            ("LP", "Rules", self.rules),
            ("LP", "Atoms", self.atoms),
            ("LP", "Loop atoms", counts.loop_atoms),
            ("Problem", "Variables", counts.variables),
            ("Problem", "Constraints", counts.constraints),
        ]
    }
}
