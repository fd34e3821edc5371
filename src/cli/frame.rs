//! What all commands share: parsing, manual pages and completions, errors and exit statuses.

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches, Parser, ValueEnum, value_parser};
use clap_complete::Shell;

use crate::{files, invocation};

/// Any error, ready to print. A command that has printed its own messages returns a failing status instead.
pub type Failure = Box<dyn std::error::Error>;

/// Longer than any run, and short enough to add to a clock reading.
const LONGEST: Duration = Duration::from_secs(100_000_000);

/// Parses the command line and runs `command`. Its error is printed, and ends the process with `error_status`.
pub fn run<A: Parser>(
    error_status: u8,
    command: impl FnOnce(A) -> Result<ExitCode, Failure>,
) -> ExitCode {
    let result = run_on(invocation::words(), command);
    result.unwrap_or_else(|failure| match failure.downcast::<clap::Error>() {
        Ok(mistake) => mistake.exit(),
        Err(failure) => {
            note(format_args!(
                "{}: error: {failure}",
                A::command().get_name()
            ));
            ExitCode::from(error_status)
        }
    })
}

/// As [`run`], with `words` for the command line, and printing no error. A mistake in the words is a `clap::Error`,
/// and so is a request for help or the version.
pub fn run_on<A: Parser>(
    words: Vec<OsString>,
    command: impl FnOnce(A) -> Result<ExitCode, Failure>,
) -> Result<ExitCode, Failure> {
    // A closed pipe ends us quietly, as it ends any filter. With SIGCHLD ignored, no child would have an exit status.
    for signal in [libc::SIGPIPE, libc::SIGCHLD] {
        // SAFETY: restores a default, before any thread exists.
        unsafe { libc::signal(signal, libc::SIG_DFL) };
    }
    let mut definition = A::command()
        .version(env!("CARGO_PKG_VERSION"))
        .args(documentation_flags());
    let matches = definition.clone().try_get_matches_from(words)?;
    print_documentation(&mut definition, &matches).unwrap_or_else(|| {
        command(A::from_arg_matches(&matches).map_err(|error| error.format(&mut definition))?)
    })
}

/// Prints a line on standard error. A failure to do so has nowhere to be told.
pub fn note(message: impl Display) {
    let _ = super::status::aside(|| writeln!(io::stderr(), "{message}"));
}

pub fn warn(message: impl Display) {
    note(format_args!("warning: {message}"));
}

/// Parses a flag's number of seconds.
pub fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text
        .parse()
        .ok()
        .and_then(|number| Duration::try_from_secs_f64(number).ok());
    duration
        .map(|duration| duration.min(LONGEST))
        .ok_or_else(|| "expected a number of seconds".to_owned())
}

/// Parses a limit in seconds, where 0 is no limit.
pub fn limit(text: &str) -> Result<Duration, String> {
    seconds(text).map(|limit| if limit.is_zero() { LONGEST } else { limit })
}

/// How the command line spells `value`.
pub fn spelling(value: &impl ValueEnum) -> String {
    value
        .to_possible_value()
        .map(|value| value.get_name().to_owned())
        .unwrap_or_default()
}

fn documentation_flags() -> [Arg; 2] {
    let flag = |name| {
        Arg::new(name)
            .long(name)
            .exclusive(true)
            .help_heading("Documentation")
    };
    [
        flag("completions")
            .value_name("SHELL")
            .value_parser(value_parser!(Shell))
            .help("Print a completion script for a shell"),
        flag("man")
            .action(ArgAction::SetTrue)
            .help("Print the manual page"),
    ]
}

fn print_documentation(
    definition: &mut clap::Command,
    matches: &ArgMatches,
) -> Option<Result<ExitCode, Failure>> {
    let mut text = Vec::new();
    let rendered = if let Some(&shell) = matches.get_one::<Shell>("completions") {
        let name = definition.get_name().to_owned();
        clap_complete::generate(shell, definition, name, &mut text);
        Ok(())
    } else if matches.get_flag("man") {
        render_manual(definition, &mut text)
    } else {
        return None;
    };
    let written = files::write_output(None, |out| rendered.and_then(|()| out.write_all(&text)));
    Some(written.map(|()| ExitCode::SUCCESS).map_err(Failure::from))
}

/// One page, which holds the subcommands too.
fn render_manual(definition: &clap::Command, out: &mut Vec<u8>) -> io::Result<()> {
    clap_mangen::Man::new(definition.clone()).render(out)?;
    for subcommand in definition.get_subcommands() {
        let mut options = Vec::new();
        clap_mangen::Man::new(subcommand.clone()).render_options_section(&mut options)?;
        let heading = format!(".SH \"{} OPTIONS\"", subcommand.get_name().to_uppercase());
        out.write_all(
            String::from_utf8_lossy(&options)
                .replace(".SH OPTIONS", &heading)
                .as_bytes(),
        )?;
    }
    Ok(())
}
