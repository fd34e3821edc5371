//! How much of a policy applies to some programs.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Policy, Streamliner, owner};
use crate::program::Program;

/// The names, predicates and rules of a policy that occur in one program.
pub struct Matches<'a> {
    label: String,
    names: FxHashSet<&'a str>,
    owners: BTreeSet<String>,
    /// The streamliners that have a ground instance.
    streamliners: BTreeSet<String>,
}

/// Counted in pieces of advice: a recorded decision, the advice on one atom, predicate or rule, or a streamliner.
#[derive(Clone, Debug, Default)]
pub struct Loss {
    pub total: u64,
    pub lost: u64,
    /// A name that is lost.
    pub example: Option<String>,
}

#[derive(Debug, Default)]
pub struct Coverage {
    /// By the rule or predicate that the advice is about.
    pub owners: BTreeMap<String, Loss>,
    /// Subclasses of the policy that no program belongs to, and that are left out.
    pub unchecked: usize,
}

impl Coverage {
    /// How many pieces of advice apply, and how many there are.
    pub fn totals(&self) -> (u64, u64) {
        let total: u64 = self.owners.values().map(|share| share.total).sum();
        (
            total - self.owners.values().map(|share| share.lost).sum::<u64>(),
            total,
        )
    }

    fn add(&mut self, owner: String, name: &str, weight: u64, found: bool) {
        let share = self.owners.entry(owner).or_default();
        share.total += weight;
        if !found {
            share.lost += weight;
            share.example.get_or_insert_with(|| name.to_owned());
        }
    }
}

impl Policy {
    /// Each name that the subclass `label` is advised on, with its number of pieces of advice.
    fn weighted_names(&self, label: &str) -> impl Iterator<Item = (&str, u64)> {
        let decisions = self.levels_for(label).map(|(choice, levels)| {
            (
                choice.name(),
                levels.iter().map(|&(_, count)| u64::from(count)).sum(),
            )
        });
        decisions.chain(self.atoms_for(label).keys().map(|name| (name.as_str(), 1)))
    }

    pub fn matches(&self, program: &Program) -> Matches<'_> {
        let label = program.subclass.clone().unwrap_or_default();
        let present: FxHashSet<_> = program.names.iter().map(|(_, name)| name).collect();
        let names = self
            .weighted_names(&label)
            .map(|(name, _)| name)
            .filter(|name| present.contains(name))
            .collect();
        let guards = FxHashMap::from_iter(program.guards().iter().map(|it| (it.atom, &it.name)));
        let literals = program.rules.iter().flat_map(|rule| rule.body.literals);
        let used = BTreeSet::from_iter(literals.filter_map(|literal| guards.get(&literal.atom())));
        Matches {
            streamliners: used.into_iter().copied().cloned().collect(),
            names,
            owners: present
                .iter()
                .filter(|_| self.advises_by_name())
                .map(|name| owner(name))
                .collect(),
            label,
        }
    }

    /// Advice applies if any program of its subclass has its name.
    pub fn coverage(&self, matches: &[Matches<'_>]) -> Coverage {
        let labels: BTreeSet<_> = matches.iter().map(|found| found.label.as_str()).collect();
        let unchecked = self
            .subclasses
            .keys()
            .filter(|label| !labels.contains(label.as_str()))
            .count();
        let mut coverage = Coverage {
            unchecked,
            ..Coverage::default()
        };
        for label in labels {
            let of_subclass = matches.iter().filter(|found| found.label == label);
            let found: FxHashSet<_> = of_subclass
                .flat_map(|found| found.names.iter().copied())
                .collect();
            for (name, weight) in self.weighted_names(label) {
                coverage.add(owner(name), name, weight, found.contains(name));
            }
        }
        let rules = self.rules.keys().map(|rule| format!("rule {rule}"));
        for owner in self.predicates.keys().map(ToString::to_string).chain(rules) {
            let found = matches.iter().any(|found| found.owners.contains(&owner));
            coverage.add(owner.clone(), &owner, 1, found);
        }
        for Streamliner { name, text, .. } in &self.streamliners {
            let found = matches
                .iter()
                .any(|found| found.streamliners.contains(name));
            coverage.add(
                format!("streamliner {name}"),
                &text.replace('\n', " "),
                1,
                found,
            );
        }
        coverage
    }
}
