use super::*;
use crate::program::{Naming, read};

fn program(statements: &str) -> Program {
    let text = format!("asp 1 0 0\n{}\n0\n", statements.replace("; ", "\n"));
    read(&mut text.as_bytes(), "test", Naming::Named).unwrap()
}

fn values(program: &Program, set: u32) -> Vec<bool> {
    (0..program.atom_slots())
        .map(|slot| (set << 1) >> slot & 1 == 1)
        .collect()
}

/// The accepted sets, as bit masks with atom 1 lowest.
fn accepted(program: &Program) -> Vec<u32> {
    let checker = Checker::new(program);
    (0..1 << program.atom_count)
        .filter(|&set| checker.answer_set(&values(program, set)).is_ok())
        .collect()
}

#[test]
fn loops_head_cycles_and_externals_have_their_known_answer_sets() {
    assert_eq!(accepted(&program("1 0 1 1 0 1 2; 1 0 1 2 0 1 1")), [0b00]);
    assert_eq!(accepted(&program("1 0 2 1 2 0 0")), [0b01, 0b10]);
    assert_eq!(
        accepted(&program("1 0 2 1 2 0 0; 1 0 1 1 0 1 2; 1 0 1 2 0 1 1")),
        [0b11]
    );
    assert_eq!(accepted(&program("5 1 0; 5 2 1; 5 3 2")), [0b010, 0b011]);
    assert_eq!(accepted(&program("5 1 1; 1 0 1 1 0 1 2")), [0b00]);
    assert_eq!(accepted(&program("1 1 2 1 2 0 0; 6 1 -2")), [0b00, 0b01]);
}

#[test]
fn wrong_costs_and_wrong_output_are_flaws() {
    let program = program("1 1 2 1 2 0 0; 2 0 2 1 3 -2 -5; 2 7 1 2 1; 4 1 a 1 1; 4 1 b 1 2");
    let (checker, values) = (Checker::new(&program), values(&program, 0b01));
    assert_eq!(checker.costs(&values, &[0, -2]), Ok(()));
    assert_eq!(
        checker.costs(&values, &[-2, 0]),
        Err(Flaw::Costs(vec![0, -2]))
    );
    assert_eq!(checker.shown(&values, &[0]), Ok(()));
    assert_eq!(checker.shown(&values, &[0, 1]), Err(Flaw::Shown));
}

fn is_model_of_reduct(program: &Program, set: u32, subset: u32) -> bool {
    let has = |set: u32, atom: Atom| set >> (atom.number() - 1) & 1 == 1;
    program.rules.iter().all(|rule| {
        let holds = |literal: Literal| {
            if literal.is_positive() {
                has(subset, literal.atom())
            } else {
                !has(set, literal.atom())
            }
        };
        let weight: i32 = rule
            .body
            .terms()
            .filter(|term| holds(term.0))
            .map(|term| term.1)
            .sum();
        i64::from(weight) < rule.body.threshold()
            || match rule.kind {
                HeadKind::Choice => rule
                    .head
                    .iter()
                    .all(|&atom| has(subset, atom) == has(set, atom)),
                HeadKind::Disjunction => rule.head.iter().any(|&atom| has(subset, atom)),
            }
    })
}

#[test]
fn it_agrees_with_trying_every_subset() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let mut program = Program {
            atom_count: 5,
            ..Program::default()
        };
        for _ in 0..random.usize(1..12) {
            let head: Vec<_> = (0..random.usize(1..4))
                .map(|_| Atom::new(random.u32(1..=5)))
                .collect();
            let literal = |_| Literal::new(Atom::new(random.u32(1..=5)), random.u8(..5) > 0);
            let mut literals: Vec<_> = (0..3).map(literal).collect();
            let weights = [(); 3].map(|()| random.i32(0..4));
            let body = if random.bool() {
                Body::sum(random.i32(0..5), &literals, &weights)
            } else {
                literals.truncate(random.usize(..3));
                Body::conjunction(&literals)
            };
            program.rules.push(
                if random.u8(..6) == 0 {
                    HeadKind::Choice
                } else {
                    HeadKind::Disjunction
                },
                &head,
                body,
            );
        }
        let is_stable = |&set: &u32| {
            (0..=set)
                .filter(|subset| subset & !set == 0)
                .all(|subset| is_model_of_reduct(&program, set, subset) == (subset == set))
        };
        assert_eq!(
            accepted(&program),
            (0..32).filter(is_stable).collect::<Vec<_>>(),
            "{:?}",
            program.rules
        );
    }
}
