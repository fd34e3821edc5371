//! dors-solve.

mod arguments;
mod json;
mod report;
mod text;

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::ExitCode;

use super::frame::{self, Failure};
use super::signals::{self, Stop, Stoppable};
use crate::files;
use crate::policy::{Guide, Policy, Trace, Verdict};
use crate::program::check::{Checker, Flaw};
use crate::program::{self, Literal, Naming, Program};
use crate::solver::{self, Answer, OptMode, Options, Outcome, Reasoning};
use arguments::{Arguments, Projection};
use report::Report;

/// clasp's exit statuses; the first three add up.
const STOPPED: u8 = 1;
const SATISFIABLE: u8 = 10;
const EXHAUSTED: u8 = 20;
const ERROR: u8 = 65;

pub fn main() -> ExitCode {
    frame::run_on(std::env::args_os().map(arguments::respell), ERROR, run)
}

fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let input = arguments.input()?;
    let mut report = Report::new(&arguments, files::display_name(&input));
    if let Some(limit) = arguments.time_limit {
        signals::set_time_limit(limit)?;
    }
    let policy = arguments.policy.as_deref().map(Policy::load).transpose()?;
    arguments
        .trace
        .as_deref()
        .map(files::check_writable)
        .transpose()?;
    let options = arguments.options(
        policy
            .as_ref()
            .map(|policy| policy.settings)
            .unwrap_or_default(),
    );
    let program = read(&input, &arguments)?;
    let (outcome, decisions) = match &program {
        Some(program) => {
            let guide = policy.map(|policy| policy.guide(program));
            guide
                .iter()
                .flat_map(|guide| &guide.warnings)
                .for_each(frame::warn);
            search(program, &options, guide, arguments.check, &mut report)?
        }
        None => (
            Outcome {
                interrupted: true,
                ..Outcome::default()
            },
            Vec::new(),
        ),
    };
    let program = program.unwrap_or_default();
    let stop = signals::received().filter(|_| outcome.interrupted);
    // A run that was cut off says nothing of its instance, and `make` must not take it for done.
    if let Some(path) = arguments
        .trace
        .as_ref()
        .filter(|_| stop != Some(Stop::Interrupt))
    {
        let trace = Trace::new(&program, options.engine, Verdict::of(&outcome), &decisions);
        if trace.decisions.contains(&None) {
            frame::warn(
                "the trace lacks decisions on atoms without a name; dors-ground names them all",
            );
        }
        trace.save(path)?;
    }
    report.finish(&program, &options, &outcome, stop)?;
    if arguments.exit_zero && stop != Some(Stop::Interrupt) {
        return Ok(ExitCode::SUCCESS);
    }
    let parts = [
        (stop.is_some(), STOPPED),
        (outcome.models > 0, SATISFIABLE),
        (outcome.exhausted, EXHAUSTED),
    ];
    Ok(ExitCode::from(
        parts
            .iter()
            .filter(|part| part.0)
            .map(|part| part.1)
            .sum::<u8>(),
    ))
}

/// `None` if the time limit or Ctrl-C came first.
fn read(path: &Path, arguments: &Arguments) -> Result<Option<Program>, Failure> {
    if files::is_standard_stream(path) && std::io::stdin().is_terminal() {
        frame::note(
            "dors-solve: reading a ground program from the terminal (--help shows the usage)",
        );
    }
    let needs_names = arguments.policy.is_some() || arguments.trace.is_some() || arguments.check;
    let naming = if needs_names {
        Naming::Named
    } else {
        Naming::Nameless
    };
    let mut input = Stoppable(files::open(path)?);
    signals::catch_interrupts();
    let mut program = match program::read(&mut input, &files::display_name(path), naming) {
        Err(_) if signals::received().is_some() => return Ok(None),
        result => result?,
    };
    match arguments.project {
        Some(Projection::Show) => program.projection = None,
        Some(Projection::Project) => drop(program.projection.get_or_insert_default()),
        _ => {}
    }
    Ok(Some(program))
}

/// Also returns the decisions that led to the first answer.
fn search(
    program: &Program,
    options: &Options,
    mut guide: Option<Guide>,
    check: bool,
    report: &mut Report,
) -> Result<(Outcome, Vec<Literal>), Failure> {
    let checker = check.then(|| Checker::new(program));
    let (mut decisions, mut failure) = (None, None);
    let mut accept = |answer: &Answer<'_>, report: &mut Report| -> Result<(), Failure> {
        decisions.get_or_insert_with(|| answer.decisions.to_vec());
        if let Some(Err(flaw)) = checker
            .as_ref()
            .map(|checker| verify(checker, options, answer))
        {
            return Err(
                format!("--check rejects an answer, which is a bug in dors: {flaw}").into(),
            );
        }
        Ok(report.answer(program, options, answer)?)
    };
    report.start()?;
    let advisor = guide.as_mut().and_then(Guide::advisor);
    let outcome = solver::solve(
        program,
        options,
        advisor,
        &|| signals::received().is_some(),
        &mut |answer| {
            failure = accept(answer, report).err();
            if failure.is_some() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        },
    )?;
    failure.map_or(Ok((outcome, decisions.unwrap_or_default())), Err)
}

fn verify(checker: &Checker<'_>, options: &Options, answer: &Answer<'_>) -> Result<(), Flaw> {
    checker.answer_set(answer.values)?;
    if options.opt_mode != OptMode::Ignore {
        checker.costs(answer.values, answer.costs)?;
    }
    if options.reasoning == Reasoning::AnswerSets {
        checker.shown(answer.values, answer.shown)?;
    }
    Ok(())
}
