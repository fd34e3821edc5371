//! How branch and bound decides once it has an answer. The ways take turns in rounds, and those that gain get more.

use std::collections::BTreeMap;

use super::bandit::{Bandit, Pull};
use super::reward::Reward;
use crate::solver::cdcl::Cdcl;
use crate::solver::engine::Checked;
use crate::solver::lit::Lit;
use crate::solver::options::Neighbourhood;
use crate::solver::problem::Model;

/// The largest share of the best answer that a round leaves to activity.
const MOST_FREED: f64 = 0.2;
/// A round lasts for at least this much work for each variable.
const WORK_PER_VARIABLE: u64 = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branching {
    /// Decides most guesses of the best answer first.
    BestAnswer,
    /// Takes only its signs.
    BestSigns,
    /// Takes its signs, but for the atoms that lower the costs. Where costs are a worst case, only that takes large steps.
    LowerCosts,
    /// Leaves it behind, since it may be a dead end.
    Fresh,
}

/// With their identifiers in policies.
pub const BRANCHINGS: [(Branching, &str); 4] = [
    (Branching::BestAnswer, "branch:best"),
    (Branching::LowerCosts, "branch:costs"),
    (Branching::BestSigns, "branch:signs"),
    (Branching::Fresh, "branch:fresh"),
];

pub struct Rounds {
    pub branchings: Bandit<Branching>,
    /// That of the round in progress.
    pull: Option<Pull<Branching>>,
    reward: Reward,
    /// The work at which this round began, and at which it ends.
    start: u64,
    end: u64,
    /// The rounds since the last gain.
    failures: u64,
    random: fastrand::Rng,
}

impl Rounds {
    pub fn new(engine: &Checked<Cdcl>, known: &BTreeMap<String, Neighbourhood>) -> Self {
        Self {
            branchings: Bandit::new(BRANCHINGS.to_vec(), known, engine.config.tuning.bb_round),
            pull: None,
            reward: Reward::new(engine.problem.objective.offsets.len()),
            start: 0,
            end: 0,
            failures: 0,
            random: fastrand::Rng::with_seed(engine.config.seed),
        }
    }

    /// Ends the round with an answer of its own.
    pub fn on_gain(&mut self, new: &[i64], old: &[i64], work: u64) {
        let reward = self.reward.of(new, old);
        self.finish(reward, work);
        self.failures = 0;
    }

    fn finish(&mut self, reward: f64, work: u64) {
        if let Some(pull) = self.pull.take() {
            self.branchings
                .reward(pull, reward, (work - self.start + 1) as f64, 0.0);
            self.failures += 1;
        }
    }

    /// Begins the next round if it is due. `is_new` if the engine has not yet seen `best`.
    pub fn steer(&mut self, engine: &mut Checked<Cdcl>, best: &Model, is_new: bool) {
        let (work, problem) = (engine.work(), &*engine.problem);
        let is_due = (self.pull.is_none() || work >= self.end) && !problem.guesses.is_empty();
        if is_due {
            self.finish(0.0, work);
            self.pull = Some(self.branchings.pull());
        }
        let branching = self.pull.map_or(Branching::BestSigns, |pull| pull.value);
        if is_due {
            let length = engine
                .config
                .tuning
                .bb_round
                .max(WORK_PER_VARIABLE * best.values.len() as u64);
            let patience = if branching == Branching::BestAnswer {
                1
            } else {
                1 + self.failures / 2
            };
            (self.start, self.end) = (work, work + length * patience);
        } else if !is_new || branching == Branching::Fresh {
            return;
        }
        let guesses = problem
            .guesses
            .iter()
            .map(|atom| problem.lit(atom.positive()));
        let share = 1.0 - MOST_FREED * self.random.f64();
        let kept = guesses.filter(|&lit| {
            branching == Branching::BestAnswer
                && best.values.holds(lit)
                && self.random.f64() < share
        });
        engine.search.prefer(kept.map(Lit::var).collect());
        let mut values = if branching == Branching::Fresh {
            &problem.phases
        } else {
            &best.values
        }
        .clone();
        if branching == Branching::LowerCosts {
            problem.wanted.iter().rev().for_each(|&lit| values.set(lit));
        }
        engine
            .search
            .adopt_phases(&values, branching != Branching::Fresh);
    }
}
