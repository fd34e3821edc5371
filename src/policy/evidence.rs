//! What a policy rests on: its training instances, and the race.

use serde::{Deserialize, Serialize};

use super::lines::line_for_each_item;
use super::trace::Verdict;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Evidence {
    pub training: Tally,
    #[serde(serialize_with = "line_for_each_item")]
    pub race: Vec<Candidate>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub expected: Option<Expectation>,
}

/// The speedup to expect of the policy, from runs that were made after it was chosen.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Expectation {
    pub gain: f64,
    /// The interval of 90% confidence for the geometric mean.
    pub low: f64,
    pub high: f64,
    pub runs: u32,
    /// What another seed gains on the same instances, without a policy.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub control: Option<f64>,
}

impl std::fmt::Display for Expectation {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self {
            gain,
            low,
            high,
            runs,
            control,
        } = self;
        write!(
            out,
            "{gain:.2} times as fast on new instances (90% sure of {low:.2} to {high:.2}, from {runs} runs)"
        )?;
        control.map_or(Ok(()), |control| {
            write!(out, "; the control, another seed, has {control:.2}")
        })
    }
}

/// How the training instances ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tally {
    pub solved: u32,
    pub unsatisfiable: u32,
    pub timed_out: u32,
    pub failed: u32,
}

impl Tally {
    pub fn add(&mut self, verdict: Verdict) {
        *match verdict {
            Verdict::Satisfiable => &mut self.solved,
            Verdict::Unsatisfiable => &mut self.unsatisfiable,
            Verdict::Unknown => &mut self.timed_out,
        } += 1;
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self {
            solved,
            unsatisfiable,
            timed_out,
            failed,
        } = self;
        write!(
            out,
            "{solved} solved, {unsatisfiable} unsatisfiable, {timed_out} timed out, {failed} failed"
        )
    }
}

/// One candidate of the race, compared with runs without a policy on the same instances.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Candidate {
    pub description: String,
    /// Runs on instances that it was not learned from.
    pub runs: u32,
    pub with: Score,
    pub without: Score,
    pub kept: bool,
    /// Its own part in the speedup, in hundredths.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gain_percent: Option<u32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Score {
    pub solved: u32,
    /// The solver's count of work, over all runs.
    pub work: u64,
}
