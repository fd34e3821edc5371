//! Programs whose names suggest invariants and permutations. Some rules are left out, so that the names mislead.

use std::cell::Cell;
use std::collections::HashMap;

use fastrand::Rng;

use super::differential::compare;
use super::drawn::for_each_case;
use super::{oracles, seeds};
use crate::program::{Atom, Body, HeadKind, Literal, Program};
use crate::solver::translate::translate;
use crate::solver::{Options, Tuning};

struct Writer {
    program: Program,
    atoms: HashMap<String, Atom>,
    random: Rng,
    /// One rule in so many is left out.
    odds: u32,
}

impl Writer {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        Self {
            program: Program::default(),
            atoms: HashMap::new(),
            odds: random.choice([15, 60, u32::MAX]).unwrap(),
            random,
        }
    }

    fn atom(&mut self, name: String) -> Atom {
        *self.atoms.entry(name).or_insert_with_key(|name| {
            let atom = self.program.new_atom();
            self.program.names.set(atom, name);
            atom
        })
    }

    fn rule(&mut self, head: &[Atom], body: &[Literal]) {
        if self.random.u32(..self.odds) > 0 {
            let body = Body::conjunction(body);
            self.program.rules.push(HeadKind::Disjunction, head, body);
        }
    }

    fn choose(&mut self, atoms: &[Atom]) {
        let body = Body::conjunction(&[]);
        self.program.rules.push(HeadKind::Choice, atoms, body);
    }

    fn at_most_one(&mut self, atoms: &[Atom]) {
        let literals: Vec<_> = atoms.iter().map(|atom| atom.positive()).collect();
        if self.random.bool() {
            for (index, &first) in literals.iter().enumerate() {
                for &second in &literals[..index] {
                    self.rule(&[], &[first, second]);
                }
            }
        } else {
            let weights = vec![1; literals.len()];
            let bound = 2 + i32::from(self.random.u32(..self.odds) < 2);
            let body = Body::sum(bound, &literals, &weights);
            self.program.rules.push(HeadKind::Disjunction, &[], body);
        }
    }
}

/// Two tokens on a ring. One may move in each step, to a free place.
fn plan(seed: u64) -> Program {
    let mut writer = Writer::new(seed);
    let (places, steps) = (writer.random.u32(4..6), writer.random.u32(2..5));
    let at = |writer: &mut Writer, token: u32, place: u32, step: u32| {
        writer.atom(format!("at({token},{place},{step})"))
    };
    for token in 0..2 {
        let start = at(&mut writer, token, 2 * token, 0);
        writer.rule(&[start], &[]);
    }
    for step in 1..=steps {
        let mut moves = Vec::new();
        for (token, from) in (0..2).flat_map(|token| (0..places).map(move |from| (token, from))) {
            let [before, after] = [step - 1, step].map(|step| at(&mut writer, token, from, step));
            let gone = writer.atom(format!("gone({token},{from},{step})"));
            writer.rule(&[after], &[before.positive(), gone.negative()]);
            for to in [(from + 1) % places, (from + places - 1) % places] {
                let action = writer.atom(format!("move({token},{from},{to},{step})"));
                let blocker = at(&mut writer, 1 - token, to, step - 1);
                let effect = at(&mut writer, token, to, step);
                writer.rule(&[], &[action.positive(), before.negative()]);
                writer.rule(&[], &[action.positive(), blocker.positive()]);
                writer.rule(&[effect], &[action.positive()]);
                writer.rule(&[gone], &[action.positive()]);
                moves.push(action);
            }
        }
        writer.choose(&moves);
        writer.at_most_one(&moves);
    }
    writer.program
}

/// Each thing needs a value of its own. There are about as many of both.
fn matching(seed: u64) -> Program {
    let mut writer = Writer::new(seed);
    let things = writer.random.u32(3..6);
    let values = things + writer.random.choice([0, 1, 1, 1, 2]).unwrap() - 1;
    let mut takers = vec![Vec::new(); values as usize];
    for thing in 0..things {
        let mut own = Vec::new();
        for (value, takers) in takers.iter_mut().enumerate() {
            if writer.random.u32(..6) > 0 {
                own.push(writer.atom(format!("take({thing},{value})")));
                takers.extend(own.last());
            }
        }
        writer.choose(&own);
        writer.rule(&[], &Vec::from_iter(own.iter().map(|atom| atom.negative())));
    }
    takers.iter().for_each(|takers| writer.at_most_one(takers));
    writer.program
}

fn is_strengthened(program: &Program) -> bool {
    let [without, with] = [0.0, 1000.0].map(|implied_effort| {
        let options = Options {
            tuning: Tuning {
                implied_effort,
                ..Tuning::default()
            },
            ..Options::default()
        };
        translate(program, &options).constraints.count()
    });
    with > without
}

fn compare_with_clasp(generate: fn(u64) -> Program) {
    if !oracles::has_clasp() {
        return;
    }
    let tallies = [Cell::new(0), Cell::new(0)];
    for_each_case(seeds(0..150), generate, |case| {
        if let Some(expected) = oracles::clasp(&case.program) {
            compare(case, &expected);
            tallies[usize::from(is_strengthened(&case.program))].update(|count| count + 1);
        }
    });
    let [plain, strengthened] = tallies.map(Cell::into_inner);
    assert!(
        strengthened * 4 > plain,
        "{strengthened} programs got constraints and {plain} did not, which tests little"
    );
}

#[test]
fn invariants_keep_all_plans() {
    compare_with_clasp(plan);
}

#[test]
fn permutations_keep_all_matchings() {
    compare_with_clasp(matching);
}
