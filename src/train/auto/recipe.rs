//! The candidates of the race. A recipe says how to make a policy of the lessons, so the winner can be made anew of more.

use std::collections::BTreeMap;
use std::fmt;
use std::num::NonZeroU32;

use super::lessons::{Ballot, Lessons, Vote};
use crate::policy::{
    AtomAdvice, DEFAULT_DELTA, Direction, Order, Policy, Predicate, PredicateAdvice, Settings,
};
use crate::solver::{Engine, Insistence, Style};

const DELTAS: [u32; 3] = [1, 4, 16];
/// How many predicates get candidates of their own, and along how many of their arguments.
const MOST_PREDICATES: usize = 6;
const MOST_AXES: usize = 3;
/// Votes outrank predicates. Atoms that were true come first, in so many steps of agreement.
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
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Recipe {
    pub votes: Option<Votes>,
    /// The paper's counts, with this δ.
    pub levels: Option<NonZeroU32>,
    pub predicates: BTreeMap<Predicate, PredicateAdvice>,
    pub insistence: Insistence,
    pub style: Style,
}

/// The policy that changes nothing.
pub fn plain(engine: Engine) -> Policy {
    Recipe::default().policy(&Lessons::default(), engine)
}

impl Recipe {
    /// The first field of the race. A small budget takes only the first ones, so the likeliest lead.
    pub fn candidates(lessons: &Lessons, engine: Engine, delta: Option<NonZeroU32>) -> Vec<Self> {
        let mut kinds = Vec::new();
        if !lessons.pooled.is_empty() {
            let votes = [
                (Votes::All, Insistence::Firm),
                (Votes::All, Insistence::Fading),
                (Votes::True, Insistence::Firm),
                (Votes::Signs, Insistence::Firm),
            ];
            kinds.push(Vec::from(votes.map(|(votes, insistence)| Self {
                votes: Some(votes),
                insistence,
                ..Self::default()
            })));
        }
        for (predicate, profile) in lessons.predicates().into_iter().take(MOST_PREDICATES) {
            let along = |direction| {
                profile.axes().take(MOST_AXES).map(move |argument| {
                    Some(Order {
                        argument,
                        direction,
                    })
                })
            };
            let mut advice: Vec<_> = along(Direction::Ascending)
                .map(|order| (true, order))
                .collect();
            let at = advice.len().min(1);
            advice.splice(at..at, [(true, None), (false, None)]);
            advice.extend(
                along(Direction::Descending)
                    .take(1)
                    .map(|order| (true, order)),
            );
            let recipes = advice.into_iter().map(|(sign, order)| Self {
                predicates: [(
                    predicate.clone(),
                    PredicateAdvice {
                        sign: Some(sign),
                        priority: 1,
                        order,
                    },
                )]
                .into(),
                ..Self::default()
            });
            kinds.push(recipes.collect());
        }
        if lessons
            .traces
            .iter()
            .any(|trace| !trace.decisions.is_empty())
        {
            let deltas = delta.map_or_else(
                || DELTAS.map(NonZeroU32::new).to_vec(),
                |delta| vec![Some(delta)],
            );
            kinds.push(
                deltas
                    .into_iter()
                    .map(|levels| Self {
                        levels,
                        ..Self::default()
                    })
                    .collect(),
            );
        }
        kinds.push(Self::default().restyled(engine).collect());
        let longest = kinds.iter().map(Vec::len).max().unwrap_or(0);
        (0..longest)
            .flat_map(|rank| kinds.iter().filter_map(move |kind| kind.get(rank).cloned()))
            .collect()
    }

    fn restyled(&self, engine: Engine) -> impl Iterator<Item = Self> {
        let styles = [Style::Stable, Style::Focused]
            .into_iter()
            .filter(move |_| engine == Engine::Cdcl);
        styles.map(|style| Self {
            style,
            ..self.clone()
        })
    }

    /// The same advice under other settings.
    pub fn variants(&self, engine: Engine) -> Vec<Self> {
        let insistences = [Insistence::Fading, Insistence::Signs, Insistence::Firm].into_iter();
        let insistences =
            insistences.filter(|_| self.votes.is_some() || !self.predicates.is_empty());
        insistences
            .map(|insistence| Self {
                insistence,
                ..self.clone()
            })
            .chain(self.restyled(engine))
            .collect()
    }

    /// With the advice of `other` where this has none.
    pub fn backed_by(&self, other: &Self) -> Self {
        let mut predicates = other.predicates.clone();
        let below = predicates
            .values()
            .map(|advice| advice.priority)
            .max()
            .unwrap_or(0);
        for (predicate, &advice) in &self.predicates {
            predicates.insert(
                predicate.clone(),
                PredicateAdvice {
                    priority: advice.priority + below,
                    ..advice
                },
            );
        }
        let adds_predicates = predicates.len() > self.predicates.len();
        Self {
            votes: self.votes.or(other.votes),
            levels: self.levels.or(other.levels),
            predicates: if adds_predicates {
                predicates
            } else {
                self.predicates.clone()
            },
            ..*self
        }
    }

    pub fn needs_examples(&self) -> bool {
        self.votes.is_some() || self.levels.is_some()
    }

    pub fn gives_advice(&self) -> bool {
        self.needs_examples() || !self.predicates.is_empty()
    }

    /// The advice alone, without a record of the training.
    pub fn policy(&self, lessons: &Lessons, engine: Engine) -> Policy {
        let mut policy = Policy {
            settings: Settings {
                engine,
                style: self.style,
                by_level: self.levels.is_some(),
                delta: self.levels.unwrap_or(DEFAULT_DELTA),
                insistence: self.insistence,
                hedged: true,
            },
            predicates: self.predicates.clone(),
            ..Policy::default()
        };
        if self.levels.is_some() {
            lessons
                .traces
                .iter()
                .for_each(|trace| policy.count_decisions(trace));
        }
        if let Some(votes) = self.votes {
            policy.pooled = votes.advice(&lessons.pooled);
            // The only subclass would repeat the pool.
            for (label, ballot) in lessons
                .by_subclass
                .iter()
                .filter(|_| lessons.by_subclass.len() > 1)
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
        let mut predicates: Vec<_> = self.predicates.iter().collect();
        predicates.sort_by_key(|(_, advice)| std::cmp::Reverse(advice.priority));
        for (predicate, advice) in predicates {
            let sign = advice.sign.unwrap_or_default();
            parts.push(match advice.order {
                None => format!("{predicate} {sign} first"),
                Some(order) => format!("{predicate} {sign}, {order}"),
            });
        }
        match self.insistence {
            Insistence::Firm => {}
            Insistence::Signs => parts.push("order fades".to_owned()),
            Insistence::Fading => parts.push("fading".to_owned()),
        }
        match self.style {
            Style::Mixed => {}
            Style::Focused => parts.push("focused style".to_owned()),
            Style::Stable => parts.push("stable style".to_owned()),
        }
        out.pad(&parts.join("; "))
    }
}
