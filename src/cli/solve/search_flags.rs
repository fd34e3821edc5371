//! The flags that say what to search for, and how.

use clap::Args;

use super::values::{self, Bound, Models, Projection};
use crate::cli::frame;
use crate::solver::{
    self, DomainDefault, Engine, OptMode, OptStrategy, Options, Reasoning, Sign, Style,
};

/// About the least work that a conflict takes.
const CONFLICT_WORK: u64 = 100;

#[derive(Args, Clone, Debug)]
#[command(about = None, long_about = None)]
pub struct SearchFlags {
    /// How many answer sets to find, 0 for all [default: 1, or all when optimising]
    #[arg(short = 'n', long, value_name = "N", value_parser = values::models)]
    pub models: Option<Models>,
    /// The search algorithm [default: the policy's, else cdcl]
    #[arg(long)]
    engine: Option<Engine>,
    /// How the cdcl engine restarts [default: the policy's, else mixed]
    #[arg(long)]
    style: Option<Style>,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value = "0", value_parser = values::unsigned)]
    seed: u64,
    /// Stop after about this many conflicts, or restarts
    #[arg(long, value_name = "CONFLICTS[,RESTARTS]", value_parser = values::solve_limit)]
    solve_limit: Option<(u64, u64)>,
    /// What to do with costs: opt, optN, enum or ignore; then the most that each level may cost
    #[arg(long, value_name = "MODE,BOUND...", default_value = "opt", value_parser = values::opt_mode)]
    opt_mode: (OptMode, Bound),
    /// Stop at an answer set that costs at most this
    #[arg(long, value_name = "BOUND...", value_parser = values::opt_stop)]
    pub opt_stop: Option<Bound>,
    /// How to reach the optimum: bb (branch and bound), usc (cores), lns (neighbourhoods), or auto for all three
    #[arg(long, value_name = "STRATEGY", default_value = "auto", value_parser = values::opt_strategy)]
    pub opt_strategy: OptStrategy,
    /// Search on this many threads
    #[arg(short = 't', long, value_name = "N", default_value = "1", value_parser = values::threads)]
    threads: usize,
    /// Set an option of the search; may be repeated
    #[arg(long = "option", value_name = "NAME=VALUE", value_parser = values::option)]
    tuning: Vec<String>,
    /// What to compute: auto (answer sets), brave (what some of them shows), cautious (what all show) or domRec (subset-minimal ones)
    #[arg(short = 'e', long, value_name = "MODE", default_value = "auto", value_parser = values::reasoning)]
    enum_mode: Reasoning,
    /// With domain, --dom-mod and domRec take effect. `#heuristic` statements always do
    #[arg(long, value_name = "NAME")]
    heuristic: Option<String>,
    /// A #heuristic for many atoms, such as false,show
    #[arg(long, value_name = "MODIFIER[,ATOMS...]", value_parser = values::dom_mod)]
    dom_mod: Option<DomainDefault>,
    /// The value that a decision tries first
    #[arg(long, value_name = "SIGN", default_value = "asp", ignore_case = true)]
    sign_def: Sign,
    /// The share of decisions that take a random variable
    #[arg(long, value_name = "SHARE", default_value = "0", value_parser = values::probability)]
    rand_freq: f64,
    /// Give answer sets that agree on some atoms only once: show, project, auto (those of #project, if any) or no
    #[arg(long, value_name = "ATOMS", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "auto", value_parser = values::projection)]
    pub project: Option<Projection>,
    /// Print statistics of the search
    #[arg(short, long, value_name = "N", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "1", value_parser = values::stats)]
    pub stats: Option<u8>,
}

impl SearchFlags {
    /// Takes the bare numbers of a command line.
    pub fn take_numbers(&mut self, bare: impl IntoIterator<Item = u64>) -> Result<(), String> {
        let mut numbers = bare.into_iter().chain(self.models.and_then(|it| it.0));
        let (models, None) = (numbers.next(), numbers.next()) else {
            return Err("the number of answer sets is given twice".to_owned());
        };
        self.models = Some(Models(models));
        Ok(())
    }

    /// Of the flags that have no effect, among them the `ignored` ones of clasp.
    pub fn warnings(&self, ignored: &[String]) -> Vec<String> {
        let heuristic = self
            .heuristic
            .iter()
            .filter(|_| !self.has_domain_heuristic());
        let heuristic = heuristic.map(|name| format!("--heuristic={name}"));
        let flags = Vec::from_iter(ignored.iter().cloned().chain(heuristic)).join(" ");
        let needs_domain = self.enum_mode == Reasoning::Minimal || self.domain().is_some();
        let warnings = [
            (!flags.is_empty())
                .then(|| format!("the tuning of clasp's search is ignored: {flags}")),
            (needs_domain && !self.has_domain_heuristic()).then(|| {
                "as in clasp, --dom-mod and domRec are ignored without --heuristic=domain"
                    .to_owned()
            }),
        ];
        warnings.into_iter().flatten().collect()
    }

    fn has_domain_heuristic(&self) -> bool {
        let name = self.heuristic.as_ref().and_then(|it| it.split(',').next());
        name.is_some_and(|name| name.trim().eq_ignore_ascii_case("domain"))
    }

    fn domain(&self) -> Option<DomainDefault> {
        self.dom_mod.filter(|domain| domain.modifier > 0)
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
            models: self.models.and_then(|models| models.0),
            opt_mode: self.opt_mode.0,
            reasoning: match self.enum_mode {
                Reasoning::Minimal if !self.has_domain_heuristic() => Reasoning::AnswerSets,
                reasoning => reasoning,
            },
            domain: self.domain().filter(|_| self.has_domain_heuristic()),
            sign: self.sign_def,
            random_decisions: self.rand_freq,
            project: match self.project {
                Some(Projection::Auto) => Some(solver::Projection::Auto),
                Some(Projection::Show) => Some(solver::Projection::Show),
                Some(Projection::Project) => Some(solver::Projection::Project),
                Some(Projection::No) | None => None,
            },
            opt_stop: self
                .opt_stop
                .as_ref()
                .map(|bound| bound.0.clone())
                .unwrap_or_default(),
            solve_limit: self.solve_limit,
            ..policy
        })
    }
}
