//! The command line of dors-solve, with clasp's spellings.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Parser, ValueEnum};

use crate::cli::frame;
use crate::solver::{Engine, OptMode, OptStrategy, Options, Reasoning, Style, Tuning};

const EXAMPLES: &str = "\
Examples:
  dors-ground enc.lp inst.lp | dors-solve                       one answer set
  dors-ground enc.lp inst.lp | dors-solve --policy policy.json  with what dors-learn learned
  gringo enc.lp inst.lp | dors-solve 0 --check                  all answer sets, each verified
  dors-solve inst.aspif -q --trace inst.trace --exit-zero       a trace to learn from

Exit status, as clasp's:
  10 an answer set was found, 20 there is none, 30 the search is complete,
  1 or 11 stopped early (without or with an answer set), 65 an error";

/// Find the answer sets of a ground program in aspif or the smodels format
#[derive(Debug, Parser)]
#[command(name = "dors-solve", after_help = EXAMPLES, args_override_self = true)]
pub struct Arguments {
    /// The ground program (default: standard input); a bare number stands for -n
    #[arg(value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// How many answer sets to find, 0 for all [default: 1, or all when optimising]
    #[arg(short = 'n', long, value_name = "N")]
    models: Option<u64>,
    /// The search algorithm [default: the policy's, else cdcl]
    #[arg(long)]
    engine: Option<Engine>,
    /// How the cdcl engine restarts [default: the policy's, else mixed]
    #[arg(long)]
    style: Option<Style>,
    /// Follow a policy from dors-learn
    #[arg(long, value_name = "FILE")]
    pub policy: Option<PathBuf>,
    /// Start from an earlier answer set: a solver's output, or facts
    #[arg(long, value_name = "FILE")]
    pub start_from: Option<PathBuf>,
    /// Record the decisions that led to the first answer set
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Stop after this long, reading included; 0 is no limit
    #[arg(long, value_name = "SECONDS", value_parser = frame::limit)]
    pub time_limit: Option<Duration>,
    /// What to do with costs: opt, optN, enum or ignore; then the most that each level may cost
    #[arg(long, value_name = "MODE,BOUND...", default_value = "opt", value_parser = opt_mode)]
    opt_mode: (OptMode, Vec<i64>),
    /// How to reach the optimum
    #[arg(
        long,
        value_name = "STRATEGY",
        default_value = "auto",
        ignore_case = true
    )]
    opt_strategy: OptStrategy,
    /// Search on this many threads
    #[arg(short = 't', long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=64))]
    threads: u8,
    /// Set an option of the search; may be repeated
    #[arg(long = "option", value_name = "NAME=VALUE", value_parser = option)]
    tuning: Vec<String>,
    /// Print the options of the search, with their defaults and ranges
    #[arg(long)]
    pub list_options: bool,
    /// What to compute
    #[arg(
        short = 'e',
        long,
        value_name = "MODE",
        default_value = "auto",
        ignore_case = true
    )]
    enum_mode: EnumMode,
    /// Give answer sets that agree on some atoms only once
    #[arg(long, value_name = "ATOMS", num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    pub project: Option<Projection>,
    /// Print 0 all, 1 the best or 2 no answer sets; a second number does the same for costs [-q: 2]
    #[arg(short, long, value_name = "LEVELS", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "2", value_parser = quiet)]
    pub quiet: Option<Quiet>,
    /// With 0 (also -V0), print only answers and the result
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    pub verbose: Option<u8>,
    /// Print statistics of the search
    #[arg(short, long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    pub stats: Option<u8>,
    /// The form of the output
    #[arg(long, value_name = "N", default_value = "0")]
    pub outf: Form,
    /// Verify each answer set by the definition before printing it
    #[arg(long)]
    pub check: bool,
    /// Exit with 0 after any result or the time limit; errors and Ctrl-C still fail
    #[arg(long)]
    pub exit_zero: bool,
    /// Accepted for clasp's sake: #heuristic statements always take effect
    #[arg(long, hide = true, value_parser = ["domain"], ignore_case = true)]
    heuristic: Option<String>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum EnumMode {
    /// Answer sets
    #[value(alias = "bt", alias = "record")]
    Auto,
    /// What some answer set shows
    Brave,
    /// What every answer set shows
    Cautious,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Projection {
    /// Those of #project if there is one, else the shown ones
    Auto,
    /// The shown atoms
    Show,
    /// Those of #project
    Project,
    /// Do not project
    No,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Form {
    /// Text
    #[value(name = "0")]
    Text,
    /// JSON
    #[value(name = "2")]
    Json,
    /// Nothing
    #[value(name = "3")]
    Nothing,
}

/// Which answers are printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Which {
    #[default]
    All,
    Best,
    None,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Quiet {
    pub atoms: Which,
    pub costs: Which,
}

fn quiet(text: &str) -> Result<Quiet, String> {
    let level = |word| match word {
        "0" => Some(Which::All),
        "1" => Some(Which::Best),
        "2" => Some(Which::None),
        _ => None,
    };
    // clasp's third level is about the calls of multi-shot solving.
    match text
        .split(',')
        .map(level)
        .collect::<Option<Vec<_>>>()
        .as_deref()
    {
        Some(&[atoms]) => Ok(Quiet {
            atoms,
            costs: atoms,
        }),
        Some(&[atoms, costs] | &[atoms, costs, _]) => Ok(Quiet { atoms, costs }),
        _ => Err("expected 0, 1 or 2, or two of them with a comma".to_owned()),
    }
}

/// Spells out `-q1`, `-s2`, `-V0` and `-V 0`, whose optional values clap takes only after `=`.
pub fn respell(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let is_level = |value: &str| value.starts_with(|first: char| first.is_ascii_digit());
    let (mut words, mut spelled) = (words.peekable(), Vec::new());
    while let Some(mut word) = words.next() {
        if word == "-V"
            && let Some(level) = words.next_if(|next| bare_number(next.as_ref()).is_some())
        {
            word.push(level);
        }
        for (short, long) in [("-q", "--quiet"), ("-s", "--stats"), ("-V", "--verbose")] {
            if let Some(value) = word
                .to_str()
                .and_then(|word| word.strip_prefix(short))
                .filter(|value| is_level(value))
            {
                word = format!("{long}={value}").into();
            }
        }
        spelled.push(word);
    }
    spelled
}

fn opt_mode(text: &str) -> Result<(OptMode, Vec<i64>), String> {
    let mut parts = text.split(',').map(str::trim);
    let mode = OptMode::from_str(parts.next().unwrap_or(text), true);
    let mode = mode.map_err(|_| "expected opt, optN, enum or ignore, and then any bounds")?;
    let bounds = parts.map(|part| {
        part.parse()
            .map_err(|_| format!("the bound '{part}' is not a whole number"))
    });
    Ok((mode, bounds.collect::<Result<_, _>>()?))
}

fn option(text: &str) -> Result<String, String> {
    Tuning::default().set(text).map(|()| text.to_owned())
}

fn bare_number(word: &std::path::Path) -> Option<u64> {
    word.to_str()?.parse().ok()
}

impl Arguments {
    pub fn input(&self) -> Result<PathBuf, String> {
        let (numbers, files): (Vec<_>, Vec<_>) = self
            .inputs
            .iter()
            .partition(|word| bare_number(word).is_some());
        match files[..] {
            _ if numbers.len() + usize::from(self.models.is_some()) > 1 => Err("the number of answer sets is given twice".to_owned()),
            [] => Ok(PathBuf::from("-")),
            [file] => Ok(file.clone()),
            _ => Err("expected one ground program; ground several source files with: dors-ground FILE... | dors-solve".to_owned()),
        }
    }

    /// Flags outrank the settings of the policy.
    pub fn options(&self, policy: Options) -> Result<Options, String> {
        let (engine, mut tuning) = (self.engine.unwrap_or(policy.engine), policy.tuning);
        self.tuning
            .iter()
            .try_for_each(|assignment| tuning.set(assignment))?;
        if engine == Engine::Dpll
            && matches!(self.opt_strategy, OptStrategy::Usc | OptStrategy::Lns)
        {
            return Err(format!(
                "--opt-strategy {} needs --engine cdcl",
                frame::spelling(&self.opt_strategy)
            ));
        }
        Ok(Options {
            engine,
            tuning,
            opt_strategy: self.opt_strategy,
            threads: self.threads.into(),
            cost_bound: self.opt_mode.1.clone(),
            style: self.style.unwrap_or(policy.style),
            seed: self.seed,
            models: self
                .models
                .or_else(|| self.inputs.iter().find_map(|word| bare_number(word))),
            opt_mode: self.opt_mode.0,
            reasoning: match self.enum_mode {
                EnumMode::Auto => Reasoning::AnswerSets,
                EnumMode::Brave => Reasoning::Brave,
                EnumMode::Cautious => Reasoning::Cautious,
            },
            project: self.project.is_some_and(|atoms| atoms != Projection::No),
            ..policy
        })
    }
}
