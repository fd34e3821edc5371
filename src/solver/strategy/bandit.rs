//! Shares work among alternatives by their recent gain for it, and adapts a size for each.

use std::collections::BTreeMap;

use crate::solver::options::Neighbourhood;

/// What is left of an arm's record after one more trial.
const MEMORY: f64 = 0.97;
/// The share of work that an arm without gain gets, relative to the best one.
const LEAST_SHARE: f64 = 0.05;

#[derive(Clone, Debug, Default)]
struct Arm {
    name: String,
    weight: f64,
    gain: f64,
    work: f64,
    total_gain: f64,
    total_work: f64,
    /// Its work, each part divided by its share at the time. The arm that is furthest behind is next.
    clock: f64,
    trials: f64,
    /// The logarithm of a factor on the size.
    scale: f64,
}

#[derive(Debug)]
pub struct Bandit<T> {
    alternatives: Vec<T>,
    arms: Vec<Arm>,
    chosen: usize,
}

impl<T: Copy> Bandit<T> {
    /// An alternative that is `known` to pay little waits for its first trial, in units of `trial_work`.
    pub fn new(
        named: Vec<(T, impl ToString)>,
        known: &BTreeMap<String, Neighbourhood>,
        trial_work: u64,
    ) -> Self {
        let arms = named.iter().map(|(_, name)| {
            let name = name.to_string();
            let (weight, size) = known
                .get(&name)
                .map_or((1.0, 1.0), |kind| (kind.weight, kind.size));
            Arm {
                name,
                weight,
                clock: trial_work as f64 * (1.0 / weight - 1.0),
                scale: size.ln(),
                ..Arm::default()
            }
        });
        Self {
            arms: arms.collect(),
            alternatives: named.iter().map(|(alternative, _)| *alternative).collect(),
            chosen: 0,
        }
    }

    /// The alternative, and its factor on the size.
    pub fn choose(&mut self) -> (T, f64) {
        let clock = |index: &usize| self.arms[*index].clock;
        self.chosen = (0..self.arms.len())
            .min_by(|a, b| clock(a).total_cmp(&clock(b)))
            .unwrap_or(0);
        (
            self.alternatives[self.chosen],
            self.arms[self.chosen].scale.exp(),
        )
    }

    /// Records how the last choice went. The size is to grow if `growth` is positive.
    pub fn reward(&mut self, gain: f64, work: f64, growth: f64) {
        let arm = &mut self.arms[self.chosen];
        (arm.gain, arm.work) = (arm.gain * MEMORY + gain, arm.work * MEMORY + work);
        arm.total_gain += gain;
        arm.total_work += work;
        arm.trials += 1.0;
        arm.scale += growth * (0.03 + 0.3 / arm.trials.sqrt());
        // One average trial's worth of prior keeps a few failures from condemning an arm.
        let [gains, works] = [|arm: &Arm| arm.gain, |arm: &Arm| arm.work]
            .map(|part| self.arms.iter().map(part).sum::<f64>());
        let rate = |arm: &Arm| (arm.gain + work * (gains + 1e-9) / works) / (arm.work + work);
        let best = self.arms.iter().map(rate).fold(f64::MIN_POSITIVE, f64::max);
        let share = (rate(&self.arms[self.chosen]) / best)
            .powi(2)
            .max(LEAST_SHARE);
        let arm = &mut self.arms[self.chosen];
        arm.clock += work / (share * arm.weight);
    }

    pub fn observe(&self, kinds: &mut BTreeMap<String, Neighbourhood>) {
        let rate = |arm: &Arm| arm.total_gain / arm.total_work.max(1.0);
        let best = self.arms.iter().map(rate).fold(f64::MIN_POSITIVE, f64::max);
        for arm in self
            .arms
            .iter()
            .filter(|arm| arm.trials > 0.0 && self.arms.len() > 1)
        {
            let weight = (rate(arm) / best).max(LEAST_SHARE);
            kinds.insert(
                arm.name.clone(),
                Neighbourhood {
                    weight,
                    size: arm.scale.exp(),
                },
            );
        }
    }
}
