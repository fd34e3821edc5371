//! A client of every public item of commit 3d21bcc, with its types spelled out. It is never adapted.

use std::fmt::Debug;
use std::fs::File;
use std::path::PathBuf;
use std::time::Duration;

use dors::{Answer, Engine, Error, Outcome, Policy, Program, Solver};

use crate::common::{installed, project_path};

fn stored(name: &str) -> PathBuf {
    project_path("tests/fixtures/3d21bcc").join(name)
}

fn shareable<T: Clone + Debug + Send + Sync>(value: T) -> T {
    value
}

fn copyable<T: Copy + Debug>(value: T) -> T {
    value
}

fn comparable<T: Eq>(value: T) -> T {
    value
}

fn message(error: impl std::error::Error + Send + Sync + 'static) -> String {
    error.to_string()
}

fn count_answers(program: &Program, engine: Engine) -> Result<u64, Error> {
    let policy: Policy = shareable(Policy::load(stored("policy.json"))?);
    let solver: Solver<'_> = shareable(Solver::new())
        .engine(comparable(copyable(engine)))
        .policy(&policy)
        .seed(7_u64)
        .models(0_u64)
        .time_limit(Duration::from_secs(3600));
    let mut seen = 0;
    let outcome: Outcome = solver.solve(program, |answer: Answer<'_>| {
        let (shown, costs): (Vec<&str>, &[i64]) =
            (copyable(answer).shown().collect(), answer.costs());
        assert_eq!((shown.len(), costs.len()), (4, 0));
        seen += 1;
    })?;
    let Outcome {
        models,
        exhausted,
        warnings,
        ..
    } = shareable(outcome);
    assert_eq!(
        (models, exhausted, warnings),
        (seen, true, Vec::<String>::new())
    );
    Ok(models)
}

#[test]
fn a_client_compiles_and_runs() -> Result<(), Error> {
    let read: Program = shareable(Program::read(File::open(stored("program.aspif")).unwrap())?);
    assert_eq!(count_answers(&read, Engine::Dpll)?, 8);
    assert_eq!(Solver::default().solve(&read, |_| {})?.models, 1);
    assert!(message(Policy::load("no such file").unwrap_err()).contains("no such file"));
    if installed("gringo") {
        let grounded = Program::ground([stored("source.lp")])?;
        let warnings: &[String] = grounded.warnings();
        assert_eq!(
            (count_answers(&grounded, Engine::Cdcl)?, warnings.len()),
            (8, 0)
        );
    }
    Ok(())
}
