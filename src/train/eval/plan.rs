//! Who takes part in a measurement, and what each did on an instance.

use std::ffi::OsString;

use serde::Serialize;

use super::measure::Run;
use crate::policy::Policy;
use crate::solver::Engine;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// No policy.
    Baseline,
    Policy,
    /// No policy and another seed, which shows what luck alone does.
    Control,
    Clasp,
}

#[derive(Debug, Serialize)]
pub struct Contender {
    pub name: String,
    pub role: Role,
    /// Reads a ground program on standard input, and exits as clasp does.
    #[serde(skip)]
    pub command: Vec<OsString>,
    #[serde(skip)]
    pub policy: Policy,
}

#[derive(Debug, Serialize)]
pub struct Plan {
    pub engine: Engine,
    pub seed: u64,
    /// In CPU seconds.
    pub time_limit: f64,
    /// An instance is hard if the baseline needs more CPU seconds than this, or times out.
    pub hard_above: f64,
    /// Those of `--option`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub options: Vec<String>,
    /// The baseline first.
    pub solvers: Vec<Contender>,
}

#[derive(Debug, Serialize)]
pub struct Instance {
    pub name: String,
    pub subclass: Option<String>,
    pub hard: bool,
    /// One for each solver.
    pub runs: Vec<Run>,
}
