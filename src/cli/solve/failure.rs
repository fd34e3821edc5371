//! Errors in the form of clasp and clingo, and with their exit statuses. Clients look for the words `*** ERROR`.

use std::process::ExitCode;

use clap::error::ContextKind;

use super::report::Command;
use crate::cli::frame::{self, Failure};
use crate::ground::GroundError;
use crate::grounder::Resource;

const ERROR: u8 = 65;

/// A mistake in the flags that clap does not see.
pub fn mistake(message: String) -> Failure {
    clap::Error::raw(clap::error::ErrorKind::InvalidValue, message).into()
}

/// Prints `failure`, and returns the exit status.
pub fn tell(command: Command, failure: &Failure) -> ExitCode {
    let (text, status) = match failure.downcast_ref::<clap::Error>() {
        Some(help) if !help.use_stderr() => help.exit(),
        Some(mistake) => {
            let text = mistake.to_string();
            let text = text.trim_start_matches("error: ").trim_end();
            (text.to_owned(), usage_status(command, mistake))
        }
        None => match failure.downcast_ref::<GroundError>() {
            Some(error) => {
                let (messages, summary) = error.parts();
                // Clients know standard input by clingo's name for it.
                let renamed = |text: &String| {
                    text.strip_prefix("stdin:")
                        .map_or(text.clone(), |rest| format!("-:{rest}"))
                };
                messages.iter().map(renamed).for_each(frame::note);
                match error.exhausted() {
                    Some(Resource::Memory) => (summary, 33),
                    Some(Resource::Time) => (summary, 1),
                    None => (summary, ERROR),
                }
            }
            None => (failure.to_string(), ERROR),
        },
    };
    error(command, &text);
    ExitCode::from(status)
}

pub fn error(command: Command, text: &str) {
    frame::note(format_args!("*** ERROR: ({}): {text}", command.name()));
}

fn usage_status(command: Command, mistake: &clap::Error) -> u8 {
    let flag = mistake.get(ContextKind::InvalidArg);
    match command {
        Command::DorsSolve => 2,
        // For clingo, a constant is part of the program.
        Command::Dors if flag.is_some_and(|it| it.to_string().starts_with("--const ")) => ERROR,
        Command::Dors => 1,
    }
}
