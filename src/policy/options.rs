//! The solver's options, as a policy sets them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Policy;
use crate::solver::Tuning;

/// Values for the instances that fit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OptionSet {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub subclass: Option<String>,
    /// The least size, in ground rules.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub least_rules: Option<usize>,
    pub values: BTreeMap<String, f64>,
}

impl OptionSet {
    pub fn fits(&self, subclass: Option<&str>, rules: usize) -> bool {
        (self.subclass.is_none() || self.subclass.as_deref() == subclass)
            && rules >= self.least_rules.unwrap_or(0)
    }

    /// As `--option` takes them.
    pub fn assignments(&self) -> impl Iterator<Item = String> {
        self.values
            .iter()
            .map(|(name, value)| format!("{name}={value}"))
    }

    /// The options that this release lacks are passed over.
    pub fn tuning(&self) -> Result<Tuning, String> {
        let mut tuning = Tuning::default();
        (self.values.keys().zip(self.assignments()))
            .filter(|(name, _)| Tuning::has(name))
            .try_for_each(|(_, assignment)| tuning.set(&assignment))?;
        Ok(tuning)
    }

    /// The instances that it is for.
    pub fn scope(&self) -> String {
        let subclass = self
            .subclass
            .as_ref()
            .map_or("any instance".to_owned(), |label| {
                format!("subclass {label}")
            });
        subclass
            + &self
                .least_rules
                .map_or(String::new(), |rules| format!(" of {rules} rules or more"))
    }
}

impl Policy {
    /// For every instance, in the place of its own values for these options.
    pub fn set_options(&mut self, values: &BTreeMap<String, f64>) {
        if self.options.is_empty() && !values.is_empty() {
            self.options.push(OptionSet::default());
        }
        (self.options.iter_mut()).for_each(|set| set.values.extend(values.clone()));
    }
}
