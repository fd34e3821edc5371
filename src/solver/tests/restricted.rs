//! What becomes of streamliners. That they change no result is part of the random tests.

use super::random::streamline;
use super::structured::{first, planted};
use crate::program::{Atom, Body, HeadKind, Literal, Minimize};
use crate::solver::{Fate, Options, Outcome};

const COLOURS: u32 = 4;

fn has(node: u32, colour: u32) -> Literal {
    Atom::new(node * COLOURS + colour + 1).positive()
}

fn fates(outcome: &Outcome) -> Vec<(Fate, u64)> {
    outcome
        .streamliners
        .iter()
        .map(|it| (it.fate, it.answers))
        .collect()
}

#[test]
fn a_core_drops_the_guard_that_is_to_blame_and_no_other() {
    let mut program = planted(30, COLOURS, 0, 1);
    // Five nodes that all differ: propagation alone does not see that four colours are too few.
    let pairs = (0..5).flat_map(|a| (0..a).map(move |b| (a, b)));
    let clique = pairs
        .flat_map(|(a, b)| (0..COLOURS).map(move |colour| vec![has(a, colour), has(b, colour)]));
    streamline(&mut program, &Vec::from_iter(clique));
    streamline(&mut program, &[vec![!has(21, 1)]]);
    streamline(&mut program, &[vec![has(21, 1)]]);
    let (values, _, outcome) = first(&program, &Options::default(), None);
    assert_eq!(
        fates(&outcome),
        [(Fate::Refuted, 0), (Fate::Kept, 1), (Fate::Refuted, 0)]
    );
    assert!(values[has(21, 1).atom().index()]);

    let mut options = Options::default();
    options.tuning.restrict = false;
    assert_eq!(
        fates(&first(&program, &options, None).2),
        [(Fate::Untried, 0); 3]
    );
}

#[test]
fn a_restricted_optimum_is_no_optimum() {
    let mut program = planted(30, COLOURS, 0, 1);
    program.minimize.push(Minimize {
        priority: 0,
        terms: vec![(has(0, 0), 5)],
    });
    streamline(&mut program, &[vec![!has(0, 0)]]);
    let mut costs = Vec::new();
    let mut listener = |answer: &crate::solver::Answer<'_>| {
        costs.push(answer.costs[0]);
        std::ops::ControlFlow::Continue(())
    };
    let outcome = super::solve(
        &program,
        &Options::default(),
        None,
        &|| false,
        &mut listener,
    )
    .unwrap();
    assert_eq!((costs, outcome.optimum_proven), (vec![5, 0], true));
    assert_eq!(fates(&outcome), [(Fate::Widened, 1)]);
}

#[test]
fn a_guard_that_derives_something_is_left_false() {
    let mut program = planted(30, COLOURS, 0, 1);
    let (guard, derived) = (streamline(&mut program, &[]), program.new_atom());
    program.rules.push(
        HeadKind::Disjunction,
        &[derived],
        Body::conjunction(&[guard.positive()]),
    );
    let (values, _, outcome) = first(&program, &Options::default(), None);
    assert!(!values[derived.index()] && outcome.streamliners.is_empty());
}
