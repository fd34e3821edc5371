//! The flags of both commands that solve.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;

use super::search_flags::SearchFlags;
use super::values::{self, Form, Quiet};
use crate::solver::Options;

#[derive(Args, Debug)]
#[command(about = None, long_about = None)]
pub struct SolveFlags {
    /// The input (default: standard input); a bare number stands for -n
    #[arg(value_name = "FILE")]
    inputs: Vec<PathBuf>,
    #[arg(long, hide = true)]
    file: Vec<PathBuf>,
    #[command(flatten)]
    pub search: SearchFlags,
    /// Follow a policy from dors-learn
    #[arg(long, value_name = "FILE")]
    pub policy: Option<PathBuf>,
    /// Start from an earlier answer set: a solver's output, or facts
    #[arg(long, value_name = "FILE")]
    pub start_from: Option<PathBuf>,
    /// Change as few shown atoms of an earlier answer set as possible, and only then minimise the costs
    #[arg(long, value_name = "FILE")]
    pub stay_near: Option<PathBuf>,
    /// Allow this many changes from --stay-near, and minimise the costs alone
    #[arg(long, value_name = "N", requires = "stay_near")]
    pub max_changes: Option<u64>,
    /// Keep the best answer set so far in a file that --start-from and --stay-near read
    #[arg(long, value_name = "FILE")]
    pub save_best: Option<PathBuf>,
    /// Record the decisions that led to the first answer set
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// Stop after this long, reading included; 0 is no limit
    #[arg(long, value_name = "SECONDS", value_parser = values::time_limit)]
    pub time_limit: Option<Duration>,
    /// Print the options of the search, with their defaults and ranges
    #[arg(long)]
    pub list_options: bool,
    /// Print 0 all, 1 the best or 2 no answer sets; two more numbers do the same for costs and calls [-q: 2]
    #[arg(short, long, value_name = "LEVELS", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "2", value_parser = values::quiet)]
    pub quiet: Option<Quiet>,
    /// With 0 (also -V0), print only answers and the result
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    #[arg(value_parser = values::unsigned)]
    pub verbose: Option<u64>,
    /// The form of the output
    #[arg(long, value_name = "N", default_value = "0")]
    pub outf: Form,
    /// How to print an atom, with %0 or %s for its text
    #[arg(long, value_name = "FORMAT", value_parser = values::atom_format)]
    pub out_atomf: Option<(String, String)>,
    /// What to print between atoms, such as \n
    #[arg(long, value_name = "CHARACTER", value_parser = values::separator)]
    pub out_ifs: Option<char>,
    /// Print no atom that starts with an underscore
    #[arg(long)]
    pub out_hide_aux: bool,
    /// Verify each answer set by the definition before printing it
    #[arg(long)]
    pub check: bool,
    /// Exit with 0 after any result or the time limit; errors and Ctrl-C still fail
    #[arg(long)]
    pub exit_zero: bool,
}

fn bare_number(word: &Path) -> Option<u64> {
    word.to_str()?.trim().parse().ok()
}

impl SolveFlags {
    pub fn named_files(&self) -> Vec<PathBuf> {
        let named = self.inputs.iter().filter(|it| bare_number(it).is_none());
        self.file.iter().chain(named).cloned().collect()
    }

    /// At least one, with `-` for standard input.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut files = self.named_files();
        if files.is_empty() {
            files.push("-".into());
        }
        files
    }

    /// Takes a bare number for -n, and refuses flags that exclude each other.
    pub fn settle(&mut self) -> Result<(), String> {
        let numbers = self.inputs.iter().filter_map(|word| bare_number(word));
        self.search.take_numbers(numbers)?;
        self.search.options(Options::default()).map(drop)
    }

    /// Whether flags may rule out answers that the program has.
    pub fn has_bounds(&self) -> bool {
        (self.search.options(Options::default())).is_ok_and(|it| !it.cost_bound.is_empty())
            || self.max_changes.is_some()
    }

    /// For clasp, and not for clingo, the input `stdin` is standard input.
    pub fn name_inputs_as_clasp(&mut self) {
        let inputs = self.inputs.iter_mut().chain(&mut self.file);
        inputs
            .filter(|path| path.as_os_str() == "stdin")
            .for_each(|path| *path = "-".into());
    }
}
