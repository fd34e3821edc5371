//! What was observed in the training runs, summed by name: the values of guesses, decisions, activity, and the gains
//! of strategies and neighbourhoods.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::runner::Sample;
use crate::policy::{Trace, Verdict};
use crate::solver::{Neighbourhood, Payoff};
use crate::train::job::Run;
use crate::train::profile::{Profile, Profiles};

/// In how many answers an atom was true, of those that have it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Vote {
    pub holds: u32,
    pub seen: u32,
}

pub type Ballot = BTreeMap<String, Vote>;

#[derive(Default)]
pub struct Observed {
    pub pooled: Ballot,
    pub by_subclass: BTreeMap<String, Ballot>,
    pub traces: Vec<Trace>,
    profiles: Profiles,
    neighbourhoods: BTreeMap<String, Vec<Neighbourhood>>,
    payoffs: BTreeMap<String, Vec<Payoff>>,
}

impl Observed {
    /// Takes the observations that do not depend on the names of single atoms.
    pub fn add(&mut self, run: &Run) {
        for (owner, profile) in &run.profiles {
            self.profiles.entry(owner.clone()).or_default().add(profile);
        }
        for (name, &kind) in &run.neighbourhoods {
            self.neighbourhoods
                .entry(name.clone())
                .or_default()
                .push(kind);
        }
        for (strategy, &payoff) in &run.payoffs {
            self.payoffs
                .entry(strategy.clone())
                .or_default()
                .push(payoff);
        }
    }

    pub fn keep_trace(&mut self, sample: &Sample) {
        if sample.trace.result == Verdict::Satisfiable {
            self.traces.push(sample.trace.clone());
        }
    }

    /// The predicates and rules, the most active first.
    pub fn owners(&self) -> Vec<(&String, &Profile)> {
        let mut ranked: Vec<_> = self.profiles.iter().collect();
        ranked.sort_by_key(|(_, profile)| Reverse(profile.activity()));
        ranked
    }

    /// The strategy's part in the last gains of all runs, relative to the strategy with the largest.
    pub fn credit(&self, strategy: &str) -> Option<f64> {
        let total = |payoffs: &Vec<Payoff>| payoffs.iter().map(|payoff| payoff.credit).sum::<f64>();
        let largest = self.payoffs.values().map(total).fold(0.0, f64::max);
        (largest > 0.0).then(|| self.payoffs.get(strategy).map_or(0.0, total) / largest)
    }

    pub fn neighbourhoods(&self) -> BTreeMap<String, Neighbourhood> {
        let kinds = self.neighbourhoods.iter().map(|(name, seen)| {
            let mean = |part: fn(&Neighbourhood) -> f64| {
                seen.iter().map(part).sum::<f64>() / seen.len() as f64
            };
            let rounded = |value: f64| (value * 100.0).round().max(1.0) / 100.0;
            let kind = Neighbourhood {
                weight: rounded(mean(|kind| kind.weight).powi(2)),
                size: rounded(mean(|kind| kind.size.ln()).exp().min(100.0)),
            };
            (name.clone(), kind)
        });
        kinds.collect()
    }

    pub fn count_votes(&mut self, sample: &Sample, chosen: &[String]) {
        let chosen: BTreeSet<_> = chosen.iter().collect();
        let own = self
            .by_subclass
            .entry(sample.trace.label().to_owned())
            .or_default();
        for ballot in [own, &mut self.pooled] {
            for name in sample.guesses.iter().chain(chosen.iter().copied()) {
                ballot.entry(name.clone()).or_default();
            }
            // Without a list of the guesses, each that was voted on before is taken to be among them.
            let guesses: BTreeSet<_> = sample.guesses.iter().collect();
            for (name, vote) in ballot
                .iter_mut()
                .filter(|(name, _)| guesses.is_empty() || guesses.contains(name))
            {
                vote.holds += u32::from(chosen.contains(name));
                vote.seen += 1;
            }
        }
    }
}
