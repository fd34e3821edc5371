//! One solve, from the flags to the exit status, wherever the program comes from.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::process::ExitCode;
use std::sync::{Arc, Mutex};

use super::audience::{Audience, Best};
use super::best;
use super::flags::SolveFlags;
use super::input::{Input, NextStep};
use super::report::{Command, Report};
use crate::api::near::Near;
use crate::cli::frame::{self, Failure};
use crate::cli::signals::{self, Stop};
use crate::cli::status::{self, Ticker};
use crate::files;
use crate::locking::lock;
use crate::policy::{Policy, Start, Trace, Verdict};
use crate::program::check::Checker;
use crate::program::{Literal, Program};
use crate::solver::{self, Advisor, Answer, Live, Options, Outcome};

/// A narrowed program is searched for this many times its load and `stall-work`.
const NARROWED_PATIENCE: u64 = 8;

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
    let inputs = flags.files().into_iter().chain(flags.policy.clone());
    let checked = flags.save_best.as_ref().map(|it| best::check(it, inputs));
    let result = checked.transpose().and_then(|_| calls(&report));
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

/// Solves each step that `load` gives, and writes the trace of the last. `load` starts to catch signals, and fails if one comes.
pub fn solve<'a>(
    flags: &SolveFlags,
    report: &mut Report,
    load: impl FnOnce(&Policy) -> Result<Input<'a>, Failure>,
) -> Result<(), Failure> {
    let policy = flags.policy.as_deref().map(Policy::load).transpose()?;
    let policy = policy.unwrap_or_default();
    flags
        .trace
        .as_deref()
        .map(files::check_writable)
        .transpose()?;
    let nothing = Program::default();
    let engine = flags
        .search
        .options(policy.solver_options(&nothing))?
        .engine;
    let earlier = flags.stay_near.as_deref().map(Start::load).transpose()?;
    report.near = earlier.map(|earlier| Near {
        earlier,
        max_changes: flags.max_changes,
    });
    let is_typed = std::io::stdin().is_terminal()
        && flags.files().iter().any(|it| files::is_standard_stream(it));
    report.ticker = (flags.verbose != Some(0) && !is_typed)
        .then(Ticker::start)
        .flatten();
    status::set_phase(report.loading());
    let mut session = Session {
        flags,
        policy,
        start: flags.start_from.as_deref().map(Start::load).transpose()?,
        report,
        live: Live::default(),
        whole: flags.check.then(Program::default),
        trace: Trace::new(&nothing, engine, Verdict::Unknown, &[]),
        is_cut_off: false,
        warnings: Vec::new(),
        best: None,
    };
    let result = load(&session.policy).and_then(|input| session.solve(input));
    session.warnings.iter().for_each(frame::warn);
    if result.is_err() && signals::is_stopped() {
        (session.trace.result, session.is_cut_off) = (Verdict::Unknown, true);
    } else if result.is_err() {
        return result;
    }
    session.save_trace().and(result)
}

struct Session<'a> {
    flags: &'a SolveFlags,
    policy: Policy,
    start: Option<Start>,
    report: &'a mut Report,
    live: Live,
    /// All steps so far with their rules, for `--check`.
    whole: Option<Program>,
    /// This and the rest tell of the last step.
    trace: Trace,
    is_cut_off: bool,
    warnings: Vec<String>,
    /// Once a narrowed program has begun the call.
    best: Option<Best>,
}

impl Session<'_> {
    fn solve(
        &mut self,
        Input {
            first,
            later,
            is_narrowed,
        }: Input<'_>,
    ) -> Result<(), Failure> {
        let Some(mut step) = first else {
            return Ok(());
        };
        self.prepare(&mut step);
        if let Some(near) = self.report.near.clone() {
            return self.stay_near(&near, step, later);
        }
        let Some(mut next_step) = later else {
            return self.solve_alone(step);
        };
        if is_narrowed {
            return self.solve_narrowed_first(step, next_step);
        }
        if step.incmode.is_none() {
            // `clingo --mode=gringo` announces further steps for every program, and a single one is solved faster alone.
            self.solve_alone(step.clone())?;
            let Some(second) = (!self.is_cut_off)
                .then(&mut next_step)
                .transpose()?
                .flatten()
            else {
                return Ok(());
            };
            self.go_on_from(std::mem::replace(&mut step, second))?;
            self.prepare(&mut step);
        }
        for solved in 1.. {
            self.live.add(step)?;
            let verdict = self.search(false)?;
            let Some(next) = self.next_step(solved, verdict, &mut next_step)? else {
                break;
            };
            step = next;
        }
        Ok(())
    }

    fn next_step(
        &mut self,
        solved: usize,
        verdict: Verdict,
        next: &mut NextStep<'_>,
    ) -> Result<Option<Program>, Failure> {
        let satisfiable = (verdict != Verdict::Unknown).then_some(verdict == Verdict::Satisfiable);
        let incmode = self.live.program().incmode.as_ref();
        if self.is_cut_off || incmode.is_some_and(|it| !it.goes_on(solved, satisfiable)) {
            return Ok(None);
        }
        status::set_phase(self.report.loading());
        let mut step = next()?;
        step.iter_mut().for_each(|step| self.prepare(step));
        Ok(step)
    }

    /// What counts as a change differs from step to step, so each call searches all steps so far afresh.
    fn stay_near(
        &mut self,
        near: &Near,
        first: Program,
        mut later: Option<NextStep<'_>>,
    ) -> Result<(), Failure> {
        let mut steps = Program::default();
        steps.append(first);
        for solved in 1.. {
            let mut program = steps.clone();
            near.impose(
                &mut program,
                &self.flags.search.options(Options::default())?,
            )?;
            self.whole.iter_mut().for_each(|it| it.clone_from(&program));
            self.live = Live::single_shot();
            self.live.add(program)?;
            let verdict = self.search(later.is_none())?;
            let next = later.as_mut().map(|it| self.next_step(solved, verdict, it));
            let Some(step) = next.transpose()?.flatten() else {
                break;
            };
            if steps.is_redefined_by(&step) {
                return Err(
                    "--stay-near cannot follow a step that defines an earlier atom anew".into(),
                );
            }
            steps.append(step);
        }
        Ok(())
    }

    fn solve_alone(&mut self, program: Program) -> Result<(), Failure> {
        self.live = Live::single_shot();
        self.live.add(program)?;
        self.search(true).map(drop)
    }

    /// One call, which begins on the `small` program while the whole one is being ground. The first part lasts for a fixed
    /// amount of work, so that the answers do not depend on the grounder's speed.
    fn solve_narrowed_first(
        &mut self,
        small: Program,
        mut whole: NextStep<'_>,
    ) -> Result<(), Failure> {
        let load = solver::load_work(&small);
        self.live = Live::single_shot();
        self.live.add(small)?;
        let mut options = self.options()?;
        options.work_limit = Some(NARROWED_PATIENCE * (load + options.tuning.stall_work));
        self.report.begin_call()?;
        self.best = Some(Best {
            is_narrowed: true,
            ..Best::default()
        });
        let advisor = self.policy.guide(self.live.program()).into_advisor();
        let (found, _) = self.call(&options, advisor)?;
        let mut outcome = Outcome {
            exhausted: false,
            interrupted: false,
            optimum_proven: false,
            lower_bound: Vec::new(),
            ..found
        };
        if outcome.models > 0 && outcome.costs.is_empty() {
            return Ok(self.report.end_call(&options, &outcome)?);
        }
        self.live = Live::default();
        let mut program = match whole() {
            Err(_) if signals::is_stopped() => {
                outcome.interrupted = true;
                return Ok(self.report.end_call(&options, &outcome)?);
            }
            whole => whole?.ok_or("the program has several steps only when it is ground whole")?,
        };
        self.best
            .iter_mut()
            .for_each(|best| best.is_narrowed = false);
        self.whole
            .iter_mut()
            .for_each(|it| *it = Program::default());
        self.report.forget_counts();
        self.prepare(&mut program);
        self.solve_alone(program)
    }

    /// Puts a first step that has been reported into a solver that takes more. A call without work closes its atoms.
    fn go_on_from(&mut self, first: Program) -> Result<(), Failure> {
        self.live = Live::default();
        self.live.add(first)?;
        let options = Options {
            work_limit: Some(0),
            ..self.options()?
        };
        let mut nobody = |_: &Answer<'_>| ControlFlow::Break(());
        self.live
            .solve(&options, None, &signals::is_stopped, &mut nobody);
        Ok(())
    }

    fn prepare(&mut self, step: &mut Program) {
        if self.flags.out_hide_aux {
            let outputs = std::mem::take(&mut step.outputs);
            let shown = outputs.iter().filter(|it| !it.text.starts_with('_'));
            shown.for_each(|it| step.outputs.push(it.text, it.condition));
        }
        self.report.count(step);
        self.whole
            .iter_mut()
            .for_each(|whole| whole.append(step.clone()));
    }

    fn options(&self) -> Result<Options, String> {
        let policy = self.policy.solver_options(self.live.program());
        let (options, near) = (self.flags.search.options(policy)?, &self.report.near);
        Ok(Options {
            records_decisions: self.flags.trace.is_some(),
            opt_mode: near
                .iter()
                .fold(options.opt_mode, |mode, near| near.opt_mode(mode)),
            ..options
        })
    }

    /// One call. A policy seldom fits the early steps of several, so only the warnings of the last are told.
    fn search(&mut self, is_alone: bool) -> Result<Verdict, Failure> {
        let (options, program) = (self.options()?, self.live.program());
        let mut guide = self.policy.guide(program);
        (self.report.near.iter()).for_each(|near| near.guide(&mut guide, program));
        self.start
            .iter()
            .for_each(|start| guide.start_from(start, program));
        self.warnings = std::mem::take(&mut guide.warnings);
        if is_alone {
            self.warnings.drain(..).for_each(frame::warn);
        }
        match &self.best {
            Some(best) if best.count > 0 => guide.start_from(&best.atoms, program),
            Some(_) => {}
            None => self.report.begin_call()?,
        }
        let (outcome, decisions) = self.call(&options, guide.into_advisor())?;
        self.warnings.extend(lack_of_domain_atoms(&outcome));
        let verdict = Verdict::of(&outcome);
        self.trace = Trace::new(self.live.program(), options.engine, verdict, &decisions);
        self.is_cut_off = outcome.interrupted && signals::is_stopped();
        self.report.end_call(&options, &outcome)?;
        Ok(verdict)
    }

    /// Also returns the decisions that led to the first answer.
    fn call(
        &mut self,
        options: &Options,
        advisor: Option<Box<dyn Advisor>>,
    ) -> Result<(Outcome, Vec<Literal>), Failure> {
        let mut audience = Audience {
            options,
            checker: self.whole.as_ref().map(Checker::new),
            report: self.report,
            decisions: None,
            failure: None,
            best: self.best.as_mut(),
        };
        let mut outcome = self
            .live
            .solve(options, advisor, &signals::is_stopped, &mut audience);
        let decisions = audience.decisions.unwrap_or_default();
        audience.failure.map_or(Ok(()), Err)?;
        if let Some(best) = &self.best {
            (outcome.models, outcome.costs) = (best.count, best.costs.clone());
        }
        Ok((outcome, decisions))
    }

    fn save_trace(&self) -> Result<(), Failure> {
        // A run that the user cut off says nothing of its instance, and `make` must not take it for done.
        let is_void = self.is_cut_off && signals::received() == Some(Stop::Interrupt);
        let Some(path) = self.flags.trace.as_ref().filter(|_| !is_void) else {
            return Ok(());
        };
        if self.trace.decisions.contains(&None) {
            frame::warn(
                "the trace lacks decisions on atoms without a name; dors-ground names them all",
            );
        }
        Ok(self.trace.save(path)?)
    }
}

pub fn lack_of_domain_atoms(outcome: &Outcome) -> Option<String> {
    let warning = "domRec is ignored: no atom has a `#heuristic` or --dom-mod that makes it true or false first";
    outcome.lacks_domain_atoms.then(|| warning.to_owned())
}
