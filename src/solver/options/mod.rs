//! What to search for, and how.

mod domain;
mod tuning;

use std::collections::BTreeMap;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

pub use self::domain::DomainDefault;
#[cfg(test)]
pub use self::tuning::SETTINGS;
pub use self::tuning::{Tuning, describe_options};

use crate::program::{Atom, Program};

/// The search algorithm.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ValueEnum,
)]
#[serde(rename_all = "lowercase")]
pub enum Engine {
    /// Lookahead with chronological backtracking, as in smodels
    Dpll,
    /// Conflict-driven clause learning
    #[default]
    Cdcl,
}

impl std::fmt::Display for Engine {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.pad(match self {
            Self::Dpll => "dpll",
            Self::Cdcl => "cdcl",
        })
    }
}

/// The main setting of the CDCL engine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Style {
    /// Alternate between the other two
    #[default]
    Mixed,
    /// Restart often, which suits proofs
    Focused,
    /// Restart seldom and return to the best assignment so far, which suits finding answers
    Stable,
}

/// How to reach the optimum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum OptStrategy {
    /// All of the others, with most effort for the one that pays
    #[default]
    Auto,
    /// Branch and bound: ever better answer sets
    Bb,
    /// Unsatisfiable cores: an ever higher lower bound
    Usc,
    /// Large neighbourhoods: keep most of the best answer set, and solve the rest
    Lns,
}

/// What to do with minimize statements.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum OptMode {
    /// Find ever better answer sets, until one is proven optimal
    #[default]
    Opt,
    /// Prove the optimum, then enumerate the optimal answer sets
    #[value(name = "optN")]
    OptN,
    /// Enumerate answer sets and report their costs
    Enum,
    /// Ignore minimize statements
    Ignore,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reasoning {
    #[default]
    AnswerSets,
    /// What some answer set shows.
    Brave,
    /// What every answer set shows.
    Cautious,
    /// clasp's `domRec`: answer sets that are minimal in the atoms which the heuristic decides first.
    Minimal,
}

impl Reasoning {
    pub fn is_consequences(self) -> bool {
        matches!(self, Self::Brave | Self::Cautious)
    }
}

/// The value that a decision tries first, where nothing else has a say.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Sign {
    /// Atoms false and bodies true
    #[default]
    Asp,
    /// True
    Pos,
    /// False
    Neg,
    /// At random, by the seed
    Rnd,
}

/// What answers are told apart by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Projection {
    /// The atoms of `#project` or, without any, what is shown.
    Auto,
    Show,
    Project,
}

/// What a kind of neighbourhood starts with.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Neighbourhood {
    /// Its share of the work, relative to its alternatives: above 0, and at most 1.
    pub weight: f64,
    /// A factor on the usual size.
    pub size: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub engine: Engine,
    pub style: Style,
    pub seed: u64,
    /// How many answers to find; 0 is all. `None` is all when optimising or computing consequences, else one.
    /// Under [`OptMode::OptN`] only optimal answers count.
    pub models: Option<u64>,
    pub opt_mode: OptMode,
    /// Only answers that cost at most this count, by the order of costs. It may leave out the lower priorities.
    pub cost_bound: Vec<i64>,
    /// The search ends at an answer that costs at most this.
    pub opt_stop: Vec<i64>,
    pub opt_strategy: OptStrategy,
    /// 0 counts as 1.
    pub threads: usize,
    pub tuning: Tuning,
    /// By the identifier of the kind.
    pub neighbourhoods: BTreeMap<String, Neighbourhood>,
    pub reasoning: Reasoning,
    /// One answer for each assignment to these atoms.
    pub project: Option<Projection>,
    pub domain: Option<DomainDefault>,
    pub sign: Sign,
    /// The share of decisions that take any open variable.
    pub random_decisions: f64,
    /// Whether the first answer comes with its decision sequence.
    pub records_decisions: bool,
    /// Gives up when `Statistics::work` passes this.
    pub work_limit: Option<u64>,
    /// Gives up when the conflicts or the restarts reach these.
    pub solve_limit: Option<(u64, u64)>,
}

impl Options {
    /// The atoms that projection and consequences are about, or `None` if that is what is shown.
    pub(super) fn projected<'a>(&self, program: &'a Program) -> Option<&'a [Atom]> {
        match self.project {
            Some(Projection::Show) => None,
            Some(Projection::Project) => Some(program.projection.as_deref().unwrap_or_default()),
            Some(Projection::Auto) | None => program.projection.as_deref(),
        }
    }
}
