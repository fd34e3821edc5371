//! Programs whose names suggest implied constraints. Some rules are left out, so that the names mislead.

use std::cell::Cell;
use std::collections::HashMap;

use fastrand::Rng;

use super::differential::compare;
use super::drawn::for_each_case;
use super::{oracles, seeds};
use crate::program::{Atom, Body, HeadKind, Literal, Program};
use crate::solver::propagate::Propagation;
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

/// A van on a ring, with fuel for three moves, and a parcel that is at a place or in the van.
fn delivery(seed: u64) -> Program {
    let mut writer = Writer::new(seed);
    let (places, steps) = (3, 3);
    for start in ["at(van,0", "at(parcel,0", "fuel(van,3"] {
        let start = writer.atom(format!("{start},0)"));
        writer.rule(&[start], &[]);
    }
    for step in 1..=steps {
        // Each action has its conditions, and replaces the first by its effect.
        let mut changes = Vec::new();
        for place in 0..places {
            let [van, parcel] = ["van", "parcel"].map(|it| format!("at({it},{place}"));
            let (inside, next) = (
                "in(parcel,van".to_owned(),
                format!("at(van,{}", (place + 1) % places),
            );
            changes.push((
                format!("load({place}"),
                vec![parcel.clone(), van.clone()],
                inside.clone(),
            ));
            changes.push((format!("unload({place}"), vec![inside, van.clone()], parcel));
            changes.push((format!("drive({place}"), vec![van], next));
        }
        let mut actions = Vec::new();
        let replace = |writer: &mut Writer, action: Atom, old: &str, new: &str| {
            let names = [
                format!("{old},{})", step - 1),
                format!("{old},{step})"),
                format!("{new},{step})"),
                format!("gone({old}),{step})"),
            ];
            let [before, kept, after, gone] = names.map(|name| writer.atom(name));
            writer.rule(&[kept], &[before.positive(), gone.negative()]);
            writer.rule(&[gone], &[action.positive(), before.positive()]);
            writer.rule(&[after], &[action.positive(), before.positive()]);
        };
        for (name, conditions, effect) in changes {
            let action = writer.atom(format!("{name},{step})"));
            for condition in &conditions {
                let condition = writer.atom(format!("{condition},{})", step - 1));
                writer.rule(&[], &[action.positive(), condition.negative()]);
            }
            replace(&mut writer, action, &conditions[0], &effect);
            for fuel in (1..4).filter(|_| name.starts_with("drive")) {
                replace(
                    &mut writer,
                    action,
                    &format!("fuel(van,{fuel}"),
                    &format!("fuel(van,{}", fuel - 1),
                );
            }
            actions.push(action);
        }
        writer.choose(&actions);
        writer.at_most_one(&actions);
    }
    writer.program
}

/// A robot on a ring guesses its place in each step, and must have come from a neighbour.
fn walk(seed: u64) -> Program {
    let mut writer = Writer::new(seed);
    writer.odds = writer.odds.saturating_mul(4);
    let places = writer.random.u32(8..10);
    let mut before = Vec::<Atom>::new();
    for step in 0..3 {
        let now =
            Vec::from_iter((0..places).map(|place| writer.atom(format!("at({place},{step})"))));
        writer.choose(&now);
        let literals = Vec::from_iter(now.iter().map(|atom| atom.positive()));
        let weights = vec![1; literals.len()];
        let bound = 2 + i32::from(step == 1 && seed.is_multiple_of(8));
        writer.program.rules.push(
            HeadKind::Disjunction,
            &[],
            Body::sum(bound, &literals, &weights),
        );
        let moved = writer.atom(format!("moved({step})"));
        for (place, from) in before.iter().enumerate() {
            for to in [1, now.len() - 1].map(|offset| (place + offset) % now.len()) {
                let action = writer.atom(format!("move({place},{to},{step})"));
                writer.rule(&[action], &[from.positive(), now[to].positive()]);
                writer.rule(&[moved], &[action.positive()]);
            }
        }
        if step > 0 {
            writer.rule(&[], &[moved.negative()]);
        }
        before = now;
    }
    writer.program
}

/// Three guessed numbers, of which the last is the distance between the others. A number may be left out.
fn distance(seed: u64) -> Program {
    let mut writer = Writer::new(seed);
    let size = writer.random.usize(4..6);
    let [x, y, z] = ["x", "y", "z"].map(|name| {
        let values = Vec::from_iter((0..size).map(|value| writer.atom(format!("{name}({value})"))));
        let mut needed = values.clone();
        if writer.random.u32(..4) == 0 {
            let left_out = writer.atom(format!("without({name})"));
            writer.choose(&[left_out]);
            needed.push(left_out);
        }
        writer.choose(&values);
        writer.at_most_one(&values);
        writer.rule(
            &[],
            &Vec::from_iter(needed.iter().map(|atom| atom.negative())),
        );
        values
    });
    for (a, b) in (0..size).flat_map(|a| (0..size).map(move |b| (a, b))) {
        let mut body = vec![x[a].positive(), y[b].positive()];
        body.extend((writer.random.u32(..8) > 0).then(|| z[a.abs_diff(b)].negative()));
        writer.rule(&[], &body);
    }
    writer.program
}

/// Whether propagation rules out `target` under the `given` values, without implied constraints and with them.
fn is_ruled_out(
    generate: fn(u64) -> Program,
    given: &[(&str, bool)],
    target: (&str, bool),
) -> [bool; 2] {
    let has_all_rules = |seed: &u64| Writer::new(*seed).odds == u32::MAX;
    let program = generate((1..).find(has_all_rules).unwrap());
    [0.0, 1000.0].map(|implied_effort| {
        let tuning = Tuning {
            implied_effort,
            ..Tuning::default()
        };
        let problem = translate(
            &program,
            &Options {
                tuning,
                ..Options::default()
            },
        );
        let lit = |(name, value): (&str, bool)| {
            let atom = program
                .atoms()
                .find(|&atom| program.names.get(atom) == Some(name));
            problem.lit(Literal::new(atom.unwrap(), value))
        };
        let mut state = Propagation::new(&problem, &tuning, &Default::default());
        assert!(state.settle() && given.iter().all(|&it| state.try_deciding(lit(it))));
        state.assignment.is_false(lit(target))
    })
}

#[test]
fn propagation_finds_more_with_implied_constraints() {
    let neighbours = [("at(1,0)", false), ("at(3,0)", false)];
    assert_eq!(
        is_ruled_out(walk, &neighbours, ("at(2,1)", true)),
        [false, true]
    );
    let elsewhere = [("at(van,0,3)", false), ("at(van,1,3)", false)];
    assert_eq!(
        is_ruled_out(delivery, &elsewhere, ("at(van,2,3)", false)),
        [false, true]
    );
    assert_eq!(
        is_ruled_out(
            delivery,
            &[("in(parcel,van,3)", true)],
            ("at(parcel,1,3)", true)
        ),
        [false, true]
    );
    assert_eq!(
        is_ruled_out(
            delivery,
            &[("fuel(van,2,3)", true)],
            ("fuel(van,0,3)", true)
        ),
        [false, true]
    );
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
    compare_with_clasp(delivery);
}

#[test]
fn permutations_keep_all_matchings() {
    compare_with_clasp(matching);
}

#[test]
fn support_clauses_keep_all_walks_and_distances() {
    compare_with_clasp(walk);
    compare_with_clasp(distance);
}
