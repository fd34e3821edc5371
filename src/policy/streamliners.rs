//! The streamliners of a policy. They are source text, so they take effect only if they are grounded with the program.

use serde::{Deserialize, Serialize};

use super::Policy;
use crate::ground;
use crate::program::Program;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Streamliner {
    /// That of its guard in a ground program.
    pub name: String,
    /// Constraints in gringo's language, and the rules of their helper predicates.
    pub text: String,
    /// Its own part in the speedup of the race.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gain: Option<f64>,
}

impl Policy {
    /// The streamliners, as the grounder takes them.
    pub fn to_ground(&self) -> Vec<ground::Streamliner> {
        let copy = |it: &Streamliner| ground::Streamliner {
            name: it.name.clone(),
            text: it.text.clone(),
        };
        self.streamliners.iter().map(copy).collect()
    }

    pub(super) fn lack_of_streamliners(&self, program: &Program) -> Option<String> {
        let is_lacking =
            |it: &&Streamliner| program.guards().iter().all(|guard| guard.name != it.name);
        let (lacking, all) = (
            self.streamliners.iter().filter(is_lacking).count(),
            self.streamliners.len(),
        );
        (lacking > 0).then(|| {
            format!("this program lacks {lacking} of the policy's {all} streamliners, which must be grounded with it, as by `dors-ground --policy`; the rest of the policy is used")
        })
    }

    pub(super) fn check_streamliners(&self) -> Result<(), String> {
        let is_bad = |it: &&Streamliner| {
            it.name.trim() != it.name || it.name.is_empty() || it.name.contains(char::is_control)
        };
        match self.streamliners.iter().find(is_bad) {
            Some(bad) => Err(format!(
                "the name {:?} of a streamliner must be one line of text",
                bad.name
            )),
            None => Ok(()),
        }
    }
}

/// Two lists that differ have no common order of trust, so the greater gain then comes first.
pub(super) fn merged(one: Vec<Streamliner>, other: Vec<Streamliner>) -> Vec<Streamliner> {
    if one == other || other.is_empty() {
        return one;
    }
    if one.is_empty() {
        return other;
    }
    let (mut all, gain) = ([one, other].concat(), |it: &Streamliner| {
        it.gain.unwrap_or(0.0)
    });
    all.sort_by(|a, b| {
        (gain(b).total_cmp(&gain(a))).then_with(|| (&a.text, &a.name).cmp(&(&b.text, &b.name)))
    });
    let mut seen = std::collections::BTreeSet::new();
    all.retain(|it| seen.insert(it.text.clone()));
    all
}
