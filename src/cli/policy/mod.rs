//! dors-policy.

mod apply;
mod check;
mod eval;
mod merge;
mod show;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use super::frame;
use crate::train::eval::measure;
pub(super) use show::{race_table, streamliner_list};

const EXAMPLES: &str = "\
Examples:
  dors-policy show policy.json
  dors-policy merge -o policy.json part1.json part2.json
  dors-policy check policy.json --encoding enc.lp --grounder clingo train/*.lp
  dors-ground enc.lp inst.lp | dors-policy apply policy.json | clasp --heuristic=domain
  dors-policy eval policy.json --encoding enc.lp --html report.html test/*.lp";

/// Read, combine, check, export and measure the policies of dors-learn
#[derive(Debug, Parser)]
#[command(name = "dors-policy", after_help = EXAMPLES, arg_required_else_help = true, propagate_version = true)]
struct Arguments {
    // Optional only so that --man and --completions can stand alone.
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(Debug, Subcommand)]
enum Action {
    Show(show::Arguments),
    Merge(merge::Arguments),
    Check(check::Arguments),
    Apply(apply::Arguments),
    Eval(eval::Arguments),
}

pub fn main() -> ExitCode {
    let words = crate::invocation::words();
    if words.get(1).is_some_and(|word| word == measure::FLAG) {
        let result = measure::stand_between(&words[2..]).inspect_err(|error| frame::note(error));
        return ExitCode::from(u8::from(result.is_err()));
    }
    frame::run(1, |Arguments { action }| {
        match action.ok_or("expected one of show, merge, check, apply and eval")? {
            Action::Show(arguments) => show::run(&arguments),
            Action::Merge(arguments) => merge::run(&arguments),
            Action::Check(arguments) => check::run(&arguments),
            Action::Apply(arguments) => apply::run(&arguments),
            Action::Eval(arguments) => eval::run(&arguments),
        }
    })
}
