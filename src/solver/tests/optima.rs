//! Optima of programs with up to some hundreds of atoms, by each strategy and on threads.

use std::cell::Cell;
use std::ops::{ControlFlow, Range};

use fastrand::Rng;

use super::drawn::for_each_case;
use super::random::with_streamliners;
use super::solve;
use super::{oracles, seeds};
use crate::program::check::Checker;
use crate::program::{Atom, Body, Edge, HeadKind, Literal, Minimize, Program};
use crate::solver::outcome::Statistics;
use crate::solver::{Answer, Listener, OptStrategy, Options};

const SLOTS: u32 = 4;

/// Each item takes one slot. There are clashes, capacities, a loop that must reach the items, and costs on three levels.
pub fn timetable(seed: u64, items: Range<u32>) -> Program {
    let mut random = Rng::with_seed(seed);
    let items = random.u32(items);
    let mut program = Program {
        atom_count: items * (SLOTS + 1),
        ..Program::default()
    };
    let at = |item: u32, slot: u32| Atom::new(item * (SLOTS + 1) + slot + 1);
    let reached = |item| at(item, SLOTS);
    let mut costs = [(); 3].map(|()| Vec::new());
    let (levels, heaviest, kind) = (
        random.usize(1..=3),
        random.choice([1, 4, 50]).unwrap(),
        random.u32(..4),
    );
    let rule = |program: &mut Program, head: &[Atom], body: &[Literal]| {
        program
            .rules
            .push(HeadKind::Disjunction, head, Body::conjunction(body))
    };
    for item in 0..items {
        let slots: Vec<_> = (0..SLOTS).map(|slot| at(item, slot)).collect();
        (0..SLOTS).for_each(|slot| {
            program
                .names
                .set(at(item, slot), &format!("at({item},{slot})"))
        });
        rule(&mut program, &slots, &[]);
        for _ in 0..5 {
            let (other, slot) = (random.u32(..items), random.u32(..SLOTS));
            let pair = [
                at(item, slot).positive(),
                at(other, random.u32(..SLOTS)).positive(),
            ];
            let (penalty, twice) = (
                program.new_atom(),
                [random.u32(..SLOTS), random.u32(..SLOTS)],
            );
            rule(&mut program, &[], &pair);
            rule(
                &mut program,
                &[penalty],
                &[
                    at(item, twice[0]).negative(),
                    at(other, twice[1]).negative(),
                ],
            );
            let paid = if random.u32(..4) == 0 {
                penalty
            } else {
                at(item, slot)
            };
            costs[random.usize(..levels)]
                .push((paid.positive(), random.i32(-heaviest / 2..=heaviest)));
            let link = at(item, random.u32(..SLOTS)).negative();
            match kind {
                0 => rule(
                    &mut program,
                    &[reached(item)],
                    &[reached(other).positive(), link],
                ),
                1 => program.edges.push(Edge {
                    from: item as i32,
                    to: other as i32,
                    condition: vec![pair[0], !link],
                }),
                2 if random.u32(..8) == 0 => rule(
                    &mut program,
                    &[at(item, slot)],
                    &[at(other, twice[0]).positive()],
                ),
                _ => {}
            }
        }
        costs[0].push((reached(item).negative(), heaviest));
    }
    rule(&mut program, &[reached(0)], &[]);
    for slot in 0..SLOTS {
        let users: Vec<_> = (0..items).map(|item| at(item, slot).positive()).collect();
        let weights: Vec<_> = users.iter().map(|_| random.i32(1..4)).collect();
        program.rules.push(
            HeadKind::Disjunction,
            &[],
            Body::sum(2 * items as i32 / 3 + 3, &users, &weights),
        );
        // Costs on the bounds of one sum, or on the values between them, which may rise with it.
        let (mut lower, form) = (None, random.u32(..3));
        for load in (1..2 * items as i32 / 3).filter(|_| kind == 3) {
            let (reached, body) = (program.new_atom(), Body::sum(load, &users, &weights));
            program.rules.push(HeadKind::Disjunction, &[reached], body);
            let weight = if form == 2 {
                heaviest * (load - 3).abs()
            } else {
                random.i32(-heaviest..=heaviest)
            };
            let mut paid = reached;
            if let Some(lower) = lower.replace(reached).filter(|_| form > 0) {
                paid = program.new_atom();
                rule(
                    &mut program,
                    &[paid],
                    &[lower.positive(), reached.negative()],
                );
            }
            costs[0].push((Literal::new(paid, random.u32(..20) > 0), weight));
        }
    }
    program.minimize = (0..)
        .zip(costs)
        .take(levels)
        .map(|(level, terms)| Minimize {
            priority: -level,
            terms,
        })
        .collect();
    program
}

struct Watcher<'a> {
    checker: Checker<'a>,
    highest_lower: Vec<i64>,
}

impl Listener for Watcher<'_> {
    fn answer(&mut self, answer: &Answer<'_>) -> ControlFlow<()> {
        self.checker.answer_set(answer.values).unwrap();
        self.checker.costs(answer.values, answer.costs).unwrap();
        ControlFlow::Continue(())
    }

    fn lower_bound(&mut self, lower: &[i64]) {
        assert!(*lower > *self.highest_lower);
        self.highest_lower = lower.to_vec();
    }
}

fn compare_with_clasp(seeds: Range<u64>, items: Range<u32>, verify: bool) {
    if !oracles::has_clasp() {
        return;
    }
    let (total, ends) = (
        Cell::new(Statistics::default()),
        [Cell::new(0), Cell::new(0)],
    );
    for_each_case(
        seeds,
        |seed| timetable(seed, items.clone()),
        |case| {
            let Some(expected) = oracles::clasp_optimum(&case.program) else {
                return;
            };
            let mut random = fastrand::Rng::with_seed(case.seed);
            use OptStrategy::{Auto, Bb, Lns, Usc};
            for (opt_strategy, threads) in [
                (Auto, 1),
                (Bb, 1),
                (Usc, 1),
                (Lns, 1),
                ([Auto, Bb, Usc, Lns][case.seed as usize % 4], 3),
            ] {
                let work_limit = Some(30_000_000);
                let options = Options {
                    opt_strategy,
                    threads,
                    seed: case.seed,
                    tuning: case.tuning(verify),
                    work_limit,
                    ..Options::default()
                };
                let program = with_streamliners(&case.program, &mut random);
                let mut watcher = Watcher {
                    checker: Checker::new(&program),
                    highest_lower: Vec::new(),
                };
                let outcome = solve(&program, &options, None, &|| false, &mut watcher).unwrap();
                let context = format!(
                    "{opt_strategy:?} on {threads} threads: {outcome:?}, expected {expected:?}"
                );
                assert!(!outcome.exhausted || outcome.costs == expected, "{context}");
                assert!(
                    expected.is_empty() || watcher.highest_lower <= expected,
                    "{context}"
                );
                let mut sum = total.get();
                sum += outcome.statistics;
                ends[usize::from(outcome.exhausted)].update(|count| count + 1);
                total.set(sum);
            }
        },
    );
    let total = total.get();
    let [cut_off, finished] = ends.map(Cell::into_inner);
    println!("{finished} runs finished and {cut_off} did not: {total:?}");
    assert!(finished > 3 * cut_off);
    let counts = [
        total.cores,
        total.neighbourhoods,
        total.eliminated,
        total.restarts,
    ];
    assert!(
        counts.iter().all(|&count| count > 20),
        "too little was reached: {total:?}"
    );
}

#[test]
fn every_step_towards_an_optimum_follows_by_propagation() {
    compare_with_clasp(seeds(0..60), 5..11, true);
}

#[test]
fn every_strategy_reaches_the_optimum_of_clasp() {
    compare_with_clasp(seeds(0..24), 12..32, false);
}
