//! What solved instances teach: the values of their guesses, and their decisions.
//!
//! Symmetric problems have unrelated solutions, and a vote over those means nothing. So instances are solved in rounds,
//! each with the votes so far as its advice, which makes the solutions agree.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::recipe::{Recipe, Votes};
use super::runner::{Plan, Runner};
use super::sample::Sample;
use crate::policy::{AUXILIARY, Predicate, Trace, Verdict};
use crate::program::Term;
use crate::solver::{Engine, Insistence};

/// In how many solutions an atom was true, of those that have it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Vote {
    pub holds: u32,
    pub seen: u32,
}

pub type Ballot = BTreeMap<String, Vote>;

/// What is known of a whole predicate.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    pub is_guessed: bool,
    /// How often the search without a policy decided it.
    pub decisions: u64,
    /// The first integer that was seen in each argument, and whether there was another.
    integers: BTreeMap<usize, (i32, bool)>,
}

impl Profile {
    fn note_arguments(&mut self, term: &Term<'_>) {
        for (position, argument) in (1..).zip(&term.arguments) {
            if let Ok(value) = argument.parse() {
                let (first, varies) = self.integers.entry(position).or_insert((value, false));
                *varies |= *first != value;
            }
        }
    }

    /// The arguments along which atoms can be ordered, from the last, where time usually stands.
    pub fn axes(&self) -> impl Iterator<Item = usize> {
        self.integers
            .iter()
            .rev()
            .filter(|(_, (_, varies))| *varies)
            .map(|(&position, _)| position)
    }
}

#[derive(Default)]
pub struct Lessons {
    pub pooled: Ballot,
    pub by_subclass: BTreeMap<String, Ballot>,
    pub traces: Vec<Trace>,
    profiles: BTreeMap<Predicate, Profile>,
}

impl Lessons {
    pub fn is_empty(&self) -> bool {
        self.profiles.is_empty()
    }

    /// The user's predicates that matter most to the search, the guessed ones first.
    pub fn predicates(&self) -> Vec<(&Predicate, &Profile)> {
        let mut ranked: Vec<_> = self
            .profiles
            .iter()
            .filter(|(predicate, _)| predicate.name != AUXILIARY)
            .collect();
        ranked.sort_by_key(|(_, profile)| Reverse((profile.is_guessed, profile.decisions)));
        ranked
    }

    /// Learns from `samples`, easy ones first. Those that firm advice does not solve get a second try with fading advice.
    pub fn take_rounds(&mut self, runner: &Runner<'_>, samples: &mut [Sample], share: f64) {
        samples.iter().for_each(|sample| self.study(sample));
        let allotment = runner.budget.allot(share);
        let mut waiting: Vec<_> = samples
            .iter_mut()
            .filter(|sample| sample.trace.result != Verdict::Unsatisfiable)
            .collect();
        waiting.sort_by_key(|sample| (!sample.is_easy, sample.effort));
        for insistence in [Insistence::Firm, Insistence::Fading] {
            let (mut unsolved, mut solved) = (Vec::new(), 0);
            while !waiting.is_empty() {
                let fair_limit = allotment.left() / (waiting.len() + unsolved.len() + 1) as u64;
                // The first solution is the one that all others are drawn to, so it gets the work that it needs.
                let limit = |sample: &Sample| {
                    if self.pooled.is_empty() {
                        fair_limit.max(allotment.left().min(sample.effort + 1))
                    } else {
                        fair_limit
                    }
                };
                let count = if self.pooled.is_empty() {
                    1
                } else {
                    solved.max(2)
                };
                let round: Vec<_> = waiting
                    .drain(..count.min(waiting.len()))
                    .filter(|sample| limit(sample) > sample.load)
                    .collect();
                // A solution is the same whoever finds it, and this engine finds more.
                let recipe = Recipe {
                    votes: Some(Votes::All),
                    insistence,
                    ..Recipe::default()
                };
                let plan = Plan::new(recipe.policy(self, Engine::Cdcl));
                let Some(runs) =
                    runner.teach("solving with the advice so far", &plan, &round, limit)
                else {
                    return;
                };
                for (sample, run) in round.into_iter().zip(runs) {
                    if !run.ended() {
                        unsolved.push(sample);
                        continue;
                    }
                    sample.trace.result = run.verdict;
                    solved += 1;
                    self.count_votes(sample, &run.guessed);
                }
            }
            waiting = unsolved;
        }
    }

    /// Takes what needs no further solve.
    fn study(&mut self, sample: &Sample) {
        for name in sample.guess_names() {
            self.profile(name).is_guessed = true;
        }
        for choice in sample.trace.decisions.iter().flatten() {
            self.profile(choice.name()).decisions += 1;
        }
        if sample.trace.result == Verdict::Satisfiable {
            self.traces.push(sample.trace.clone());
        }
    }

    fn profile(&mut self, name: &str) -> &mut Profile {
        let term = Term::split(name);
        let profile = self.profiles.entry(Predicate::of(&term)).or_default();
        profile.note_arguments(&term);
        profile
    }

    fn count_votes(&mut self, sample: &Sample, guessed: &[bool]) {
        let own = self
            .by_subclass
            .entry(sample.trace.label().to_owned())
            .or_default();
        for ballot in [own, &mut self.pooled] {
            for (name, &holds) in sample.guess_names().zip(guessed) {
                let vote = ballot.entry(name.to_owned()).or_default();
                vote.holds += u32::from(holds);
                vote.seen += 1;
            }
        }
    }
}
