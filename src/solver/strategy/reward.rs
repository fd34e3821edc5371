//! What a better answer is worth, on one scale for all levels and all problems.

/// The worth of an answer that is no better: it is at least another.
const TIE_REWARD: f64 = 0.02;

pub struct Reward {
    /// The usual gain on each level.
    usual: Vec<f64>,
}

impl Reward {
    pub fn new(levels: usize) -> Self {
        Self {
            usual: vec![0.0; levels],
        }
    }

    /// About 1 for a usual gain, and more on a level that outranks others.
    pub fn of(&mut self, new: &[i64], old: &[i64]) -> f64 {
        let changed = new.iter().zip(old).position(|(new, old)| new != old);
        let Some(level) = changed.filter(|&level| new[level] < old[level]) else {
            return TIE_REWARD;
        };
        let (gain, usual) = ((old[level] - new[level]) as f64, &mut self.usual[level]);
        *usual += (gain - *usual) * if *usual == 0.0 { 1.0 } else { 0.2 };
        gain / *usual * (new.len() - level).pow(2) as f64
    }
}
