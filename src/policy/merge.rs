//! Combining policies. Every step is commutative and associative, so neither order nor grouping matters.
//!
//! Counts add up. Where advice disagrees it is dropped, and where settings disagree the more careful one stays.

use std::collections::BTreeMap;

use super::{AtomAdvice, KnownEncoding, Policy, PredicateAdvice, Settings, Tally};
use crate::solver::{Insistence, Neighbourhood};

#[derive(Debug, thiserror::Error)]
#[error("it was learned with the other engine, and the decisions of dpll and cdcl do not mix")]
pub struct OtherEngine;

impl Policy {
    pub fn merge(&mut self, other: Self) -> Result<(), OtherEngine> {
        if self.settings.engine != other.settings.engine {
            return Err(OtherEngine);
        }
        self.method = self.method.max(other.method);
        self.settings = merged_settings(self.settings, other.settings);
        self.evidence.training = merged_tallies(self.evidence.training, other.evidence.training);
        self.evidence.race.extend(other.evidence.race);
        self.evidence.race.sort();
        KnownEncoding::include(&mut self.encoding, other.encoding);
        merge_maps(&mut self.predicates, other.predicates, merged_predicates);
        self.evidence.expected = agreed(self.evidence.expected, other.evidence.expected);
        self.options = agreed(std::mem::take(&mut self.options), other.options);
        merge_maps(
            &mut self.neighbourhoods,
            other.neighbourhoods,
            |one, other| Neighbourhood {
                weight: one.weight.max(other.weight),
                size: one.size.min(other.size),
            },
        );
        self.streamliners =
            super::streamliners::merged(std::mem::take(&mut self.streamliners), other.streamliners);
        merge_maps(&mut self.rules, other.rules, merged_atoms);
        merge_maps(&mut self.pooled, other.pooled, merged_atoms);
        for (label, theirs) in other.subclasses {
            let ours = self.subclasses.entry(label).or_default();
            ours.instances = ours.instances.saturating_add(theirs.instances);
            merge_maps(&mut ours.atoms, theirs.atoms, merged_atoms);
            for (choice, occurrences) in theirs.levels {
                ours.add_occurrences(choice, &occurrences);
            }
        }
        Ok(())
    }
}

/// The value that both have, else the default, which says nothing.
fn agreed<T: PartialEq + Default>(one: T, other: T) -> T {
    if one == other { one } else { T::default() }
}

fn merge_maps<K: Ord, V: Copy>(
    ours: &mut BTreeMap<K, V>,
    theirs: BTreeMap<K, V>,
    merged: fn(V, V) -> V,
) {
    for (key, value) in theirs {
        ours.entry(key)
            .and_modify(|own| *own = merged(*own, value))
            .or_insert(value);
    }
}

fn merged_atoms(one: AtomAdvice, other: AtomAdvice) -> AtomAdvice {
    AtomAdvice {
        sign: agreed(one.sign, other.sign),
        priority: one.priority.max(other.priority),
    }
}

fn merged_predicates(one: PredicateAdvice, other: PredicateAdvice) -> PredicateAdvice {
    PredicateAdvice {
        sign: agreed(one.sign, other.sign),
        priority: one.priority.max(other.priority),
        order: agreed(one.order, other.order),
    }
}

fn merged_settings(one: Settings, other: Settings) -> Settings {
    Settings {
        engine: one.engine,
        style: agreed(one.style, other.style),
        by_level: one.by_level || other.by_level,
        delta: one.delta.max(other.delta),
        insistence: if one.insistence == other.insistence {
            one.insistence
        } else {
            Insistence::Fading
        },
        hedged: one.hedged || other.hedged,
        lead: one.lead.min(other.lead),
    }
}

fn merged_tallies(one: Tally, other: Tally) -> Tally {
    Tally {
        solved: one.solved.saturating_add(other.solved),
        unsatisfiable: one.unsatisfiable.saturating_add(other.unsatisfiable),
        timed_out: one.timed_out.saturating_add(other.timed_out),
        failed: one.failed.saturating_add(other.failed),
    }
}
