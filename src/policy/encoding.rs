//! Telling whether a program comes from the encoding that a policy was learned on.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::program::EncodingRecord;

/// What the encodings of all training instances have in common.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct KnownEncoding {
    /// Empty after training in several languages.
    pub dialect: String,
    pub rules: Common,
    pub outline: Common,
}

/// The intersection of some sets.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Common {
    /// Whether some instances had further items, in which case a program may have some too.
    pub varies: bool,
    pub shared: BTreeSet<String>,
}

impl Common {
    fn include(&mut self, other: &Self) {
        self.varies |= other.varies || self.shared != other.shared;
        self.shared.retain(|item| other.shared.contains(item));
    }

    /// How many items `found` lacks, and how many it should not have.
    fn difference(&self, found: &BTreeSet<String>) -> (usize, usize) {
        let added = if self.varies {
            0
        } else {
            found.difference(&self.shared).count()
        };
        (self.shared.difference(found).count(), added)
    }
}

impl From<&EncodingRecord> for KnownEncoding {
    fn from(record: &EncodingRecord) -> Self {
        let only = |set: &BTreeSet<String>| Common {
            varies: false,
            shared: set.clone(),
        };
        Self {
            dialect: record.dialect.clone(),
            rules: only(&record.rules),
            outline: only(&record.outline),
        }
    }
}

impl KnownEncoding {
    pub(super) fn include(known: &mut Option<Self>, other: Option<Self>) {
        match (known.as_mut(), other) {
            (_, None) => {}
            (None, other) => *known = other,
            (Some(known), Some(other)) => {
                if known.dialect != other.dialect {
                    known.dialect.clear();
                }
                known.rules.include(&other.rules);
                known.outline.include(&other.outline);
            }
        }
    }

    /// How `record` differs, if it does. Rules are compared within one language, predicates across languages.
    pub(super) fn difference(&self, record: &EncodingRecord) -> Option<String> {
        let (what, (lacking, added)) = if self.dialect == record.dialect {
            ("rules", self.rules.difference(&record.rules))
        } else {
            ("predicates", self.outline.difference(&record.outline))
        };
        (lacking + added > 0).then(|| format!("{what}: {lacking} gone, {added} new"))
    }

    /// Whether `record` lacks most of the predicates and most of the rules, and so encodes another problem.
    pub(super) fn is_unrelated_to(&self, record: &EncodingRecord) -> bool {
        [
            (&self.outline, &record.outline),
            (&self.rules, &record.rules),
        ]
        .iter()
        .all(|(known, found)| 2 * known.difference(found).0 > known.shared.len())
    }

    /// Whether the training instances decide no predicate in common, although some decide any.
    pub fn is_mixed(&self) -> bool {
        self.outline.varies && self.outline.shared.is_empty()
    }
}
