//! The paper's occurrence counts, `best` and `choose_literal_dspec`, for one program.
//!
//! Counts are kept by exact level and summed over the window on demand, so memory does not grow with δ.

use std::num::NonZeroU32;
use std::ops::RangeInclusive;

use crate::program::Literal;

#[derive(Clone, Debug, Default)]
pub struct OccurrenceCounts {
    delta: usize,
    /// Each level that has any, in rising order, with its literals and their counts.
    levels: Vec<(usize, Vec<(Literal, u32)>)>,
    /// The paper's `T`, by [`slot`].
    tried: Vec<bool>,
    /// The counts over the current window, by [`slot`]; all zero between calls.
    sums: Vec<u32>,
    candidates: Vec<Literal>,
}

fn slot(literal: Literal) -> usize {
    2 * literal.atom().index() + usize::from(literal.is_positive())
}

/// The whole numbers in `[level − δ/2, level + δ/2)`.
fn window(level: usize, delta: usize) -> RangeInclusive<usize> {
    level.saturating_sub(delta / 2)..=level + delta.div_ceil(2) - 1
}

impl OccurrenceCounts {
    /// From triples of a level, a literal and a count.
    pub fn new(delta: NonZeroU32, mut occurrences: Vec<(u32, Literal, u32)>) -> Self {
        occurrences.sort_by_key(|&(level, ..)| level);
        let slots = occurrences
            .iter()
            .map(|&(_, literal, _)| slot(literal) + 1)
            .max()
            .unwrap_or(0);
        let levels = occurrences
            .chunk_by(|one, next| one.0 == next.0)
            .map(|group| {
                (
                    group[0].0 as usize,
                    group
                        .iter()
                        .map(|&(_, literal, count)| (literal, count))
                        .collect(),
                )
            });
        Self {
            delta: delta.get() as usize,
            levels: levels.collect(),
            tried: vec![false; slots],
            sums: vec![0; slots],
            candidates: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.levels.is_empty()
    }

    /// Every level, literal and count, by level.
    pub fn iter(&self) -> impl Iterator<Item = (usize, Literal, u32)> {
        self.levels.iter().flat_map(|(level, entries)| {
            entries
                .iter()
                .map(|&(literal, count)| (*level, literal, count))
        })
    }

    /// Adds `literal` to `T`.
    pub fn mark_tried(&mut self, literal: Literal) {
        if let Some(tried) = self.tried.get_mut(slot(literal)) {
            *tried = true;
        }
    }

    /// One of the best literals at `level`, drawn uniformly; `None` leaves the choice to the standard heuristic.
    pub fn choose_literal(
        &mut self,
        level: usize,
        undecided: &dyn Fn(Literal) -> bool,
        random: &mut fastrand::Rng,
    ) -> Option<Literal> {
        let chosen = *random.choice(self.best(level, undecided))?;
        self.mark_tried(chosen);
        Some(chosen)
    }

    /// The undecided literals outside `T` with the highest occurrence count, if that is above zero.
    fn best(&mut self, level: usize, undecided: &dyn Fn(Literal) -> bool) -> &[Literal] {
        let Self {
            delta,
            levels,
            tried,
            sums,
            candidates,
        } = self;
        let window = window(level, *delta);
        let first = levels.partition_point(|(level, _)| level < window.start());
        let mut highest = 0;
        candidates.clear();
        for (_, entries) in levels[first..]
            .iter_mut()
            .take_while(|(level, _)| level <= window.end())
        {
            // `T` only grows, so the counts of its members will never be needed again.
            entries.retain(|&(literal, _)| !tried[slot(literal)]);
            for &(literal, count) in entries.iter() {
                let sum = &mut sums[slot(literal)];
                if *sum == 0 {
                    if !undecided(literal) {
                        continue;
                    }
                    candidates.push(literal);
                }
                *sum = sum.saturating_add(count);
                highest = highest.max(*sum);
            }
        }
        candidates.retain(|&literal| std::mem::take(&mut sums[slot(literal)]) == highest);
        candidates
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::Atom;

    #[test]
    fn the_window_is_half_open() {
        assert_eq!(
            [1, 2, 3, 4].map(|delta| window(5, delta)),
            [5..=5, 4..=5, 4..=6, 3..=6]
        );
    }

    #[test]
    fn best_is_what_the_paper_defines() {
        let mut random = fastrand::Rng::with_seed(1);
        let literals: Vec<_> = (1..=8)
            .flat_map(|number| [true, false].map(|value| Literal::new(Atom::new(number), value)))
            .collect();
        for delta in 1..=9 {
            let mut sequences = vec![literals.clone(); 12];
            for sequence in &mut sequences {
                random.shuffle(sequence);
                sequence.truncate(7);
            }
            let triples = sequences.iter().flat_map(|sequence| {
                (1..)
                    .zip(sequence)
                    .map(|(level, &literal)| (level, literal, 1))
            });
            let mut counts =
                OccurrenceCounts::new(NonZeroU32::new(delta).unwrap(), triples.collect());
            let mut tried = Vec::new();
            for _ in 0..30 {
                let (level, decided) = (random.usize(1..12), Atom::new(random.u32(1..=8)));
                let undecided = |literal: Literal| literal.atom() != decided;
                let (middle, half) = (level as f64, f64::from(delta) / 2.0);
                let count = |literal: &Literal| {
                    let places = sequences
                        .iter()
                        .filter_map(|sequence| sequence.iter().position(|other| other == literal));
                    places
                        .filter(|&at| (middle - half..middle + half).contains(&(at as f64 + 1.0)))
                        .count()
                };
                let mut expected = literals.clone();
                expected.retain(|literal| {
                    undecided(*literal) && !tried.contains(literal) && count(literal) > 0
                });
                let highest = expected.iter().map(count).max();
                expected.retain(|literal| Some(count(literal)) == highest);
                expected.sort();
                let mut best = counts.best(level, &undecided).to_vec();
                best.sort();
                assert_eq!(best, expected);
                tried.extend(counts.choose_literal(level, &undecided, &mut random));
            }
        }
    }

    #[test]
    fn ties_are_broken_uniformly() {
        let tied = [1, 2, 3].map(|number| (1, Atom::new(number).positive(), 2));
        let counts = OccurrenceCounts::new(NonZeroU32::MIN, tied.to_vec());
        let (mut random, mut wins) = (fastrand::Rng::with_seed(1), [0; 3]);
        for _ in 0..3000 {
            wins[counts
                .clone()
                .choose_literal(1, &|_| true, &mut random)
                .unwrap()
                .atom()
                .index()
                - 1] += 1;
        }
        assert!(
            wins.iter().all(|wins| (900..1100).contains(wins)),
            "{wins:?}"
        );
    }
}
