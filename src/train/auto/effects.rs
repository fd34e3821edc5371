//! What each candidate adds to the gain, from runs that each try several at once.
//!
//! The model is a sum: a run gains what its candidates do, plus a term for the luck of its instance's baseline. So every run tells of
//! every group of candidates, which one race for each could not afford.

const SWEEPS: usize = 300;
/// The usual standard deviation of a run's gain. It is assumed until there are runs to measure it by.
const USUAL_NOISE: f64 = 0.5;
const LEAST_NOISE: f64 = 0.05;

/// A normal distribution over the logarithm of a speedup.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub mean: f64,
    pub deviation: f64,
}

impl Estimate {
    /// Of the mean of `gains`.
    pub fn of(gains: &[f64]) -> Self {
        let count = gains.len().max(1) as f64;
        let mean = gains.iter().sum::<f64>() / count;
        let squares: f64 = gains.iter().map(|gain| (gain - mean).powi(2)).sum();
        Self {
            mean,
            deviation: ((squares + USUAL_NOISE * USUAL_NOISE) / count / count).sqrt(),
        }
    }

    /// What it says together with independent evidence.
    pub fn with(self, other: Self) -> Self {
        let [own, theirs] = [self, other].map(|estimate| estimate.deviation.powi(-2));
        Self {
            mean: (own * self.mean + theirs * other.mean) / (own + theirs),
            deviation: (own + theirs).powf(-0.5),
        }
    }

    /// So many deviations from the mean.
    pub fn at(self, deviations: f64) -> f64 {
        self.mean + deviations * self.deviation
    }

    pub fn draw(self, random: &mut fastrand::Rng) -> f64 {
        self.at((0..12).map(|_| random.f64()).sum::<f64>() - 6.0)
    }
}

pub struct Trial {
    pub instance: usize,
    pub candidates: Vec<usize>,
    pub gain: f64,
}

/// Ridge regression, by backfitting. There is one of `priors` for each candidate.
pub fn fit(trials: &[Trial], priors: &[Estimate]) -> Vec<Estimate> {
    let instances = trials
        .iter()
        .map(|trial| trial.instance + 1)
        .max()
        .unwrap_or(0);
    let priors = [
        priors,
        &vec![
            Estimate {
                mean: 0.0,
                deviation: USUAL_NOISE
            };
            instances
        ],
    ]
    .concat();
    let candidates = priors.len() - instances;
    let mut members = vec![Vec::new(); priors.len()];
    let mut residuals = Vec::new();
    for (index, trial) in trials.iter().enumerate() {
        let terms = trial
            .candidates
            .iter()
            .copied()
            .chain([candidates + trial.instance]);
        let expected: f64 = terms
            .inspect(|&term| members[term].push(index))
            .map(|term| priors[term].mean)
            .sum();
        residuals.push(trial.gain - expected);
    }
    let (mut estimates, mut variance) = (priors.clone(), USUAL_NOISE * USUAL_NOISE);
    for _ in 0..SWEEPS {
        let mut freedom = trials.len() as f64;
        for ((estimate, prior), members) in estimates.iter_mut().zip(&priors).zip(&members) {
            let (count, stiffness) = (members.len() as f64, variance / prior.deviation.powi(2));
            let pull: f64 = members.iter().map(|&index| residuals[index]).sum();
            let step = (pull + stiffness * (prior.mean - estimate.mean)) / (count + stiffness);
            members.iter().for_each(|&index| residuals[index] -= step);
            *estimate = Estimate {
                mean: estimate.mean + step,
                deviation: (variance / (count + stiffness)).sqrt(),
            };
            freedom -= count / (count + stiffness);
        }
        let squares: f64 = residuals.iter().map(|residual| residual * residual).sum();
        variance = ((squares + USUAL_NOISE * USUAL_NOISE) / (freedom.max(0.0) + 1.0))
            .max(LEAST_NOISE * LEAST_NOISE);
    }
    estimates.truncate(candidates);
    estimates
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn effects_are_told_apart_from_each_other_and_from_the_instance() {
        let (effects, luck, mut random) =
            ([1.0, 0.0, -0.7], [0.8, -0.4], fastrand::Rng::with_seed(1));
        let trials = (0..200).map(|run| {
            let candidates: Vec<_> = (0..3).filter(|_| random.bool()).collect();
            let gain = candidates.iter().map(|&index| effects[index]).sum::<f64>() + luck[run % 2];
            Trial {
                instance: run % 2,
                candidates,
                gain: Estimate {
                    mean: gain,
                    deviation: 0.4,
                }
                .draw(&mut random),
            }
        });
        let trials: Vec<_> = trials.collect();
        let estimates = fit(
            &trials,
            &[Estimate {
                mean: -0.1,
                deviation: 0.5,
            }; 4],
        );
        for (estimate, effect) in estimates.iter().zip(effects) {
            assert!(
                (estimate.mean - effect).abs() < 0.15 && estimate.deviation < 0.1,
                "{estimate:?}"
            );
        }
        assert!(
            (estimates[3].mean + 0.1).abs() + (estimates[3].deviation - 0.5).abs() < 1e-9,
            "what was never tried keeps its prior"
        );
    }
}
