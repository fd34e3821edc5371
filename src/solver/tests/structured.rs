//! Programs that are large enough to reach restarts, reductions, local search and the hedge.

use std::ops::ControlFlow;

use super::random::RandomAdvisor;
use super::solve;
use crate::program::check::Checker;
use crate::program::{Atom, Body, HeadKind, Heuristic, Literal, Modifier, Program};
use crate::solver::{
    Advisor, Answer, Engine, Insistence, Options, Outcome, Preference, Reasoning, Style, load_work,
};

const ENGINES: [Engine; 2] = [Engine::Cdcl, Engine::Dpll];

/// Each node takes exactly one colour, and the ends of an edge differ. Node `n` has the atoms from `n * colours + 1`.
pub fn colouring(nodes: u32, colours: u32, edges: &[(u32, u32)]) -> Program {
    let mut program = Program {
        atom_count: nodes * colours,
        ..Program::default()
    };
    let atom = |node, colour| Atom::new(node * colours + colour + 1);
    let forbid = |program: &mut Program, body: Body<'_>| {
        program.rules.push(HeadKind::Disjunction, &[], body)
    };
    for node in 0..nodes {
        let atoms: Vec<_> = (0..colours).map(|colour| atom(node, colour)).collect();
        let [some, none] = [true, false]
            .map(|value| Vec::from_iter(atoms.iter().map(|&atom| Literal::new(atom, value))));
        program
            .rules
            .push(HeadKind::Choice, &atoms, Body::conjunction(&[]));
        forbid(&mut program, Body::conjunction(&none));
        forbid(&mut program, Body::sum(2, &some, &vec![1; some.len()]));
    }
    for &(from, to) in edges {
        for colour in 0..colours {
            forbid(
                &mut program,
                Body::conjunction(&[from, to].map(|node| atom(node, colour).positive())),
            );
        }
    }
    program
}

/// Node `n` can take the colour `n % colours`.
pub fn planted(nodes: u32, colours: u32, edges: usize, seed: u64) -> Program {
    let mut random = fastrand::Rng::with_seed(seed);
    let pairs = std::iter::repeat_with(|| (random.u32(..nodes), random.u32(..nodes)));
    colouring(
        nodes,
        colours,
        &Vec::from_iter(
            pairs
                .filter(|(a, b)| a % colours != b % colours)
                .take(edges),
        ),
    )
}

fn clique(nodes: u32, colours: u32) -> Program {
    colouring(
        nodes,
        colours,
        &Vec::from_iter((0..nodes).flat_map(|a| (0..a).map(move |b| (a, b)))),
    )
}

/// The first answer set, checked, with its decisions.
pub fn first(
    program: &Program,
    options: &Options,
    advisor: Option<Box<dyn Advisor>>,
) -> (Vec<bool>, Vec<Literal>, Outcome) {
    let (mut values, mut decisions) = (Vec::new(), Vec::new());
    let outcome = solve(
        program,
        options,
        advisor,
        &|| false,
        &mut |answer: &Answer<'_>| {
            assert!(Checker::new(program).answer_set(answer.values).is_ok());
            (values, decisions) = (answer.values.to_vec(), answer.decisions.to_vec());
            ControlFlow::Break(())
        },
    );
    (values, decisions, outcome.unwrap())
}

fn count(program: &Program, options: Options, advisor: Option<Box<dyn Advisor>>) -> u64 {
    let options = Options {
        models: Some(0),
        ..options
    };
    let outcome = solve(program, &options, advisor, &|| false, &mut |_: &Answer<
        '_,
    >| {
        ControlFlow::Continue(())
    });
    outcome.unwrap().models
}

fn on(engine: Engine) -> Options {
    Options {
        engine,
        ..Options::default()
    }
}

struct Signs {
    preferences: Vec<Preference>,
    hedged: bool,
}

impl Advisor for Signs {
    fn choose_literal(
        &mut self,
        _: usize,
        _: &dyn Fn(Literal) -> bool,
        _: &mut fastrand::Rng,
    ) -> Option<Literal> {
        None
    }

    fn preferences(&self) -> &[Preference] {
        &self.preferences
    }

    fn insistence(&self) -> Insistence {
        Insistence::Firm
    }

    fn hedged(&self) -> bool {
        self.hedged
    }
}

#[test]
fn long_proofs_and_long_enumerations_lose_nothing() {
    for style in [Style::Mixed, Style::Focused, Style::Stable] {
        let options = Options {
            style,
            models: Some(0),
            ..Options::default()
        };
        let (.., refuted) = first(&clique(9, 8), &options, None);
        assert!(
            refuted.exhausted && refuted.models == 0 && refuted.statistics.conflicts > 3000,
            "{refuted:?}"
        );
        assert_eq!(count(&clique(8, 8), options, None), 40_320);
    }
}

/// Two shifts that need so many of the staff each, and nobody works both.
fn two_shifts(staff: u32, need: i32) -> Program {
    let mut program = Program::default();
    let shifts = [(); 2].map(|()| Vec::from_iter((0..staff).map(|_| program.new_atom())));
    let ones = vec![1; staff as usize];
    for atoms in &shifts {
        let off = Vec::from_iter(atoms.iter().map(|&atom| !atom.positive()));
        program
            .rules
            .push(HeadKind::Choice, atoms, Body::conjunction(&[]));
        program.rules.push(
            HeadKind::Disjunction,
            &[],
            Body::sum(staff as i32 - need + 1, &off, &ones),
        );
    }
    for (early, late) in shifts[0].iter().zip(&shifts[1]) {
        program.rules.push(
            HeadKind::Disjunction,
            &[],
            Body::conjunction(&[early.positive(), late.positive()]),
        );
    }
    program
}

#[test]
fn totalizers_shorten_a_proof_by_counting() {
    let conflicts = |totalizer_uses| {
        let mut options = Options::default();
        (
            options.tuning.totalizer_uses,
            options.tuning.simplify_interval,
        ) = (totalizer_uses, 100);
        options.tuning.restart_margin = 0.0;
        let (.., outcome) = first(&two_shifts(15, 8), &options, None);
        assert!(outcome.exhausted && outcome.models == 0);
        outcome.statistics.conflicts
    };
    let (with, without) = (conflicts(1.0), conflicts(1e9));
    assert!(2 * with < without, "{with} conflicts against {without}");
}

#[test]
fn both_engines_count_alike_where_search_is_long() {
    let mut random = fastrand::Rng::with_seed(1);
    for seed in super::seeds(0..4) {
        let program = planted(90, 4, 480, seed);
        let expected = count(&program, on(Engine::Dpll), None);
        assert!(expected >= 24);
        assert_eq!(count(&program, on(Engine::Cdcl), None), expected);
        assert_eq!(
            count(
                &program,
                on(Engine::Cdcl),
                Some(Box::new(RandomAdvisor::new(&program, &mut random)))
            ),
            expected
        );
    }
}

#[test]
fn local_search_finds_what_conflicts_do_not_and_a_seed_repeats_it() {
    let program = planted(300, 5, 1800, 1);
    let run = |seed| {
        first(
            &program,
            &Options {
                seed,
                work_limit: Some(300_000_000),
                ..Options::default()
            },
            None,
        )
    };
    assert_eq!(run(0).2.models, 1);
    assert_eq!(run(0), run(0));
    assert_ne!(run(0).0, run(1).0);
}

#[test]
fn the_decisions_of_a_trace_leave_one_answer_set() {
    for engine in ENGINES {
        let mut program = planted(40, 4, 100, 2);
        let options = Options {
            records_decisions: true,
            ..on(engine)
        };
        let (values, decisions, _) = first(&program, &options, None);
        assert!(
            decisions.len() > 3
                && decisions
                    .iter()
                    .all(|literal| values[literal.atom().index()] == literal.is_positive())
        );
        program.assumptions = decisions;
        assert_eq!(count(&program, on(engine), None), 1);
    }
}

#[test]
fn the_hedge_bounds_the_cost_of_advice_that_leads_into_a_trap() {
    let mut program = Program::default();
    let trap = clique(13, 12);
    program.atom_count = trap.atom_count;
    let gate = program.new_atom();
    program
        .rules
        .push(HeadKind::Choice, &[gate], Body::conjunction(&[]));
    // The clique must be coloured only behind the gate, and only there do its atoms exist.
    for rule in trap.rules.iter() {
        let behind = [rule.body.literals, &[gate.positive()]].concat();
        program.rules.push(
            rule.kind,
            rule.head,
            if rule.body.bound.is_some() {
                rule.body
            } else {
                Body::conjunction(&behind)
            },
        );
    }
    for engine in ENGINES {
        let work = |hedged: Option<bool>| {
            let preferences = vec![Preference {
                atom: gate,
                sign: Some(true),
                priority: 1,
            }];
            let advisor = hedged.map(|hedged| Signs {
                preferences,
                hedged,
            });
            let options = Options {
                work_limit: Some(30_000_000),
                ..on(engine)
            };
            let (.., outcome) = first(&program, &options, advisor.map(|it| Box::new(it) as _));
            (outcome.models == 1).then_some(outcome.statistics.work)
        };
        let plain = work(None).expect("the engines leave the gate shut");
        assert_eq!(work(Some(false)), None, "the trap must be one");
        let lead = load_work(&program).max(Options::default().tuning.slice);
        assert!(
            work(Some(true)).is_some_and(|hedged| hedged <= plain + plain / 2 + 2 * lead),
            "{engine}"
        );
    }
}

#[test]
fn heuristic_statements_choose_the_first_answer_set() {
    for engine in ENGINES {
        let mut program = colouring(3, 4, &[(0, 1), (1, 2)]);
        // Both ends of an edge want colour 3, and the higher level gets it.
        let wishes = [(3, 1), (7, 2), (2, 1), (12, 1)].map(|(number, bias)| Heuristic {
            modifier: Modifier::True,
            atom: Atom::new(number),
            bias,
            priority: 0,
            condition: Vec::new(),
        });
        program.heuristics = wishes.into();
        let (values, ..) = first(&program, &on(engine), None);
        assert_eq!(
            Vec::from_iter((1..=12).filter(|&number| values[number])),
            [2, 7, 12],
            "{engine}"
        );
    }
}

/// `{a; b} :- 1 {not b; not c}.` has all four answer sets. clasp finds only those without `b`.
#[test]
fn a_choice_may_falsify_part_of_its_own_weight_body() {
    let mut program = Program::default();
    let [a, b, c] = [(); 3].map(|()| program.new_atom());
    program.rules.push(
        HeadKind::Choice,
        &[a, b],
        Body::sum(1, &[!b.positive(), !c.positive()], &[1, 1]),
    );
    for engine in ENGINES {
        assert_eq!(count(&program, on(engine), None), 4);
    }
}

#[test]
fn a_long_positive_cycle_needs_no_recursion() {
    let mut program = Program {
        atom_count: 200_000,
        ..Program::default()
    };
    let (start, side) = (Atom::new(1), program.new_atom());
    program
        .rules
        .push(HeadKind::Choice, &[side], Body::conjunction(&[]));
    program.rules.push(
        HeadKind::Disjunction,
        &[start],
        Body::conjunction(&[side.positive()]),
    );
    for number in 1..=200_000 {
        let (atom, next) = (Atom::new(number), Atom::new(number % 200_000 + 1));
        program.rules.push(
            HeadKind::Disjunction,
            &[next],
            Body::conjunction(&[atom.positive()]),
        );
    }
    for engine in ENGINES {
        let (checker, options) = (
            Checker::new(&program),
            Options {
                models: Some(0),
                ..on(engine)
            },
        );
        let outcome = solve(
            &program,
            &options,
            None,
            &|| false,
            &mut |answer: &Answer<'_>| {
                assert!(checker.answer_set(answer.values).is_ok());
                ControlFlow::Continue(())
            },
        );
        assert_eq!(outcome.unwrap().models, 2);
    }
}

#[test]
fn counting_refutes_what_has_no_short_proof_by_clauses() {
    // 16 nodes that all differ, and 15 colours. Their atoms have no names that could suggest a permutation.
    let (mut counted, mut options) = (clique(16, 15), on(Engine::Cdcl));
    options.work_limit = Some(20_000_000);
    // Without a count the relaxation is not tried. This one says nothing new.
    let some = Vec::from_iter(counted.atoms().take(60).map(Atom::positive));
    counted
        .rules
        .push(HeadKind::Disjunction, &[], Body::sum(5, &some, &[1; 60]));
    assert!(first(&counted, &options, None).2.exhausted);
    options.tuning.lp_share = 0.0;
    assert!(!first(&counted, &options, None).2.exhausted);
}

#[test]
fn brave_consequences_of_a_long_choice_take_work_in_proportion_to_their_answers() {
    let work = |colours: u32| {
        let mut program = colouring(1, colours, &[]);
        for atom in program.atoms() {
            program
                .outputs
                .push(&atom.number().to_string(), &[atom.positive()]);
        }
        let options = Options {
            reasoning: Reasoning::Brave,
            ..Options::default()
        };
        let mut shown = 0;
        let outcome = solve(
            &program,
            &options,
            None,
            &|| false,
            &mut |answer: &Answer<'_>| {
                shown = answer.shown.len();
                ControlFlow::Continue(())
            },
        );
        assert_eq!(shown, colours as usize);
        outcome.unwrap().statistics.work
    };
    // Each answer costs in proportion to the choice, so four times the size may take sixteen times the work.
    assert!(work(1200) < 24 * work(300));
}
