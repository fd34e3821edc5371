//! dors: grounding and solving in one command, with clingo's command line.

use std::io::{Cursor, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Arc, Mutex};

use clap::{Parser, ValueEnum};

use super::failure::{self, mistake};
use super::flags::SolveFlags;
use super::input::Input;
use super::report::{Command, Report};
use super::spelling::{Respelled, respell};
use super::{explain, session, version};
use crate::cli::frame::{self, Failure};
use crate::cli::ground::{GroundingFlags, stop};
use crate::cli::signals::{self, is_stopped};
use crate::explain::{Case, Costs, Sample};
use crate::ground::{
    self, GroundError, GroundOptions, Grounded, Names, Narrowed, Start, single_shot,
};
use crate::locking::lock;
use crate::policy::Policy;
use crate::program::Program;
use crate::solver::{OptMode, Options, Reasoning};
use crate::source::Source;
use crate::{files, invocation};

const NO_SCRIPTS: &str = "a script's main needs the Python package: pip install dors";

const WARNINGS: [&str; 12] = [
    "none",
    "all",
    "atom-undefined",
    "no-atom-undefined",
    "file-included",
    "no-file-included",
    "operation-undefined",
    "no-operation-undefined",
    "global-variable",
    "no-global-variable",
    "other",
    "no-other",
];

const EXAMPLES: &str = "\
Examples:
  dors enc.lp inst.lp                                one answer set, or ever better ones
  dors enc.lp inst.lp -c size=8 0                    all answer sets
  dors enc.lp inst.lp --explain                      why there is none, or what the best one pays
  dors enc.lp inst.lp --policy policy.json           with what dors-learn learned
  dors enc.lp june.lp --start-from may.out -t 4      from an earlier answer, on four threads
  dors enc.lp sick.lp --stay-near june.out           with as few changes as possible

Those of clingo's other flags that only tune its search are ignored, with a warning.

Exit status, as clingo's:
  10 an answer set was found, 20 there is none, 30 the search is complete,
  1 or 11 stopped early (without or with an answer set), 65 an error";

/// Ground and solve a logic program, as clingo does
#[derive(Parser)]
#[command(name = "dors", after_help = EXAMPLES, args_override_self = true, infer_long_args = true)]
#[command(disable_version_flag = true)]
struct Arguments {
    #[command(flatten)]
    flags: SolveFlags,
    /// Which steps to take [default: clingo]
    #[arg(long, ignore_case = true)]
    mode: Option<Mode>,
    #[command(flatten)]
    grounding: GroundingFlags,
    /// Tell which of your rules conflict if there is no answer, and otherwise what the best answer pays
    #[arg(long)]
    explain: bool,
    /// Turn the grounder's warnings on or off: none, all, or one such as no-atom-undefined
    #[arg(short = 'W', long, value_name = "WARNING", value_parser = WARNINGS, hide_possible_values = true)]
    warn: Vec<String>,
    /// Print the ground program in this format, and do not solve
    #[arg(short, long, value_name = "FORMAT", value_parser = ["intermediate", "text", "reify", "smodels"])]
    output: Option<String>,
    /// The same as --output=text
    #[arg(long, conflicts_with = "output")]
    text: bool,
    /// Print version
    #[arg(short, long)]
    version: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Mode {
    /// Ground and solve
    Clingo,
    /// Only ground
    Gringo,
    /// Only solve
    Clasp,
}

pub fn main() -> ExitCode {
    run(&|_, _, _, _| Err(NO_SCRIPTS.into()))
}

/// As [`main`], where `run_script` runs a program whose Python script has a `main`.
#[cfg(feature = "python")]
pub(crate) fn main_with(run_script: super::script::RunScript<'_>) -> ExitCode {
    run(&|flags, line, stdin, report| {
        super::Script::new(flags, line, stdin, report)?.run(run_script)
    })
}

/// Runs a script's `main`. It gets what was read from standard input.
type RunMain<'a> =
    &'a dyn Fn(&SolveFlags, &Respelled, Option<String>, &Arc<Mutex<Report>>) -> Result<(), Failure>;

fn run(run_main: RunMain<'_>) -> ExitCode {
    let line = respell(invocation::words(), true).map_err(mistake);
    let result = line.and_then(|line| {
        frame::run_on(line.words.clone(), |mut arguments: Arguments| {
            if arguments.version {
                return version::print(arguments.grounding.options().grounder.as_deref());
            }
            arguments.flags.settle().map_err(mistake)?;
            let plan = Plan::new(&arguments, &line.for_grounder).map_err(mistake)?;
            let mut flags = arguments.flags;
            flags
                .search
                .warnings(&line.ignored)
                .iter()
                .for_each(frame::warn);
            match plan.mode {
                Mode::Gringo => return plan.relay(&flags),
                Mode::Clasp => flags.name_inputs_as_clasp(),
                Mode::Clingo => {}
            }
            let mut needs_hint = false;
            let status = session::run(&flags, Command::Dors, |report| {
                let mut kept = None;
                if plan.explains {
                    lock(report).keep_best_answer();
                }
                let result = session::solve(&flags, &mut lock(report), |policy| match plan.mode {
                    Mode::Clasp => Input::open(&flags.files()),
                    _ => plan.ground(open(flags.files())?, policy, &mut kept),
                });
                let source = match kept {
                    Some(Kept::PythonMain(source)) if cfg!(feature = "python") => source,
                    Some(Kept::Case(case, costs)) if result.is_ok() => {
                        explain::explain(&case, &costs, flags.has_bounds(), &mut lock(report));
                        return result;
                    }
                    Some(Kept::Explicable) => {
                        needs_hint = lock(report).is_unsatisfiable() && !flags.has_bounds();
                        return result;
                    }
                    _ => return result,
                };
                let piped = source.files.into_iter().find(|file| file.path.is_none());
                run_main(&flags, &line, piped.map(|file| file.text), report)
            })?;
            if needs_hint && std::io::stdout().is_terminal() {
                frame::note("dors: --explain tells which rules conflict");
            }
            Ok(status)
        })
    });
    result.unwrap_or_else(|failure| failure::tell(Command::Dors, &failure))
}

/// What grounding leaves for after the search.
enum Kept {
    /// It has been refused, since its Python script has a `main`.
    PythonMain(Source),
    Case(Box<Case>, Costs),
    /// A program that `--explain` would take.
    Explicable,
}

struct Plan {
    mode: Mode,
    explains: bool,
    /// The number of answers that was asked for, if a narrowed program may give the first.
    answers: Option<Option<u64>>,
    options: GroundOptions,
    names: Names,
    warns: bool,
}

impl Plan {
    fn new(arguments: &Arguments, for_grounder: &[String]) -> Result<Self, String> {
        let flags = &arguments.flags;
        let output = arguments.output.as_deref();
        let output = output.or(arguments.text.then_some("text"));
        let mode = match (arguments.mode, output) {
            (None | Some(Mode::Gringo), Some(_)) => Mode::Gringo,
            (_, Some(_)) => return Err("--text and --output need --mode=gringo".to_owned()),
            (mode, None) => mode.unwrap_or(Mode::Clingo),
        };
        // These flags would act on the markers too.
        let names = match (for_grounder, flags.policy.as_ref().or(flags.trace.as_ref())) {
            ([flag, ..], Some(_)) => return Err(format!("{flag} excludes --policy and --trace")),
            ([_, ..], None) => Names::None,
            _ if flags.trace.is_some() => Names::All,
            _ if flags.start_from.is_some() || flags.stay_near.is_some() => Names::Users,
            _ => Names::UsersIfUseful,
        };
        let mut options = arguments.grounding.options();
        if mode != Mode::Clingo && !options.try_files.is_empty() {
            return Err("--try needs both grounding and solving; dors-ground --try writes a program with streamliners".to_owned());
        }
        if mode != Mode::Clingo && arguments.explain {
            return Err("--explain needs both grounding and solving".to_owned());
        }
        let warnings = arguments.warn.iter().map(|kind| format!("--warn={kind}"));
        let others = warnings.chain(output.map(|format| format!("--output={format}")));
        options.grounder_arguments.extend(others);
        options.grounder_arguments.extend_from_slice(for_grounder);
        // Mistakes in these flags are told later.
        let search = flags.search.options(Options::default()).ok().filter(|it| {
            let has_limit = !it.opt_stop.is_empty() || it.solve_limit.is_some();
            let has_files = [&flags.trace, &flags.start_from, &flags.stay_near]
                .iter()
                .any(|it| it.is_some());
            (it.reasoning, it.opt_mode) == (Reasoning::AnswerSets, OptMode::Opt)
                && it.tuning.restrict
                && !has_limit
                && !has_files
        });
        Ok(Self {
            mode,
            answers: search.map(|it| it.models),
            explains: arguments.explain,
            options,
            names,
            warns: arguments.warn.last().is_none_or(|kind| kind != "none"),
        })
    }

    fn relay(&self, flags: &SolveFlags) -> Result<ExitCode, Failure> {
        flags.time_limit.map(signals::set_time_limit).transpose()?;
        signals::catch_interrupts();
        let mut sample = None;
        let relayed = open(flags.files()).and_then(|source| {
            sample = Sample::of(&source, &self.options);
            Ok(single_shot::relay(source, &self.options, &is_stopped)?)
        });
        if relayed.is_err() && is_stopped() {
            stop::tell("*** ERROR: (dors)", sample);
            signals::pass_on();
            return Ok(ExitCode::FAILURE);
        }
        self.tell(&relayed?);
        Ok(ExitCode::SUCCESS)
    }

    fn ground(
        &self,
        mut source: Source,
        policy: &Policy,
        kept: &mut Option<Kept>,
    ) -> Result<Input<'_>, Failure> {
        signals::catch_interrupts();
        if let [file] = &mut source.files[..]
            && file.is_aspif()
        {
            if !self.options.try_files.is_empty() {
                return Err(
                    "--try needs source text, and this program is ground; give it to dors-ground"
                        .into(),
                );
            }
            if self.explains {
                return Err("--explain needs source text, and this program is ground".into());
            }
            return Input::read(Cursor::new(std::mem::take(&mut file.text)), &file.name);
        }
        let sample = Sample::of(&source, &self.options);
        let input = self.start(source, policy, kept);
        if let Err(GroundError::Cancelled) = input {
            stop::tell("dors", sample);
        }
        Ok(input?)
    }

    fn start(
        &self,
        source: Source,
        policy: &Policy,
        kept: &mut Option<Kept>,
    ) -> Result<Input<'_>, GroundError> {
        let mut options = self.options.clone();
        options.streamliners = policy.to_ground();
        let names = match self.names {
            _ if policy.needs_markers() => Names::All,
            Names::UsersIfUseful if !policy.changes_nothing() => Names::Users,
            names => names,
        };
        let whole = |grounded| Input {
            first: Some(self.take(grounded)),
            later: None,
            is_narrowed: false,
        };
        if self.explains {
            let case = Case::open(source, &options, &is_stopped)?;
            let (grounded, costs) = case.ground(names, &is_stopped)?;
            *kept = Some(Kept::Case(case.into(), costs));
            return Ok(whole(grounded));
        }
        let narrowed = (self
            .answers
            .and_then(|answers| Some((answers, Narrowed::of(&source, &options, &is_stopped)?))))
        .filter(|(answers, narrowed)| {
            answers.is_none_or(|count| count == u64::from(narrowed.levels == 0))
        });
        let pending = ground::begin(source, &options, names)?;
        if let Some(small) = narrowed.and_then(|it| it.1.ground(&options, names, &is_stopped)) {
            let mut pending = Some(pending);
            let later = move || match pending.take().map(|it| it.wait(&is_stopped)).transpose()? {
                Some(Start::Whole(grounded)) => Ok(Some(self.take(*grounded))),
                _ => Ok(None),
            };
            *kept = Some(Kept::Explicable);
            return Ok(Input {
                first: Some(small.program),
                later: Some(Box::new(later)),
                is_narrowed: true,
            });
        }
        match pending.wait(&is_stopped)? {
            Start::Whole(grounded) => {
                *kept = Some(Kept::Explicable);
                Ok(whole(*grounded))
            }
            Start::Steps(mut steps) => {
                let first = steps.next_step(&is_stopped)?.map(|it| self.take(it));
                let later = move || {
                    let step = steps.next_step(&is_stopped);
                    if let Err(GroundError::Cancelled) = step {
                        stop::tell("dors", None);
                    }
                    Ok(step?.map(|it| self.take(it)))
                };
                Ok(Input {
                    first,
                    later: Some(Box::new(later)),
                    is_narrowed: false,
                })
            }
            Start::PythonMain(source) => {
                let refusal = ground::refuse_main(&source);
                *kept = Some(Kept::PythonMain(source));
                Err(refusal)
            }
        }
    }

    fn take(&self, grounded: Grounded) -> Program {
        self.tell(&grounded.warnings);
        grounded.program
    }

    fn tell(&self, warnings: &[String]) {
        warnings.iter().filter(|_| self.warns).for_each(frame::note);
    }
}

fn open(inputs: Vec<PathBuf>) -> Result<Source, Failure> {
    if inputs.iter().any(|path| files::is_standard_stream(path)) && std::io::stdin().is_terminal() {
        frame::note("dors: reading a program from the terminal (--help shows the usage)");
    }
    Ok(ground::open(&inputs, &is_stopped)?)
}
