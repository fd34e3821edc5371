//! A client of every public item of commit 1931c06, with its types spelled out. It is never adapted.

use std::fmt::Debug;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use dors::{Answer, Engine, Error, Outcome, Policy, Program, Solver};

use crate::common::{installed, project_path};

/// At least one of `a`, `b` and `c`, which cost 3, 1 and 2.
const PROGRAM: &str = "asp 1 0 0\n1 1 3 1 2 3 0 0\n1 0 0 0 3 -1 -2 -3\n2 0 3 1 3 2 1 3 2\n4 1 a 1 1\n4 1 b 1 2\n4 1 c 1 3\n0\n";

fn shareable<T: Clone + Debug + Send + Sync + Unpin>(value: T) -> T {
    value
}

fn copyable<T: Copy + Debug>(value: T) -> T {
    value
}

fn message(error: impl std::error::Error + Send + Sync + 'static) -> String {
    error.to_string()
}

fn solve(solver: Solver<'_>) -> Result<(Vec<String>, Outcome), Error> {
    let program: Program = shareable(Program::read(PROGRAM.as_bytes())?);
    let mut answers = Vec::new();
    let outcome = shareable(solver).solve(&program, |answer: Answer<'_>| {
        let (mut shown, costs): (Vec<&str>, &[i64]) =
            (copyable(answer).shown().collect(), answer.costs());
        shown.sort_unstable();
        answers.push(format!("{} {costs:?}", shown.join(" ")));
    })?;
    Ok((answers, shareable(outcome)))
}

#[test]
fn every_setting_of_a_search_keeps_its_effect() -> Result<(), Error> {
    for engine in [Engine::Dpll, Engine::Cdcl] {
        assert_eq!(copyable(engine), engine);
        let solver = Solver::new()
            .engine(engine)
            .seed(7_u64)
            .models(0_u64)
            .time_limit(Duration::from_secs(3600));
        let (answers, outcome) = solve(solver.clone().threads(2_usize))?;
        let Outcome {
            models,
            exhausted,
            optimal,
            interrupted,
            costs,
            lower_bound,
            warnings,
            ..
        } = outcome;
        let fields: (u64, [bool; 3], [Vec<i64>; 2], Vec<String>) = (
            models,
            [exhausted, optimal, interrupted],
            [costs, lower_bound],
            warnings,
        );
        let count = answers.len() as u64;
        assert_eq!(
            fields,
            (count, [true, true, false], [vec![1], vec![1]], vec![])
        );
        assert_eq!(answers.last().unwrap(), "b [1]");

        let assuming = solver
            .clone()
            .assume("a", true)
            .assume("b".to_owned(), false);
        assert_eq!(solve(assuming)?.0.last().unwrap(), "a [3]");
        let (answers, outcome) = solve(solver.clone().cost_bound(&[0_i64]))?;
        assert!(answers.is_empty() && outcome.exhausted);
        let (answers, outcome) = solve(solver.start_from(["a", "c", "gone"]))?;
        assert_eq!((&*answers[0], outcome.warnings.len()), ("a c [5]", 1));
    }
    Ok(())
}

#[test]
fn a_stop_flag_ends_an_enumeration() -> Result<(), Error> {
    let choices: String = (1..60).map(|atom| format!("1 1 1 {atom} 0 0\n")).collect();
    let program = Program::read(format!("asp 1 0 0\n{choices}0\n").as_bytes())?;
    let flag = AtomicBool::new(false);
    let solver = Solver::default().models(0).stop_flag(&flag);
    let outcome = solver.solve(&program, |_| flag.store(true, Ordering::Relaxed))?;
    assert!(outcome.interrupted && !outcome.exhausted && outcome.models > 0);
    Ok(())
}

#[test]
fn files_are_loaded_and_errors_name_them() -> Result<(), Error> {
    let stored = |name: &str| project_path("tests/fixtures").join(name);
    assert!(message(Policy::load("no such file").unwrap_err()).contains("no such file"));
    assert!(Program::read(&b"a :- b."[..]).is_err());
    let policy: Policy = shareable(Policy::load(stored("format-2/auto.json"))?);
    if installed("gringo") {
        let program =
            Program::ground(["format-1/encoding.lp", "format-1/instance.lp"].map(stored))?;
        let warnings: &[String] = program.warnings();
        let solver = Solver::new().policy(&policy).models(0);
        assert_eq!(
            (solver.solve(&program, |_| {})?.models, warnings),
            (24, &[][..])
        );
    }
    Ok(())
}
