//! Which instances serve which stage. Nothing is judged on an instance that it was made from.

use std::fs;
use std::path::PathBuf;

use super::survey::Surveyed;
use crate::policy::Verdict;

/// The instances to learn from, and those that have no part in any choice. Both are sorted by the size of their files.
/// The latter are a third, but at most `2 * width`, and are spread evenly over all sizes.
pub fn hold_out(paths: &[PathBuf], width: usize) -> (Vec<&PathBuf>, Vec<&PathBuf>) {
    let mut paths = Vec::from_iter(paths);
    paths.sort_by_cached_key(|path| fs::metadata(path).map_or(0, |file| file.len()));
    let (all, count) = (paths.len(), ((paths.len() + 1) / 3).min(2 * width));
    let middles = (0..count)
        .rev()
        .map(|part| (2 * part + 1) * all / (2 * count));
    let mut held_out = Vec::from_iter(middles.map(|place| paths.remove(place)));
    held_out.reverse();
    (paths, held_out)
}

/// The instances whose answers become advice, and those to race it on. Both get their part of each subclass and of each difficulty.
pub fn examples_and_others(mut instances: Vec<Surveyed>) -> (Vec<Surveyed>, Vec<Surveyed>) {
    instances.sort_by_cached_key(|it| {
        (
            it.sample.trace.label().to_owned(),
            it.baseline.curve.end as u64,
        )
    });
    let mut is_example = instances.len() == 1;
    instances.into_iter().partition(|it| {
        let has_answers = it.baseline.verdict != Verdict::Unsatisfiable;
        is_example ^= has_answers;
        has_answers && is_example
    })
}

/// The instances that can tell candidates apart, with the cheap and the costly ones interleaved.
pub fn instances_to_race(instances: &[Surveyed]) -> Vec<&Surveyed> {
    const ENOUGH: usize = 4;
    let mut sorted: Vec<_> = instances.iter().collect();
    sorted.sort_by_key(|it| {
        (
            !it.baseline.curve.has_result(),
            it.baseline.curve.end as u64,
        )
    });
    // Where loading is most of the work there is little to gain.
    let is_trivial = |it: &Surveyed| {
        it.baseline.curve.is_finished && (it.baseline.curve.end as u64) < 2 * it.sample.load
    };
    let mut spare = sorted.len().saturating_sub(ENOUGH);
    sorted.retain(|it| {
        let goes = is_trivial(it) && spare > 0;
        spare -= usize::from(goes);
        !goes
    });
    // Instances on which the baseline got no result cost most and tell least, so they are limited.
    let with_result = sorted
        .iter()
        .filter(|it| it.baseline.curve.has_result())
        .count();
    sorted.truncate(with_result + with_result.max(ENOUGH));
    spread(&mut sorted);
    sorted
}

/// Reorders `items`, so that every beginning of them is evenly spaced.
pub fn spread<T: Copy>(items: &mut [T]) {
    let mut ranked: Vec<_> = (0u32..).zip(items.iter().copied()).collect();
    ranked.sort_by_key(|(rank, _)| rank.reverse_bits());
    items
        .iter_mut()
        .zip(ranked)
        .for_each(|(item, (_, next))| *item = next);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_third_is_held_out_from_all_sizes() {
        for (count, expected) in [(1, ""), (2, "b"), (5, "bd"), (10, "bfi"), (24, "djpv")] {
            let paths = Vec::from_iter(
                ('a'..)
                    .take(count)
                    .map(|name| PathBuf::from(name.to_string())),
            );
            let (others, held_out) = hold_out(&paths, 2);
            assert_eq!(
                String::from_iter(held_out.iter().flat_map(|it| it.to_str())),
                expected
            );
            assert!(
                others.len() + held_out.len() == count
                    && others.iter().all(|it| !held_out.contains(it))
            );
        }
    }
}
