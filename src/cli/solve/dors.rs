//! dors: grounding and solving in one command, with clingo's command line.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use clap::error::ContextKind;
use clap::{ArgAction, Parser, ValueEnum};

use super::flags::SolveFlags;
use super::report::{Command, Report};
use super::session::{self, ERROR};
use super::spelling::respell;
use crate::cli::frame::{self, Failure};
use crate::cli::ground::GroundingFlags;
use crate::cli::signals;
use crate::ground::GroundOptions;
use crate::ground::single_shot::{self, Names};
use crate::program::{self, Naming, Program};
use crate::solver::{Options, Outcome};
use crate::source::Source;
use crate::{files, invocation};

/// clingo's exit status after a mistake in the flags.
const USAGE: u8 = 1;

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
  dors enc.lp inst.lp --policy policy.json           with what dors-learn learned
  dors enc.lp june.lp --start-from may.out -t 4      from an earlier answer, on four threads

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
    #[arg(short, long, action = ArgAction::Version)]
    version: (),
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
    let refuse = |mistake: String| frame::fail(Command::Dors.name(), &mistake, USAGE);
    let line = match respell(invocation::words(), true) {
        Ok(line) => line,
        Err(mistake) => return refuse(mistake),
    };
    frame::run_on(
        line.words.clone(),
        usage_status,
        ERROR,
        |arguments: Arguments| {
            line.warn_of_ignored();
            match Plan::new(&arguments, &line.for_grounder) {
                Ok(plan) => plan.run(&arguments.flags),
                Err(mistake) => Ok(refuse(mistake)),
            }
        },
    )
}

/// For clingo, a constant is part of the program.
fn usage_status(mistake: &clap::Error) -> u8 {
    let flag = mistake
        .get(ContextKind::InvalidArg)
        .map(ToString::to_string);
    match flag {
        Some(flag) if flag.starts_with("--const ") => ERROR,
        _ => USAGE,
    }
}

struct Plan {
    mode: Mode,
    options: GroundOptions,
    names: Names,
    warns: bool,
}

impl Plan {
    fn new(arguments: &Arguments, for_grounder: &[String]) -> Result<Self, String> {
        let flags = &arguments.flags;
        flags.options(Options::default())?;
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
            ([], Some(_)) => Names::All,
            _ if flags.start_from.is_some() => Names::Users,
            _ => Names::UsersIfUseful,
        };
        let mut options = arguments.grounding.options();
        let warnings = arguments.warn.iter().map(|kind| format!("--warn={kind}"));
        let others = warnings.chain(output.map(|format| format!("--output={format}")));
        options.grounder_arguments.extend(others);
        options.grounder_arguments.extend_from_slice(for_grounder);
        Ok(Self {
            mode,
            options,
            names,
            warns: arguments.warn.last().is_none_or(|kind| kind != "none"),
        })
    }

    fn run(&self, flags: &SolveFlags) -> Result<ExitCode, Failure> {
        let inputs = flags.files();
        if self.mode == Mode::Gringo {
            flags.time_limit.map(signals::set_time_limit).transpose()?;
            let relayed = open(inputs).and_then(|source| {
                let out = &mut std::io::stdout();
                Ok(single_shot::relay(source, &self.options, &is_stopped, out)?)
            });
            if relayed.is_err() && is_stopped() {
                return Ok(frame::fail("dors", &"the time limit ended grounding", 1));
            }
            self.tell(&relayed?);
            return Ok(ExitCode::SUCCESS);
        }
        let mut report = Report::new(flags, Command::Dors);
        let result = session::run(flags, &mut report, &|| match self.mode {
            Mode::Clasp => session::read(&inputs),
            _ => self.ground(open(inputs.clone())?),
        });
        if result.is_err() {
            // clingo says UNKNOWN even then, and scripts parse that. The first error is the one to tell.
            let _ = report.finish(
                &Program::default(),
                &Options::default(),
                &Outcome::default(),
                None,
            );
        }
        result
    }

    fn ground(&self, source: Source) -> Result<Program, Failure> {
        signals::catch_interrupts();
        if let [file] = &source.files[..]
            && matches!(
                file.text.as_bytes(),
                [b'a', b's', b'p', b' ', b'1' | b'2', b' ', ..]
            )
        {
            return Ok(program::read(
                &mut file.text.as_bytes(),
                &file.name,
                Naming::Named,
            )?);
        }
        let grounded = single_shot::ground(source, &self.options, self.names, &is_stopped)?;
        self.tell(&grounded.warnings);
        Ok(grounded.program)
    }

    fn tell(&self, warnings: &[String]) {
        warnings.iter().filter(|_| self.warns).for_each(frame::note);
    }
}

fn is_stopped() -> bool {
    signals::received().is_some()
}

/// Standard input is read on a thread, since the time limit must end the wait for a silent pipe.
fn open(inputs: Vec<PathBuf>) -> Result<Source, Failure> {
    if !inputs.iter().any(|path| files::is_standard_stream(path)) {
        return Ok(Source::open(&inputs)?);
    }
    if std::io::stdin().is_terminal() {
        frame::note("dors: reading a program from the terminal (--help shows the usage)");
    }
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || sender.send(Source::open(&inputs)).is_ok())?;
    loop {
        match receiver.recv_timeout(Duration::from_millis(50)) {
            Err(RecvTimeoutError::Timeout) if !is_stopped() => {}
            received => return Ok(received??),
        }
    }
}
