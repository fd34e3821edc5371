//! Programs of several steps on one live solver, with externals and assumptions that change from call to call.

use std::cell::Cell;
use std::ops::{ControlFlow, Range};

use fastrand::Rng;

use super::differential::{MODES, Query, base_options};
use super::drawn::{Case, for_each_case};
use super::{oracles, random, seeds, solve};
use crate::program::check::Checker;
use crate::program::{
    self, Atom, Body, External, ExternalValue, HeadKind, Literal, Naming, Program, Steps,
};
use crate::solver::outcome::Statistics;
use crate::solver::{Answer, Engine, Live, OptMode, Options, Outcome, Refusal};

/// A live solver, and beside it the whole program as an oracle needs it.
struct Session {
    live: Live,
    whole: Program,
    random: Rng,
    /// Most calls share these, so that they share an engine.
    base: Options,
}

impl Session {
    fn new(case: &Case, verify: bool) -> Self {
        let mut random = Rng::with_seed(case.seed);
        let base = base_options(Engine::Cdcl, case.tuning(verify), &mut random);
        Self {
            live: Live::default(),
            whole: Program::default(),
            random,
            base,
        }
    }

    fn open_externals(&self) -> Vec<Atom> {
        let is_defined = |atom| self.whole.rules.iter().any(|rule| rule.head.contains(atom));
        let open = self
            .whole
            .externals
            .iter()
            .filter(|it| it.value != ExternalValue::Release && !is_defined(&it.atom));
        open.map(|external| external.atom).collect()
    }

    fn add(&mut self, step: Program) {
        self.whole.append(step.clone());
        self.live.add(step).unwrap();
    }

    /// Most steps leave an answer set, or the later ones would test little.
    fn add_random_step(&mut self, atoms: Range<u32>) {
        let open = self.open_externals();
        loop {
            let step = random::step(
                self.random.u64(..),
                atoms.clone(),
                self.whole.atom_count,
                &open,
            );
            let mut whole = self.whole.clone();
            whole.append(step.clone());
            if self.random.u32(..30) == 0 || first(&whole, OptMode::Ignore).models > 0 {
                return self.add(step);
            }
        }
    }

    /// A step without rules.
    fn change_inputs(&mut self) {
        use ExternalValue::{False, Free, Release, True};
        let (atom_count, open, random) = (
            self.whole.atom_count,
            self.open_externals(),
            &mut self.random,
        );
        let externals = open.into_iter().filter_map(|atom| {
            let value = *[Free, True, False, Free, True, False, Release].get(random.usize(..14))?;
            Some(External { atom, value })
        });
        let externals = externals.collect();
        let assumptions = (0..random.usize(..4))
            .map(|_| Literal::new(Atom::new(random.u32(1..=atom_count)), random.u32(..3) == 0));
        let assumptions = assumptions.collect();
        self.add(Program {
            externals,
            assumptions,
            ..Program::default()
        });
    }

    fn options(&mut self) -> Options {
        match self.random.u32(..10) {
            0 => base_options(Engine::Dpll, self.base.tuning, &mut self.random),
            1 => base_options(Engine::Cdcl, self.base.tuning, &mut self.random),
            _ => self.base.clone(),
        }
    }

    /// The program with nothing given but what the core of `outcome` blames.
    fn blamed(&self, outcome: &Outcome) -> Program {
        assert!(
            outcome
                .core
                .iter()
                .all(|literal| self.whole.assumptions.contains(literal))
        );
        let mut program = Program {
            assumptions: outcome.core.clone(),
            ..self.whole.clone()
        };
        for external in program
            .externals
            .iter_mut()
            .filter(|it| it.value != ExternalValue::Release)
        {
            if !outcome
                .core_externals
                .iter()
                .any(|literal| literal.atom() == external.atom)
            {
                external.value = ExternalValue::Free;
            }
        }
        program
    }
}

/// The outcome of a solver that sees all steps at once.
fn first(program: &Program, opt_mode: OptMode) -> Outcome {
    let options = Options {
        opt_mode,
        ..Options::default()
    };
    solve(program, &options, None, &|| false, &mut |_: &Answer<'_>| {
        ControlFlow::Continue(())
    })
    .unwrap()
}

#[test]
fn every_call_on_small_steps_agrees_with_brute_force() {
    let (smaller_cores, satisfiable) = (Cell::new(0), Cell::new(0));
    let seeds = seeds(0..250);
    let total = seeds.end - seeds.start;
    for_each_case(
        seeds,
        |_| Program::default(),
        |case| {
            let mut session = Session::new(case, true);
            while session.whole.atom_count < 7 {
                session.add_random_step(1..4);
                for _ in 0..4 {
                    let expected = oracles::brute_force(&session.whole).unwrap();
                    let (base, mode) = (session.options(), session.random.usize(..MODES + 3));
                    let mode = if mode < MODES { mode } else { 4 };
                    let query =
                        Query::new(&session.whole, &expected, mode, base, &mut session.random);
                    let is_bounded = !query.options.cost_bound.is_empty();
                    let outcome = query.check(&mut session.live, &session.whole, &expected);
                    if outcome.models == 0 && !is_bounded {
                        assert_eq!(
                            oracles::brute_force(&session.blamed(&outcome)),
                            Some(Vec::new())
                        );
                        smaller_cores.update(|count| {
                            count + u64::from(outcome.core.len() < session.whole.assumptions.len())
                        });
                    }
                    satisfiable.update(|count| count + u64::from(outcome.models > 0));
                    session.change_inputs();
                }
            }
        },
    );
    assert!(
        smaller_cores.get() > total && satisfiable.get() > 3 * total,
        "{smaller_cores:?} {satisfiable:?}"
    );
}

#[test]
fn every_call_on_larger_steps_agrees_with_a_single_shot() {
    let total = Cell::new(Statistics::default());
    for_each_case(
        seeds(0..60),
        |_| Program::default(),
        |case| {
            let mut session = Session::new(case, false);
            for _ in 0..4 {
                session.add_random_step(10..40);
                let opt_mode = session
                    .random
                    .choice([OptMode::Opt, OptMode::Ignore])
                    .unwrap();
                for _ in 0..5 {
                    let options = Options {
                        engine: Engine::Cdcl,
                        opt_mode,
                        threads: session.random.choice([1, 1, 1, 3]).unwrap(),
                        ..session.options()
                    };
                    let checker = Checker::new(&session.whole);
                    let outcome = session.live.solve(
                        &options,
                        None,
                        &|| false,
                        &mut |answer: &Answer<'_>| {
                            checker.answer_set(answer.values).unwrap();
                            checker.shown(answer.values, answer.shown).unwrap();
                            ControlFlow::Continue(())
                        },
                    );
                    let expected = first(&session.whole, opt_mode);
                    assert_eq!(
                        (outcome.models > 0, &outcome.costs),
                        (expected.models > 0, &expected.costs)
                    );
                    assert!(
                        outcome.models > 0
                            || first(&session.blamed(&outcome), OptMode::Ignore).models == 0
                    );
                    total.update(|mut sum| {
                        sum += outcome.statistics;
                        sum
                    });
                    session.change_inputs();
                }
            }
        },
    );
    let total = total.get();
    assert!(
        total.eliminated > 20 && total.conflicts > 200,
        "too little was reached: {total:?}"
    );
}

/// For each step of `aspif`, its answers as sorted texts.
fn answers(aspif: &str) -> Result<Vec<Vec<String>>, Refusal> {
    let (mut live, mut all) = (Live::default(), Vec::new());
    let mut steps = Steps::new(aspif.as_bytes(), "test", Naming::Named).unwrap();
    while let Some(step) = steps.next_step().unwrap() {
        live.add(step)?;
        let mut found = Vec::new();
        live.solve(
            &Options {
                models: Some(0),
                ..Options::default()
            },
            None,
            &|| false,
            &mut |answer: &Answer<'_>| {
                found.push(
                    answer
                        .shown
                        .iter()
                        .map(|&at| answer.program.outputs.get(at as usize).text)
                        .collect(),
                );
                ControlFlow::Continue(())
            },
        );
        found.sort();
        all.push(found);
    }
    Ok(all)
}

#[test]
fn a_later_rule_may_not_redefine_an_undecided_atom() {
    let refusal = answers("asp 1 0 0 incremental\n1 1 1 1 0 0\n4 1 a 1 1\n0\n1 0 1 1 0 0\n0\n");
    assert_eq!(refusal, Err(Refusal::Redefinition("a".to_owned())));
}

#[test]
fn a_later_rule_for_a_released_atom_begins_a_new_one() {
    // #external a. b :- not a. | release a | {a}.
    let steps = "asp 1 0 0 incremental\n5 1 1\n1 0 1 2 0 1 -1\n4 1 a 1 1\n4 1 b 1 2\n0\n5 1 3\n0\n5 1 1\n0\n1 1 1 1 0 0\n0\n";
    assert_eq!(
        answers(steps).unwrap(),
        [&["a"][..], &["b"], &["b"], &["ab", "b"]]
    );
}

#[test]
fn an_idle_rule_leaves_an_atom_external() {
    // #external a. [true] | a :- a. | a is false
    let steps = "asp 1 0 0 incremental\n5 1 1\n4 1 a 1 1\n0\n1 0 1 1 0 1 1\n0\n5 1 2\n0\n";
    assert_eq!(answers(steps).unwrap(), [["a"], ["a"], [""]]);
}

#[test]
fn atoms_keep_their_identity_across_steps_with_huge_numbers() {
    let steps = "asp 1 0 0 incremental\n1 1 1 1 0 0\n0\n1 0 1 2000000000 0 1 1\n0\n4 1 x 1 2000000000\n6 1 1\n0\n";
    assert_eq!(answers(steps).unwrap()[2], ["x"]);
    assert!(program::read(&mut steps.as_bytes(), "test", Naming::Named).is_err());
}

#[test]
fn a_refutation_is_not_searched_for_twice() {
    // Seven pigeons in six holes, if `hard` is assumed.
    let mut step = Program::default();
    let hard = step.new_atom();
    let places = [(); 7].map(|()| [(); 6].map(|()| step.new_atom()));
    step.rules.push(
        HeadKind::Choice,
        &[places.as_flattened(), &[hard]].concat(),
        Body::conjunction(&[]),
    );
    let mut forbid = |body: &[Literal]| {
        step.rules
            .push(HeadKind::Disjunction, &[], Body::conjunction(body))
    };
    for (pigeon, holes) in places.iter().enumerate() {
        forbid(&[&holes.map(Atom::negative)[..], &[hard.positive()]].concat());
        for (own, other) in places[..pigeon]
            .iter()
            .flat_map(|others| holes.iter().zip(others))
        {
            forbid(&[own.positive(), other.positive()]);
        }
    }
    let mut live = Live::default();
    let mut conflicts = |step: Program| {
        live.add(Program {
            assumptions: vec![hard.positive()],
            ..step
        })
        .unwrap();
        let outcome = live.solve(&Options::default(), None, &|| false, &mut |_: &Answer<
            '_,
        >| {
            ControlFlow::Continue(())
        });
        assert_eq!(outcome.core, [hard.positive()]);
        outcome.statistics.conflicts
    };
    let mut later = Program {
        atom_count: step.atom_count,
        ..Program::default()
    };
    let atom = later.new_atom();
    later
        .rules
        .push(HeadKind::Choice, &[atom], Body::conjunction(&[]));
    let [first, again, after_a_step] = [step, Program::default(), later].map(&mut conflicts);
    assert!(
        first > 100 && again.max(after_a_step) < first / 10,
        "{first} {again} {after_a_step}"
    );
}
