//! Shares work among alternatives by their recent gain for it, and adapts a size for each.

/// What is left of an arm's record after one more trial.
const MEMORY: f64 = 0.97;
/// The share of work that an arm without gain gets, relative to the best one.
const LEAST_SHARE: f64 = 0.05;

#[derive(Clone, Debug, Default)]
struct Arm {
    gain: f64,
    work: f64,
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
    pub fn new(alternatives: Vec<T>) -> Self {
        Self {
            arms: vec![Arm::default(); alternatives.len()],
            alternatives,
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
        self.arms[self.chosen].clock += work / share;
    }
}
