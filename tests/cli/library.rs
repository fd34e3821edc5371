//! The public Rust API.

use std::time::Duration;

use dors::{Engine, Policy, Program, Solver};

use crate::common::{installed, project_path};
use crate::samples::{pigeonhole, three_choices};

#[test]
fn a_program_is_grounded_and_solved_with_a_policy() {
    if !installed("gringo") {
        return;
    }
    let fixture = |name| project_path("tests/fixtures/format-1").join(name);
    let program = Program::ground(["encoding.lp", "instance.lp"].map(fixture)).unwrap();
    let policy = Policy::load(fixture("auto.json")).unwrap();
    let solver = Solver::new()
        .policy(&policy)
        .engine(Engine::Dpll)
        .seed(3)
        .models(0);
    let outcome = solver
        .solve(&program, |answer| assert_eq!(answer.shown().count(), 4))
        .unwrap();
    assert_eq!(
        (
            outcome.models,
            outcome.exhausted,
            outcome.warnings.len(),
            program.warnings().len()
        ),
        (24, true, 0, 0)
    );
}

#[test]
fn costs_limits_and_errors_reach_the_caller() {
    let read = |text: String| Program::read(text.as_bytes());
    let mut costs = Vec::new();
    Solver::new()
        .solve(&read(three_choices("2 0 1 1 -4")).unwrap(), |answer| {
            costs = answer.costs().to_vec()
        })
        .unwrap();
    assert_eq!(costs, [-4]);
    let outcome = Solver::new()
        .time_limit(Duration::ZERO)
        .solve(&read(pigeonhole(false)).unwrap(), |_| {})
        .unwrap();
    assert_eq!((outcome.models, outcome.exhausted), (0, false));
    assert!(
        read("a.".to_owned())
            .unwrap_err()
            .to_string()
            .contains("source text")
    );
}
