//! Seeded differential tests. `DORS_TEST_SEEDS=FIRST..END` replaces the seeds, for a longer run.

mod differential;
mod oracles;
pub(crate) mod random;
mod structured;

use std::ops::Range;

use self::differential::{Oracle, compare};

pub(crate) fn seeds(default: Range<u64>) -> Range<u64> {
    let Ok(range) = std::env::var("DORS_TEST_SEEDS") else {
        return default;
    };
    let (first, end) = range
        .split_once("..")
        .expect("DORS_TEST_SEEDS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

fn compare_random(seeds: Range<u64>, atoms: Range<u32>, oracle: Oracle) {
    let total = seeds.end - seeds.start;
    let counts =
        seeds.filter_map(|seed| compare(random::program(seed, atoms.clone()), oracle, seed));
    let (mut none, mut one, mut several) = (0, 0, 0);
    for count in counts {
        *match count {
            0 => &mut none,
            1 => &mut one,
            _ => &mut several,
        } += 1;
    }
    println!("of {total} programs, {none} have no answer set, {one} one, and {several} more");
    assert!(
        none * 20 > total && several * 4 > total,
        "the programs are too one-sided to test much"
    );
}

#[test]
fn small_programs_agree_with_brute_force() {
    compare_random(seeds(0..3000), 1..10, oracles::brute_force);
}

#[test]
fn larger_programs_agree_with_clasp() {
    if oracles::has_clasp() {
        compare_random(seeds(0..400), 10..60, oracles::clasp);
    }
}
