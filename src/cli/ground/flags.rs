//! The flags of every command that grounds.

use std::path::PathBuf;

use clap::Args;

use crate::ground::GroundOptions;
use crate::source::Dialect;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Grounding", about = None, long_about = None)]
pub(in crate::cli) struct GroundingFlags {
    /// Set a constant, as the grounder's -c does
    #[arg(short = 'c', long = "const", value_name = "NAME=VALUE", value_parser = constant)]
    constants: Vec<(String, String)>,
    /// A name, a path or a command line [default: the first of gringo, clingo, `python3 -m clingo` and lparse that works]
    #[arg(long, value_name = "COMMAND", env = "DORS_GROUNDER")]
    grounder: Option<String>,
    /// The source language [default: the one that fits]
    #[arg(long, value_enum)]
    dialect: Option<Dialect>,
    /// The instance's subclass, in the place of what `%@subclass` gives
    #[arg(long, value_name = "LABEL", value_parser = label)]
    subclass: Option<String>,
    /// The marker of a program that was augmented by hand: its first argument names the rule, and it is stripped
    #[arg(long, value_name = "PREDICATE", value_parser = identifier)]
    marker: Option<String>,
    /// Streamliners: constraints that the search tries first and may give up, so that they never change the answers
    #[arg(long = "try", value_name = "FILE")]
    try_files: Vec<PathBuf>,
    /// More arguments for the grounder
    #[arg(last = true, value_name = "GROUNDER_ARGS")]
    grounder_arguments: Vec<String>,
}

impl GroundingFlags {
    pub fn options(&self) -> GroundOptions {
        let Self {
            constants,
            grounder,
            dialect,
            subclass,
            marker,
            try_files,
            grounder_arguments,
        } = self.clone();
        // An empty DORS_GROUNDER is as good as none.
        let grounder = grounder.filter(|command| !command.trim().is_empty());
        GroundOptions {
            constants,
            grounder,
            dialect,
            subclass,
            marker,
            grounder_arguments,
            try_files,
            ..GroundOptions::default()
        }
    }
}

fn identifier(text: &str) -> Result<String, &'static str> {
    let starts_well = text
        .trim_start_matches('_')
        .starts_with(|c: char| c.is_ascii_lowercase());
    let is_name = starts_well
        && text
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "_'".contains(c));
    is_name
        .then(|| text.to_owned())
        .ok_or("expected a name that starts with a lower-case letter")
}

fn constant(text: &str) -> Result<(String, String), &'static str> {
    let parts = text
        .split_once('=')
        .filter(|(_, value)| !value.trim().is_empty());
    let (name, value) = parts.ok_or("expected NAME=VALUE, as in `-c size=4`")?;
    Ok((identifier(name.trim())?, value.trim().to_owned()))
}

fn label(text: &str) -> Result<String, &'static str> {
    let is_one_line = !text.trim().is_empty() && !text.contains(['\n', '\r']);
    is_one_line
        .then(|| text.trim().to_owned())
        .ok_or("expected one line of text")
}
