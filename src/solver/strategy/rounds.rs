//! How branch and bound decides once it has an answer. The ways take turns in rounds, and those that gain get more.

use std::collections::BTreeMap;

use super::bandit::Bandit;
use super::merit::Merit;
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
pub enum Way {
    /// Decides most guesses of the best answer first.
    Keep,
    /// Takes only its signs.
    Follow,
    /// Takes its signs, but for the atoms that lower the costs. Where costs are a worst case, only that takes large steps.
    Aim,
    /// Leaves it behind, since it may be a dead end.
    Leave,
}

pub struct Rounds {
    pub ways: Bandit<Way>,
    way: Way,
    merit: Merit,
    /// The work at which this round began, and at which it ends.
    start: u64,
    end: u64,
    /// The rounds since the last gain.
    failures: u64,
    random: fastrand::Rng,
}

impl Rounds {
    pub fn new(engine: &Checked<Cdcl<'_>>, known: &BTreeMap<String, Neighbourhood>) -> Self {
        let ways = vec![
            (Way::Keep, "branching on the best answer"),
            (Way::Aim, "branching towards lower costs"),
            (Way::Follow, "branching with the best answer's signs"),
            (Way::Leave, "branching afresh"),
        ];
        Self {
            ways: Bandit::new(ways, known, engine.config.tuning.bb_round),
            way: Way::Follow,
            merit: Merit::new(engine.problem.objective.offsets.len()),
            start: 0,
            end: 0,
            failures: 0,
            random: fastrand::Rng::with_seed(engine.config.seed),
        }
    }

    /// Ends the round with an answer of its own.
    pub fn on_gain(&mut self, new: &[i64], old: &[i64], work: u64) {
        let merit = self.merit.of(new, old);
        self.finish(merit, work);
        self.failures = 0;
    }

    fn finish(&mut self, merit: f64, work: u64) {
        if std::mem::take(&mut self.end) > 0 {
            self.ways.reward(merit, (work - self.start + 1) as f64, 0.0);
            self.failures += 1;
        }
    }

    /// Begins the next round if it is due. `is_new` if the engine has not yet seen `best`.
    pub fn steer(&mut self, engine: &mut Checked<Cdcl<'_>>, best: &Model, is_new: bool) {
        let (work, problem) = (engine.work(), &*engine.problem);
        if work >= self.end && !problem.guesses.is_empty() {
            self.finish(0.0, work);
            self.way = self.ways.choose().0;
            let length = engine
                .config
                .tuning
                .bb_round
                .max(WORK_PER_VARIABLE * best.values.len() as u64);
            (self.start, self.end) = (
                work,
                work + length
                    * if self.way == Way::Keep {
                        1
                    } else {
                        1 + self.failures / 2
                    },
            );
        } else if !is_new || self.way == Way::Leave {
            return;
        }
        let guesses = problem
            .guesses
            .iter()
            .map(|atom| problem.lit(atom.positive()));
        let share = 1.0 - MOST_FREED * self.random.f64();
        let kept = guesses.filter(|&lit| {
            self.way == Way::Keep && best.values.holds(lit) && self.random.f64() < share
        });
        engine.search.prefer(kept.map(Lit::var).collect());
        let mut values = if self.way == Way::Leave {
            &problem.phases
        } else {
            &best.values
        }
        .clone();
        if self.way == Way::Aim {
            problem.wanted.iter().rev().for_each(|&lit| values.set(lit));
        }
        engine
            .search
            .phases()
            .adopt(&values, self.way != Way::Leave);
    }
}
