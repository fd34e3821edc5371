//! What a policy holds.

use std::collections::BTreeMap;
use std::num::NonZeroU32;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::lines::{line_for_each_entry, line_for_each_item};
use super::{
    AUXILIARY, Choice, Evidence, KnownEncoding, OptionSet, Predicate, Streamliner, Trace, Verdict,
};
use crate::solver::{Engine, Insistence, Neighbourhood, Style};

/// The paper's scaling factor δ, where nobody has chosen one.
pub const DEFAULT_DELTA: NonZeroU32 = NonZeroU32::MIN;

/// What was learned from solved instances: advice on the order of search, and constraints to try first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Policy {
    pub method: Method,
    pub settings: Settings,
    pub evidence: Evidence,
    pub encoding: Option<KnownEncoding>,
    /// Most trusted first.
    #[serde(
        default,
        skip_serializing_if = "Vec::is_empty",
        serialize_with = "line_for_each_item"
    )]
    pub streamliners: Vec<Streamliner>,
    /// For atoms that have no advice of their own.
    #[serde(serialize_with = "line_for_each_entry")]
    pub predicates: BTreeMap<Predicate, PredicateAdvice>,
    /// For the auxiliary atoms of a rule, by its name.
    #[serde(
        default,
        skip_serializing_if = "BTreeMap::is_empty",
        serialize_with = "line_for_each_entry"
    )]
    pub rules: BTreeMap<String, AtomAdvice>,
    /// The last that fits an instance counts.
    #[serde(
        default,
        skip_serializing_if = "Vec::is_empty",
        serialize_with = "line_for_each_item"
    )]
    pub options: Vec<OptionSet>,
    #[serde(
        default,
        skip_serializing_if = "BTreeMap::is_empty",
        serialize_with = "line_for_each_entry"
    )]
    pub neighbourhoods: BTreeMap<String, Neighbourhood>,
    /// By label; the empty label stands for instances without a subclass.
    pub subclasses: BTreeMap<String, Subclass>,
    /// For instances whose subclass has no advice on atoms.
    #[serde(serialize_with = "line_for_each_entry")]
    pub pooled: BTreeMap<String, AtomAdvice>,
}

/// How a policy is learned.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ValueEnum,
)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// Count decisions by level, exactly as in the paper
    Paper,
    /// Learn several kinds of advice, race them, and keep what wins
    #[default]
    Auto,
}

/// How the solver follows a policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    pub engine: Engine,
    pub style: Style,
    /// Whether the occurrence counts choose literals.
    pub by_level: bool,
    pub delta: NonZeroU32,
    pub insistence: Insistence,
    /// Whether a search without the advice runs beside the one with it.
    pub hedged: bool,
    /// The work that advised search gets before any other.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lead: Option<u64>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            engine: Engine::default(),
            style: Style::default(),
            by_level: false,
            delta: DEFAULT_DELTA,
            insistence: Insistence::default(),
            hedged: true,
            lead: None,
        }
    }
}

/// What was learned from the instances of one subclass σ.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Subclass {
    /// The decision sequences that went into it.
    pub instances: u32,
    /// For each literal: a level, and in how many sequences it stands there. Sorted by level.
    #[serde(serialize_with = "line_for_each_entry")]
    pub levels: BTreeMap<Choice, Vec<(u32, u32)>>,
    #[serde(serialize_with = "line_for_each_entry")]
    pub atoms: BTreeMap<String, AtomAdvice>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AtomAdvice {
    /// The truth value to try first.
    pub sign: Option<bool>,
    /// Higher is decided earlier; 0 leaves the order to the solver. Atoms and predicates share one scale.
    pub priority: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PredicateAdvice {
    pub sign: Option<bool>,
    pub priority: u32,
    /// The order among atoms of one priority. Predicates that share a priority interleave along it.
    pub order: Option<Order>,
}

/// An order along an integer argument, such as time. Atoms with another term there come last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Order {
    /// Counted from 1.
    pub argument: usize,
    pub direction: Direction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Ascending,
    Descending,
}

impl std::fmt::Display for Order {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let end = match self.direction {
            Direction::Ascending => "lowest",
            Direction::Descending => "highest",
        };
        write!(out, "{end} argument {} first", self.argument)
    }
}

impl Policy {
    /// The policy that changes nothing.
    pub fn plain(engine: Engine) -> Self {
        Self {
            settings: Settings {
                engine,
                ..Settings::default()
            },
            ..Self::default()
        }
    }

    /// The paper's policy: occurrence counts, with no unadvised search beside them.
    pub fn paper<'a>(
        engine: Engine,
        delta: NonZeroU32,
        traces: impl IntoIterator<Item = &'a Trace>,
    ) -> Self {
        let settings = Settings {
            engine,
            delta,
            by_level: true,
            hedged: false,
            ..Settings::default()
        };
        let mut policy = Self {
            method: Method::Paper,
            settings,
            ..Self::default()
        };
        traces.into_iter().for_each(|trace| policy.count(trace));
        policy
    }

    /// Notes a training instance (its verdict, encoding and subclass), but not its decisions.
    pub fn record(&mut self, trace: &Trace) {
        self.evidence.training.add(trace.result);
        KnownEncoding::include(
            &mut self.encoding,
            trace.encoding.as_ref().map(KnownEncoding::from),
        );
        if trace.result == Verdict::Satisfiable {
            self.subclasses
                .entry(trace.label().to_owned())
                .or_default()
                .instances += 1;
        }
    }

    /// Notes a training instance, and adds its decisions to the occurrence counts.
    pub fn count(&mut self, trace: &Trace) {
        self.record(trace);
        if trace.result == Verdict::Satisfiable {
            self.count_decisions(trace);
        }
    }

    /// Adds to the occurrence counts alone.
    pub fn count_decisions(&mut self, trace: &Trace) {
        let subclass = self.subclasses.entry(trace.label().to_owned()).or_default();
        for (level, choice) in (1..).zip(&trace.decisions) {
            if let Some(choice) = choice {
                subclass.add_occurrences(choice.clone(), &[(level, 1)]);
            }
        }
    }

    pub fn counts_levels(&self) -> bool {
        self.settings.by_level
            && self
                .subclasses
                .values()
                .any(|subclass| !subclass.levels.is_empty())
    }

    pub fn advises_atoms(&self) -> bool {
        !self.pooled.is_empty()
            || self
                .subclasses
                .values()
                .any(|subclass| !subclass.atoms.is_empty())
    }

    pub fn gives_advice(&self) -> bool {
        self.counts_levels() || self.advises_atoms() || self.advises_by_name()
    }

    /// Whether it advises on whole predicates or rules.
    pub fn advises_by_name(&self) -> bool {
        !self.predicates.is_empty() || !self.rules.is_empty()
    }

    /// Whether it needs the markers of `augment`: for the names of auxiliary atoms, or for the subclass.
    pub fn needs_markers(&self) -> bool {
        let mut atoms = (self.subclasses.values())
            .flat_map(|it| it.atoms.keys())
            .chain(self.pooled.keys());
        self.method == Method::Paper
            || self.counts_levels()
            || !self.rules.is_empty()
            || atoms.any(|name| name.starts_with(AUXILIARY))
            || self
                .predicates
                .keys()
                .any(|it| it.name.starts_with(AUXILIARY))
            || self.subclasses.keys().any(|label| !label.is_empty())
            || self.options.iter().any(|set| set.subclass.is_some())
    }

    /// Whether its engine searches with it just as without.
    pub fn changes_nothing(&self) -> bool {
        !self.gives_advice()
            && self.settings.style == Style::default()
            && self.streamliners.is_empty()
            && self.options.is_empty()
            && self.neighbourhoods.is_empty()
    }

    /// The occurrence counts that apply to the subclass `label`.
    pub(super) fn levels_for(
        &self,
        label: &str,
    ) -> impl Iterator<Item = (&Choice, &Vec<(u32, u32)>)> {
        let subclass = self
            .subclasses
            .get(label)
            .filter(|_| self.settings.by_level);
        subclass.into_iter().flat_map(|subclass| &subclass.levels)
    }

    /// The advice on atoms that applies to the subclass `label`.
    pub(super) fn atoms_for(&self, label: &str) -> &BTreeMap<String, AtomAdvice> {
        let own = self.subclasses.get(label).map(|subclass| &subclass.atoms);
        own.filter(|atoms| !atoms.is_empty())
            .unwrap_or(&self.pooled)
    }
}

impl Subclass {
    pub(super) fn add_occurrences(&mut self, choice: Choice, occurrences: &[(u32, u32)]) {
        let known = self.levels.entry(choice).or_default();
        for &(level, count) in occurrences {
            match known.binary_search_by_key(&level, |&(level, _)| level) {
                Ok(at) => known[at].1 = known[at].1.saturating_add(count),
                Err(at) => known.insert(at, (level, count)),
            }
        }
    }
}
