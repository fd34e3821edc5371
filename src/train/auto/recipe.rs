//! A recipe says how to make a policy from observations. The winner of a race can so be made again from more instances.

use std::collections::BTreeMap;
use std::fmt;
use std::num::NonZeroU32;

use super::observed::{Ballot, Observed, Vote};
use crate::policy::{
    AtomAdvice, DEFAULT_DELTA, OptionSet, Policy, Predicate, PredicateAdvice, Settings,
};
use crate::solver::{Engine, Insistence};

/// Advice from earlier answers outranks advice on predicates. True atoms are ranked by their share of votes, in so many steps.
const VOTE_PRIORITY: u32 = 10;
const VOTE_STEPS: u32 = 10;

/// What to take from earlier solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Votes {
    /// Decide their guesses first, as most of them did.
    All,
    /// Decide first only what most of them made true.
    True,
    /// Leave the order to the solver.
    Signs,
}

/// The default changes nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Recipe {
    pub votes: Option<Votes>,
    /// The paper's counts, with this δ.
    pub levels: Option<NonZeroU32>,
    pub predicates: BTreeMap<Predicate, PredicateAdvice>,
    pub rules: BTreeMap<String, AtomAdvice>,
    pub insistence: Insistence,
    pub options: BTreeMap<String, f64>,
    /// Whether neighbourhoods start with the weights and sizes that were seen.
    pub knows_neighbourhoods: bool,
}

impl Recipe {
    /// With what `other` says where this says nothing.
    pub fn backed_by(&self, other: &Self) -> Self {
        let mut both = other.clone();
        let priorities = other.predicates.values().map(|advice| advice.priority);
        let below = priorities
            .chain(other.rules.values().map(|advice| advice.priority))
            .max()
            .unwrap_or(0);
        for (predicate, &advice) in &self.predicates {
            both.predicates.insert(
                predicate.clone(),
                PredicateAdvice {
                    priority: advice.priority + below,
                    ..advice
                },
            );
        }
        for (rule, &advice) in &self.rules {
            both.rules.insert(
                rule.clone(),
                AtomAdvice {
                    priority: advice.priority + below,
                    ..advice
                },
            );
        }
        both.options.extend(self.options.clone());
        Self {
            votes: self.votes.or(other.votes),
            levels: self.levels.or(other.levels),
            insistence: if self.gives_advice() {
                self.insistence
            } else {
                other.insistence
            },
            knows_neighbourhoods: self.knows_neighbourhoods || other.knows_neighbourhoods,
            ..both
        }
    }

    pub fn needs_examples(&self) -> bool {
        self.votes.is_some() || self.levels.is_some()
    }

    pub fn gives_advice(&self) -> bool {
        self.needs_examples() || !self.predicates.is_empty() || !self.rules.is_empty()
    }

    /// The advice alone, without a record of the training. Without a `lead`, no unadvised search runs beside it.
    pub fn policy(&self, observed: &Observed, engine: Engine, lead: Option<u64>) -> Policy {
        let values = Some(self.options.clone()).filter(|values| !values.is_empty());
        let mut policy = Policy {
            settings: Settings {
                engine,
                style: Default::default(),
                by_level: self.levels.is_some(),
                delta: self.levels.unwrap_or(DEFAULT_DELTA),
                insistence: self.insistence,
                hedged: lead.is_some(),
                lead: lead.filter(|_| self.gives_advice()),
            },
            predicates: self.predicates.clone(),
            rules: self.rules.clone(),
            options: Vec::from_iter(values.map(|values| OptionSet {
                values,
                ..OptionSet::default()
            })),
            ..Policy::default()
        };
        if self.knows_neighbourhoods {
            policy.neighbourhoods = observed.neighbourhoods();
        }
        if self.levels.is_some() {
            observed
                .traces
                .iter()
                .for_each(|trace| policy.count_decisions(trace));
        }
        if let Some(votes) = self.votes {
            policy.pooled = votes.advice(&observed.pooled);
            // With one subclass, its advice would be the same as the pooled advice.
            for (label, ballot) in observed
                .by_subclass
                .iter()
                .filter(|_| observed.by_subclass.len() > 1)
            {
                policy.subclasses.entry(label.clone()).or_default().atoms = votes.advice(ballot);
            }
        }
        policy
    }
}

impl Votes {
    fn advice(self, ballot: &Ballot) -> BTreeMap<String, AtomAdvice> {
        let advice = ballot.iter().filter_map(|(name, &Vote { holds, seen })| {
            let sign = 2 * holds >= seen;
            let priority = match self {
                Self::Signs => 0,
                _ if sign => VOTE_PRIORITY + VOTE_STEPS * holds / seen,
                Self::All => VOTE_PRIORITY,
                Self::True => return None,
            };
            Some((
                name.clone(),
                AtomAdvice {
                    sign: Some(sign),
                    priority,
                },
            ))
        });
        advice.collect()
    }
}

impl fmt::Display for Recipe {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts: Vec<_> = self
            .levels
            .iter()
            .map(|delta| format!("counts by level, δ = {delta}"))
            .collect();
        parts.extend(self.votes.map(|votes| {
            match votes {
                Votes::All => "earlier solutions first",
                Votes::True => "true atoms of earlier solutions first",
                Votes::Signs => "signs of earlier solutions",
            }
            .to_owned()
        }));
        let predicates = self
            .predicates
            .iter()
            .map(|(predicate, it)| (it.priority, predicate.to_string(), it.sign, it.order));
        let rules = self
            .rules
            .iter()
            .map(|(rule, it)| (it.priority, format!("rule {rule}"), it.sign, None));
        let mut owners: Vec<_> = predicates.chain(rules).collect();
        owners.sort_by_key(|owner| std::cmp::Reverse(owner.0));
        for (_, owner, sign, order) in owners {
            let sign = sign.map_or(String::new(), |sign| format!(" {sign}"));
            parts.push(match order {
                None => format!("{owner}{sign} first"),
                Some(order) => format!("{owner}{sign}, {order}"),
            });
        }
        match self.insistence {
            Insistence::Firm => {}
            Insistence::Signs => parts.push("order fades".to_owned()),
            Insistence::Fading => parts.push("fading".to_owned()),
        }
        parts.extend(
            self.knows_neighbourhoods
                .then(|| "the neighbourhoods that paid".to_owned()),
        );
        parts.extend(
            self.options
                .iter()
                .map(|(name, value)| format!("{name}={value}")),
        );
        out.pad(&parts.join("; "))
    }
}
