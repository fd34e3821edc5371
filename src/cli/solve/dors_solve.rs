//! dors-solve.

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::Parser;

use super::failure::{self, mistake};
use super::flags::SolveFlags;
use super::input::Input;
use super::report::Command;
use super::session;
use super::spelling::respell;
use crate::cli::frame::{self, Failure};
use crate::locking::lock;
use crate::{files, invocation};

const EXAMPLES: &str = "\
Examples:
  dors-ground enc.lp inst.lp | dors-solve                       one answer set
  dors-ground enc.lp inst.lp | dors-solve --policy policy.json  with what dors-learn learned
  gringo enc.lp inst.lp | dors-solve 0 --check                  all answer sets, each verified
  dors-solve inst.aspif -q --trace inst.trace --exit-zero       a trace to learn from

Those of clasp's other flags that only tune its search are ignored, with a warning.

Exit status, as clasp's:
  10 an answer set was found, 20 there is none, 30 the search is complete,
  1 or 11 stopped early (without or with an answer set), 65 an error";

/// Find the answer sets of a ground program in aspif or the smodels format
#[derive(Parser)]
#[command(name = "dors-solve", after_help = EXAMPLES, args_override_self = true, infer_long_args = true)]
struct Arguments {
    #[command(flatten)]
    flags: SolveFlags,
}

pub fn main() -> ExitCode {
    run().unwrap_or_else(|failure| failure::tell(Command::DorsSolve, &failure))
}

fn run() -> Result<ExitCode, Failure> {
    let line = respell(invocation::words(), false).map_err(mistake)?;
    frame::run_on(line.words, |Arguments { mut flags }| {
        flags.settle().map_err(mistake)?;
        flags.name_inputs_as_clasp();
        flags
            .search
            .warnings(&line.ignored)
            .iter()
            .for_each(frame::warn);
        session::run(&flags, Command::DorsSolve, |report| {
            session::solve(&flags, &mut lock(report), |_| {
                let inputs = flags.files();
                if files::is_standard_stream(&inputs[0]) && std::io::stdin().is_terminal() {
                    frame::note(
                        "dors-solve: reading a ground program from the terminal (--help shows the usage)",
                    );
                }
                Input::open(&inputs)
            })
        })
    })
}
