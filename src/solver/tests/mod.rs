//! Seeded differential tests. `DORS_TEST_SEEDS=FIRST..END` replaces the seeds, for a longer run.

mod differential;
mod drawn;
mod globals;
mod implied;
mod optima;
mod oracles;
pub(crate) mod random;
mod restricted;
mod steps;
mod structured;

use std::cell::Cell;
use std::ops::Range;

use self::differential::{Oracle, compare};
use self::drawn::for_each_case;
pub(super) use self::optima::timetable;
use super::{Advisor, Listener, Live, Options, Outcome, Refusal};
use crate::program::Program;

/// Solves a program of one step.
pub(crate) fn solve(
    program: &Program,
    options: &Options,
    advisor: Option<Box<dyn Advisor>>,
    should_stop: &(dyn Fn() -> bool + Sync),
    listener: &mut dyn Listener,
) -> Result<Outcome, Refusal> {
    let mut live = Live::single_shot();
    live.add(program.clone())?;
    Ok(live.solve(options, advisor, should_stop, listener))
}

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
    let (total, tallies) = (seeds.end - seeds.start, [const { Cell::new(0) }; 3]);
    for_each_case(
        seeds,
        |seed| random::program(seed, atoms.clone()),
        |case| {
            if let Some(expected) = oracle(&case.program) {
                compare(case, &expected);
                tallies[expected.len().min(2)].update(|count| count + 1);
            }
        },
    );
    let [none, one, several] = tallies.map(Cell::into_inner);
    println!("of {total} programs, {none} have no answer set, {one} one, and {several} more");
    assert!(
        none * 20 > total && several * 4 > total,
        "the programs are too one-sided to test much"
    );
}

#[test]
fn small_programs_agree_with_brute_force() {
    compare_random(seeds(0..2000), 1..10, oracles::brute_force);
}

#[test]
fn larger_programs_agree_with_clasp() {
    if oracles::has_clasp() {
        compare_random(seeds(0..300), 10..60, oracles::clasp);
    }
}
