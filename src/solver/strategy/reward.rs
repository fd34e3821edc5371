//! What a better answer is worth, on one scale for all tiers and all problems.

/// The worth of an answer that is no better: it is at least another.
const TIE_REWARD: f64 = 0.02;

pub struct Reward {
    /// The usual gain on each tier.
    pub usual: Vec<f64>,
}

impl Reward {
    pub fn new(tiers: usize) -> Self {
        Self {
            usual: vec![0.0; tiers],
        }
    }

    /// About 1 for a usual gain, and more on a tier that outranks others.
    pub fn of(&mut self, new: &[i64], old: &[i64]) -> f64 {
        let changed = new.iter().zip(old).position(|(new, old)| new != old);
        let Some(tier) = changed.filter(|&tier| new[tier] < old[tier]) else {
            return TIE_REWARD;
        };
        let (gain, usual) = ((old[tier] - new[tier]) as f64, &mut self.usual[tier]);
        *usual += (gain - *usual) * if *usual == 0.0 { 1.0 } else { 0.2 };
        gain / *usual * (new.len() - tier).pow(2) as f64
    }
}
