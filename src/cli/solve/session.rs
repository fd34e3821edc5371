//! One solve, from the flags to the exit status, wherever the program comes from.

use std::ops::ControlFlow;
use std::path::Path;
use std::process::ExitCode;

use super::flags::SolveFlags;
use super::report::Report;
use super::values::{Bound, Projection};
use crate::cli::frame::{self, Failure};
use crate::cli::signals::{self, Stop, Stoppable};
use crate::files;
use crate::policy::{Guide, Policy, Start, Trace, Verdict};
use crate::program::check::{Checker, Flaw};
use crate::program::{self, Literal, Naming, Program, Rules};
use crate::solver::{self, Answer, Listener, OptMode, Options, Outcome, Reasoning};

/// clasp's exit statuses; the first three add up.
const STOPPED: u8 = 1;
const SATISFIABLE: u8 = 10;
const EXHAUSTED: u8 = 20;
pub const ERROR: u8 = 65;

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

/// `load` starts to catch signals, and fails if one comes.
pub fn run(
    flags: &SolveFlags,
    report: &mut Report,
    load: &dyn Fn() -> Result<Program, Failure>,
) -> Result<ExitCode, Failure> {
    if flags.list_options {
        files::write_output(None, |out| {
            out.write_all(solver::describe_options().as_bytes())
        })?;
        return Ok(ExitCode::SUCCESS);
    }
    flags.time_limit.map(signals::set_time_limit).transpose()?;
    let policy = flags.policy.as_deref().map(Policy::load).transpose()?;
    let policy = policy.unwrap_or_default();
    flags
        .trace
        .as_deref()
        .map(files::check_writable)
        .transpose()?;
    let start = flags.start_from.as_deref().map(Start::load).transpose()?;
    let mut options = flags.options(policy.solver_options(&Program::default()))?;
    let mut program = match load() {
        Err(_) if signals::received().is_some() => None,
        loaded => Some(loaded?),
    };
    let (outcome, decisions) = match &mut program {
        Some(program) => {
            prepare(program, flags);
            options = flags.options(policy.solver_options(program))?;
            let mut guide = policy.guide(program);
            start
                .iter()
                .for_each(|start| guide.start_from(start, program));
            guide.warnings.iter().for_each(frame::warn);
            search(program, &options, guide, flags, report)?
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
    if let Some(path) = flags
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
    if flags.exit_zero && stop != Some(Stop::Interrupt) {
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

fn prepare(program: &mut Program, flags: &SolveFlags) {
    match flags.project {
        Some(Projection::Show) => program.projection = None,
        Some(Projection::Project) => drop(program.projection.get_or_insert_default()),
        _ => {}
    }
}

/// Also returns the decisions that led to the first answer.
fn search(
    program: &mut Program,
    options: &Options,
    mut guide: Guide,
    flags: &SolveFlags,
    report: &mut Report,
) -> Result<(Outcome, Vec<Literal>), Failure> {
    report.start()?;
    report.rules = program.rules.len() as u64;
    let loaded = solver::load(program, options)?;
    if !flags.check {
        program.rules = Rules::default();
        // From here on only neighbourhoods and traces read the names.
        if program.minimize.is_empty() && flags.trace.is_none() {
            program.names = Default::default();
        }
    }
    let program = &*program;
    let checker = flags.check.then(|| Checker::new(program));
    let mut audience = Audience {
        program,
        options,
        checker,
        good_enough: flags.opt_stop.as_ref(),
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
    good_enough: Option<&'a Bound>,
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
        let is_good_enough = self.good_enough.is_some_and(|Bound(bound)| {
            !answer.costs.is_empty() && answer.costs.iter().take(bound.len()).le(bound)
        });
        if self.failure.is_some() || is_good_enough {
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
