//! Shares work among alternatives by their recent gain for it, and adapts a size for each.

use std::collections::BTreeMap;

use crate::solver::options::Neighbourhood;

/// What is left of an arm's record after one more trial.
const MEMORY: f64 = 0.97;
/// The share of work that an arm without gain gets, relative to the best one.
const LEAST_SHARE: f64 = 0.05;

/// How far trials of one size can move the logarithm of the next.
const MOST_RESIZING: f64 = 0.35;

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
    /// What its last trial added to the clock.
    stride: f64,
    trials: f64,
    /// The logarithm of a factor on the size.
    scale: f64,
}

#[derive(Debug)]
pub struct Bandit<T> {
    alternatives: Vec<T>,
    arms: Vec<Arm>,
}

/// One trial of an arm. Several may wait for their rewards.
#[derive(Clone, Copy, Debug)]
pub struct Pull<T> {
    pub value: T,
    /// A factor on the size.
    pub size: f64,
    arm: usize,
    /// What the arm's clock has been charged beforehand.
    advance: f64,
}

impl<T> Pull<T> {
    /// One of `count` trials that it stands for.
    pub fn shared_by(self, count: usize) -> Self {
        Self {
            advance: self.advance / count as f64,
            ..self
        }
    }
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
                stride: trial_work as f64 / weight,
                scale: size.ln(),
                ..Arm::default()
            }
        });
        Self {
            arms: arms.collect(),
            alternatives: named.iter().map(|(alternative, _)| *alternative).collect(),
        }
    }

    pub fn pull(&mut self) -> Pull<T> {
        let clock = |index: &usize| self.arms[*index].clock;
        let next = (0..self.arms.len()).min_by(|a, b| clock(a).total_cmp(&clock(b)));
        let index = next.unwrap_or(0);
        let arm = &mut self.arms[index];
        arm.clock += arm.stride;
        Pull {
            value: self.alternatives[index],
            size: arm.scale.exp(),
            arm: index,
            advance: arm.stride,
        }
    }

    /// Records how a trial went. The size is to grow if `growth` is positive.
    pub fn reward(&mut self, pull: Pull<T>, gain: f64, work: f64, growth: f64) {
        let arm = &mut self.arms[pull.arm];
        (arm.gain, arm.work) = (arm.gain * MEMORY + gain, arm.work * MEMORY + work);
        arm.total_gain += gain;
        arm.total_work += work;
        arm.trials += 1.0;
        let (scale, tried) = (
            arm.scale + growth * (0.03 + 0.3 / arm.trials.sqrt()),
            pull.size.ln(),
        );
        arm.scale = scale.clamp(tried - MOST_RESIZING, tried + MOST_RESIZING);
        // One average trial's worth of prior keeps a few failures from condemning an arm.
        let [gains, works] = [|arm: &Arm| arm.gain, |arm: &Arm| arm.work]
            .map(|part| self.arms.iter().map(part).sum::<f64>());
        let rate = |arm: &Arm| (arm.gain + work * (gains + 1e-9) / works) / (arm.work + work);
        let best = self.arms.iter().map(rate).fold(f64::MIN_POSITIVE, f64::max);
        let share = (rate(&self.arms[pull.arm]) / best).powi(2).max(LEAST_SHARE);
        let arm = &mut self.arms[pull.arm];
        arm.stride = work / (share * arm.weight);
        arm.clock += arm.stride - pull.advance;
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
