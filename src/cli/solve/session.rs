//! One solve, from the flags to the exit status, wherever the program comes from.

use std::ops::ControlFlow;
use std::path::Path;
use std::process::ExitCode;
use std::sync::{Arc, Mutex};

use super::flags::SolveFlags;
use super::report::{Command, Report, lock};
use crate::cli::frame::{self, Failure};
use crate::cli::signals::{self, Stop, Stoppable};
use crate::files;
use crate::policy::{Guide, Policy, Start, Trace, Verdict};
use crate::program::check::{Checker, Flaw};
use crate::program::{self, Literal, Naming, Program};
use crate::solver::{self, Answer, Listener, Live, OptMode, Options, Outcome};

/// Reads the one ground program that `files` name.
pub fn read(files: &[impl AsRef<Path>]) -> Result<Program, Failure> {
    let [path] = files else {
        return Err("expected one ground program; ground several source files with: dors-ground FILE... | dors-solve".into());
    };
    let (name, input) = (
        files::display_name(path.as_ref()),
        files::open(path.as_ref())?,
    );
    signals::catch_interrupts();
    Ok(program::read(&mut Stoppable(input), &name, Naming::Named)?)
}

/// Runs `calls` under the time limit, and then prints the summary.
pub fn run(
    flags: &SolveFlags,
    command: Command,
    calls: impl FnOnce(&Arc<Mutex<Report>>) -> Result<(), Failure>,
) -> Result<ExitCode, Failure> {
    if flags.list_options {
        files::write_output(None, |out| {
            out.write_all(solver::describe_options().as_bytes())
        })?;
        return Ok(ExitCode::SUCCESS);
    }
    let report = Arc::new(Mutex::new(Report::new(flags, command)));
    flags.time_limit.map(signals::set_time_limit).transpose()?;
    let result = calls(&report);
    let mut report = lock(&report);
    match result {
        Ok(()) => {}
        // A signal makes reading and grounding fail.
        Err(_) if signals::is_stopped() => report.abandon(signals::received()),
        Err(failure) => {
            // clingo says UNKNOWN even then, and scripts parse that. The first error is the one to tell.
            if command == Command::Dors || report.has_started() {
                report.abandon(None);
                let _ = report.finish();
            }
            return Err(failure);
        }
    }
    Ok(report.finish()?.into())
}

/// `load` starts to catch signals, and fails if one comes.
pub fn solve(
    flags: &SolveFlags,
    report: &mut Report,
    load: impl FnOnce() -> Result<Program, Failure>,
) -> Result<(), Failure> {
    let policy = flags.policy.as_deref().map(Policy::load).transpose()?;
    let policy = policy.unwrap_or_default();
    flags
        .trace
        .as_deref()
        .map(files::check_writable)
        .transpose()?;
    let start = flags.start_from.as_deref().map(Start::load).transpose()?;
    let options = flags
        .search
        .options(policy.solver_options(&Program::default()))?;
    let save_trace = |program: &Program, engine, outcome: &Outcome, decisions: &[Literal]| {
        // A run that was cut off says nothing of its instance, and `make` must not take it for done.
        let is_cut_off = outcome.interrupted && signals::received() == Some(Stop::Interrupt);
        let Some(path) = flags.trace.as_ref().filter(|_| !is_cut_off) else {
            return Ok(());
        };
        let trace = Trace::new(program, engine, Verdict::of(outcome), decisions);
        if trace.decisions.contains(&None) {
            frame::warn(
                "the trace lacks decisions on atoms without a name; dors-ground names them all",
            );
        }
        trace.save(path)
    };
    let mut program = match load() {
        Err(failure) if signals::is_stopped() => {
            let outcome = Outcome {
                interrupted: true,
                ..Outcome::default()
            };
            save_trace(&Program::default(), options.engine, &outcome, &[])?;
            return Err(failure);
        }
        loaded => loaded?,
    };
    prepare(&mut program, flags);
    let options = Options {
        records_decisions: flags.trace.is_some(),
        ..flags.search.options(policy.solver_options(&program))?
    };
    let mut guide = policy.guide(&program);
    start
        .iter()
        .for_each(|start| guide.start_from(start, &program));
    guide.warnings.iter().for_each(frame::warn);
    let whole = flags.check.then(|| {
        let mut whole = Program::default();
        whole.append(program.clone());
        whole
    });
    let mut live = Live::single_shot();
    live.add(program)?;
    let (outcome, decisions) = search(&mut live, whole.as_ref(), &options, guide, report)?;
    save_trace(live.program(), options.engine, &outcome, &decisions)?;
    Ok(report.end_call(&options, &outcome)?)
}

fn prepare(program: &mut Program, flags: &SolveFlags) {
    if flags.out_hide_aux {
        let outputs = std::mem::take(&mut program.outputs);
        let shown = outputs.iter().filter(|it| !it.text.starts_with('_'));
        shown.for_each(|it| program.outputs.push(it.text, it.condition));
    }
}

/// Also returns the decisions that led to the first answer.
fn search(
    live: &mut Live,
    whole: Option<&Program>,
    options: &Options,
    guide: Guide,
    report: &mut Report,
) -> Result<(Outcome, Vec<Literal>), Failure> {
    report.count(live.program());
    report.begin_call()?;
    let mut audience = Audience {
        options,
        checker: whole.map(Checker::new),
        report,
        decisions: None,
        failure: None,
    };
    let outcome = live.solve(
        options,
        guide.into_advisor(),
        &signals::is_stopped,
        &mut audience,
    );
    audience
        .failure
        .map_or(Ok((outcome, audience.decisions.unwrap_or_default())), Err)
}

struct Audience<'a> {
    options: &'a Options,
    checker: Option<Checker<'a>>,

    report: &'a mut Report,
    decisions: Option<Vec<Literal>>,
    failure: Option<Failure>,
}

impl Listener for Audience<'_> {
    fn answer(&mut self, answer: &Answer<'_>) -> ControlFlow<()> {
        self.decisions
            .get_or_insert_with(|| answer.decisions.to_vec());
        let failure = match self
            .checker
            .as_ref()
            .map(|checker| verify(checker, self.options, answer))
        {
            Some(Err(flaw)) => {
                Some(format!("--check rejects an answer, which is a bug in dors: {flaw}").into())
            }
            _ => self
                .report
                .answer(
                    answer,
                    answer
                        .shown
                        .iter()
                        .map(|&index| answer.program.outputs.get(index as usize).text),
                )
                .err()
                .map(Failure::from),
        };
        self.failure = self.failure.take().or(failure);
        if self.failure.is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn lower_bound(&mut self, lower: &[i64]) {
        let failure = self.report.lower_bound(lower).err().map(Failure::from);
        self.failure = self.failure.take().or(failure);
    }
}

fn verify(checker: &Checker<'_>, options: &Options, answer: &Answer<'_>) -> Result<(), Flaw> {
    checker.answer_set(answer.values)?;
    if options.opt_mode != OptMode::Ignore {
        checker.costs(answer.values, answer.costs)?;
    }
    if !options.reasoning.is_consequences() {
        checker.shown(answer.values, answer.shown)?;
    }
    Ok(())
}
