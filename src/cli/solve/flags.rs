//! The flags of both commands that solve.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;

use super::values::{self, Bound, Form, Models, Projection, Quiet};
use crate::cli::frame;
use crate::solver::{Engine, OptMode, OptStrategy, Options, Reasoning, Style};

/// About the least work that a conflict takes.
const CONFLICT_WORK: u64 = 100;

#[derive(Args, Debug)]
#[command(about = None, long_about = None)]
pub struct SolveFlags {
    /// The input (default: standard input); a bare number stands for -n
    #[arg(value_name = "FILE")]
    inputs: Vec<PathBuf>,
    #[arg(long, hide = true)]
    file: Vec<PathBuf>,
    /// How many answer sets to find, 0 for all [default: 1, or all when optimising]
    #[arg(short = 'n', long, value_name = "N", value_parser = values::models)]
    models: Option<Models>,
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
    #[arg(long, value_name = "N", default_value = "0", value_parser = values::unsigned)]
    seed: u64,
    /// Stop after this long, reading included; 0 is no limit
    #[arg(long, value_name = "SECONDS", value_parser = frame::limit)]
    pub time_limit: Option<Duration>,
    /// Stop after about this many conflicts, or restarts
    #[arg(long, value_name = "CONFLICTS[,RESTARTS]", value_parser = values::solve_limit)]
    solve_limit: Option<(u64, u64)>,
    /// What to do with costs: opt, optN, enum or ignore; then the most that each level may cost
    #[arg(long, value_name = "MODE,BOUND...", default_value = "opt", value_parser = values::opt_mode)]
    opt_mode: (OptMode, Bound),
    /// Stop at an answer set that costs at most this
    #[arg(long, value_name = "BOUND...", value_parser = values::bound)]
    pub opt_stop: Option<Bound>,
    /// How to reach the optimum: bb (branch and bound), usc (cores), lns (neighbourhoods), or auto for all three
    #[arg(long, value_name = "STRATEGY", default_value = "auto", value_parser = values::opt_strategy)]
    opt_strategy: OptStrategy,
    /// Search on this many threads
    #[arg(short = 't', long, value_name = "N", default_value = "1", value_parser = values::threads)]
    threads: usize,
    /// Set an option of the search; may be repeated
    #[arg(long = "option", value_name = "NAME=VALUE", value_parser = values::option)]
    tuning: Vec<String>,
    /// Print the options of the search, with their defaults and ranges
    #[arg(long)]
    pub list_options: bool,
    /// What to compute: auto (answer sets), brave (what some of them shows) or cautious (what all show)
    #[arg(short = 'e', long, value_name = "MODE", default_value = "auto", value_parser = values::reasoning)]
    enum_mode: Reasoning,
    /// Give answer sets that agree on some atoms only once: show, project, auto (those of #project, if any) or no
    #[arg(long, value_name = "ATOMS", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "auto", value_parser = values::projection)]
    pub project: Option<Projection>,
    /// Print 0 all, 1 the best or 2 no answer sets; a second number does the same for costs [-q: 2]
    #[arg(short, long, value_name = "LEVELS", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "2", value_parser = values::quiet)]
    pub quiet: Option<Quiet>,
    /// With 0 (also -V0), print only answers and the result
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    pub verbose: Option<u8>,
    /// Print statistics of the search
    #[arg(short, long, value_name = "N", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "1", value_parser = values::stats)]
    pub stats: Option<u8>,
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
    word.to_str()?.parse().ok()
}

impl SolveFlags {
    /// At least one, with `-` for standard input.
    pub fn files(&self) -> Vec<PathBuf> {
        let named = self.inputs.iter().filter(|it| bare_number(it).is_none());
        let mut files: Vec<_> = self.file.iter().chain(named).cloned().collect();
        if files.is_empty() {
            files.push("-".into());
        }
        files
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
        if self.opt_stop.is_some()
            && (self.opt_mode.0, self.enum_mode) != (OptMode::Opt, Reasoning::AnswerSets)
        {
            return Err("--opt-stop needs --opt-mode=opt and --enum-mode=auto".to_owned());
        }
        let numbers = self.inputs.iter().filter_map(|word| bare_number(word));
        let mut numbers = numbers.chain(self.models.and_then(|models| models.0));
        let (models, None) = (numbers.next(), numbers.next()) else {
            return Err("the number of answer sets is given twice".to_owned());
        };
        // Limits are looked at between turns, so a small one needs short turns.
        if let Some((conflicts, _)) = self.solve_limit {
            tuning.slice = (conflicts.saturating_mul(CONFLICT_WORK)).clamp(1, tuning.slice);
        }
        Ok(Options {
            engine,
            tuning,
            opt_strategy: self.opt_strategy,
            threads: self.threads,
            cost_bound: self.opt_mode.1.0.clone(),
            style: self.style.unwrap_or(policy.style),
            seed: self.seed,
            models,
            opt_mode: self.opt_mode.0,
            reasoning: self.enum_mode,
            project: self.project.is_some_and(|atoms| atoms != Projection::No),
            solve_limit: self.solve_limit,
            ..policy
        })
    }
}
