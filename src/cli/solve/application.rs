//! A Python program that has clingo's command line and output, and a `main` of its own.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

use super::failure::{self, mistake};
use super::flags::SolveFlags;
use super::report::Command;
use super::script::{RunScript, Script};
use super::session;
use super::spelling::respell;
use crate::cli::frame::{self, Failure};
use crate::cli::signals;
use crate::locking::lock;

#[derive(Parser)]
#[command(about = None, args_override_self = true, infer_long_args = true)]
struct Arguments {
    #[command(flatten)]
    flags: SolveFlags,
    /// Define a constant
    #[arg(short, long = "const", value_name = "NAME=TERM")]
    constants: Vec<String>,
    /// Turn the grounder's warnings on or off
    #[arg(short = 'W', long, value_name = "WARNING")]
    warn: Vec<String>,
    /// Print version
    #[arg(short, long)]
    version: bool,
}

/// `words` start with the program's name. The `heading` tells its name and version.
pub fn application(words: Vec<OsString>, heading: &str, main: RunScript<'_>) -> ExitCode {
    run(words, heading, main).unwrap_or_else(|failure| failure::tell(Command::Dors, &failure))
}

fn run(words: Vec<OsString>, heading: &str, main: RunScript<'_>) -> Result<ExitCode, Failure> {
    let line = respell(words, true).map_err(mistake)?;
    let Arguments {
        mut flags, version, ..
    } = match Arguments::command().try_get_matches_from(&line.words) {
        Err(help) if !help.use_stderr() => return Ok(help.print().map(|()| ExitCode::SUCCESS)?),
        matches => Arguments::from_arg_matches(&matches?)?,
    };
    if version {
        crate::files::write_output(None, |out| writeln!(out, "{heading}"))?;
        return Ok(ExitCode::SUCCESS);
    }
    flags.settle().map_err(mistake)?;
    (flags.search.warnings(&line.ignored).iter()).for_each(frame::warn);
    session::run(&flags, Command::Dors, |report| {
        lock(report).rename(heading);
        signals::catch_interrupts();
        let script = Script {
            files: flags.named_files(),
            ..Script::new(&flags, &line, None, report)?
        };
        script.run(main)
    })
}
