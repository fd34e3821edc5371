//! dors-solve.

mod arguments;
mod json;
mod printer;
mod report;
mod text;

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::ExitCode;

use super::frame::{self, Failure};
use super::signals::{self, Stop, Stoppable};
use crate::files;
use crate::policy::{Guide, Policy, Start, Trace, Verdict};
use crate::program::check::{Checker, Flaw};
use crate::program::{self, Literal, Naming, Program, Rules};
use crate::solver::{self, Answer, Listener, OptMode, Options, Outcome, Reasoning};
use arguments::{Arguments, Projection};
use report::Report;

/// clasp's exit statuses; the first three add up.
const STOPPED: u8 = 1;
const SATISFIABLE: u8 = 10;
const EXHAUSTED: u8 = 20;
const ERROR: u8 = 65;

pub fn main() -> ExitCode {
    frame::run_on(
        arguments::respell(std::env::args_os()).into_iter(),
        ERROR,
        run,
    )
}

fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    if arguments.list_options {
        files::write_output(None, |out| {
            out.write_all(solver::describe_options().as_bytes())
        })?;
        return Ok(ExitCode::SUCCESS);
    }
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
    let start = arguments
        .start_from
        .as_deref()
        .map(Start::load)
        .transpose()?;
    let policy = policy.unwrap_or_default();
    let mut options = arguments.options(policy.solver_options(&Program::default()))?;
    let mut program = read(&input, &arguments)?;
    let (outcome, decisions) = match &mut program {
        Some(program) => {
            options = arguments.options(policy.solver_options(program))?;
            let mut guide = policy.guide(program);
            start
                .iter()
                .for_each(|start| guide.start_from(start, program));
            guide.warnings.iter().for_each(frame::warn);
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
    let mut input = Stoppable(files::open(path)?);
    signals::catch_interrupts();
    let mut program = match program::read(&mut input, &files::display_name(path), Naming::Named) {
        Err(_) if signals::received().is_some() => return Ok(None),
        result => result?,
    };
    match arguments.project {
        Some(Projection::Show) => program.projection = None,
        Some(Projection::Project) => drop(program.projection.get_or_insert_default()),
        _ => {}
    }
    // Only neighbourhoods would read them, and translation needs the room.
    if program.minimize.is_empty()
        && arguments.policy.is_none()
        && arguments.start_from.is_none()
        && arguments.trace.is_none()
        && !arguments.check
    {
        program.names = Default::default();
    }
    Ok(Some(program))
}

/// Also returns the decisions that led to the first answer.
fn search(
    program: &mut Program,
    options: &Options,
    mut guide: Guide,
    check: bool,
    report: &mut Report,
) -> Result<(Outcome, Vec<Literal>), Failure> {
    report.start()?;
    report.rules = program.rules.len() as u64;
    let loaded = solver::load(program, options)?;
    if !check {
        program.rules = Rules::default();
    }
    let program = &*program;
    let checker = check.then(|| Checker::new(program));
    let mut audience = Audience {
        program,
        options,
        checker,
        report,
        decisions: None,
        failure: None,
    };
    let outcome = solver::search(
        program,
        loaded,
        options,
        guide.advisor(),
        &|| signals::received().is_some(),
        &mut audience,
    );
    audience
        .failure
        .map_or(Ok((outcome, audience.decisions.unwrap_or_default())), Err)
}

struct Audience<'a> {
    program: &'a Program,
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
                .answer(self.program, answer)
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
    if options.reasoning == Reasoning::AnswerSets {
        checker.shown(answer.values, answer.shown)?;
    }
    Ok(())
}
