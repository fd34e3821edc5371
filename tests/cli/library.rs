//! The public Rust API.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use dors::{Engine, Fate, Grounding, LiveSolver, Policy, Program, Solver};

use crate::common::{Folder, installed, project_path};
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

#[test]
fn assumptions_bounds_and_a_start_steer_the_search() {
    // `a`, `b` and `c` cost 1, 2 and 4.
    let program = Program::read(three_choices("2 0 3 1 1 2 2 3 4").as_bytes()).unwrap();
    let solve = |solver: Solver<'_>| solver.solve(&program, |_| {});
    let assuming = Solver::new().assume("b", true).assume("a", false);
    let outcome = solve(assuming.clone().threads(2)).unwrap();
    assert_eq!(
        (outcome.optimal, outcome.costs, outcome.lower_bound),
        (true, vec![2], vec![2])
    );
    let outcome = solve(assuming.cost_bound(&[1])).unwrap();
    assert_eq!((outcome.models, outcome.exhausted), (0, true));
    let outcome = solve(Solver::new().start_from(["a", "c"]).models(1)).unwrap();
    assert_eq!(outcome.costs, [5]);
    let error = solve(Solver::new().assume("d", true)).unwrap_err();
    assert!(error.to_string().contains("cannot assume `d`"));
}

#[test]
fn a_flag_stops_the_search() {
    let program = Program::read(pigeonhole(true).as_bytes()).unwrap();
    let stop = AtomicBool::new(false);
    let solver = Solver::new().stop_flag(&stop);
    let outcome = solver
        .solve(&program, |_| stop.store(true, Ordering::Relaxed))
        .unwrap();
    assert!(outcome.interrupted && outcome.models > 0 && !outcome.optimal);
}

#[test]
fn a_search_stays_near_an_earlier_answer() {
    // `:- a. :~ not c. [4]`
    let program = Program::read(three_choices("1 0 0 0 1 1; 2 0 1 -3 4").as_bytes()).unwrap();
    let near = Solver::new().stay_near(["a", "b"]);
    let best = |solver: &Solver| {
        let mut last = String::new();
        let outcome = solver.solve(&program, |answer| {
            last = format!(
                "{:?} {:?} {:?}",
                answer.removed(),
                answer.added(),
                answer.costs()
            );
        });
        (last, outcome.unwrap().lower_bound)
    };
    assert_eq!(best(&near), (r#"["a"] [] [4]"#.into(), vec![4]));
    assert!(LiveSolver::new().solve(&near, |_| {}).is_err());
    assert_eq!(
        best(&near.max_changes(2)),
        (r#"["a"] ["c"] [0]"#.into(), vec![0])
    );
}

#[test]
fn the_library_and_the_statistics_tell_what_became_of_streamliners() {
    if !installed("gringo") {
        return;
    }
    let folder = Folder::new();
    let rules = folder.write("rules.lp", "{ a; b }. :- not a.");
    let tried = folder.write("try.lp", "%@rule wise\n:- not b.\n%@rule foolish\n:- a.");
    let program = Grounding::new().try_file(tried).ground([rules]).unwrap();
    let outcome = Solver::new().solve(&program, |_| {}).unwrap();
    let fates = [
        ("wise".into(), Fate::Held),
        ("foolish".into(), Fate::GivenUp),
    ];
    assert_eq!(outcome.streamliners, fates);
    let run = |flags| {
        folder
            .run(&format!("dors rules.lp --try try.lp {flags}"), "")
            .expect(10)
    };
    let rows =
        "wise: held (Answers: 1)\nStreamliner  : foolish: given up, no answer (Answers: 0)\n";
    assert!(run("--stats").ends_with(rows));
    assert!(!run("").contains("wise"));
    let statistics = &crate::samples::parse(&run("--stats --outf=2"))["Stats"];
    assert_eq!(statistics["Streamliners"][0]["Fate"], "held");
}

#[test]
fn a_live_solver_forgets_the_demands_of_a_call_and_refuses_what_is_no_external() {
    let program = Program::read(three_choices("2 0 3 1 1 2 2 3 4").as_bytes()).unwrap();
    let mut live = LiveSolver::new();
    live.add(program).unwrap();
    let mut solve = |solver: Solver<'_>| live.solve(&solver, |_| {}).unwrap();
    assert_eq!(solve(Solver::new().assume("c", true)).costs, [4]);
    assert_eq!(
        solve(Solver::new().assume("b", true).cost_bound(&[1])).models,
        0
    );
    let clash = Solver::new()
        .assume("a", true)
        .assume("b", true)
        .assume("b", false);
    assert_eq!(
        solve(clash).core,
        [("b".to_owned(), true), ("b".to_owned(), false)]
    );
    assert_eq!(solve(Solver::new().assume("b", true)).costs, [2]);
    let error = live.assign_external("a", Some(true)).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("no external atom that is named `a`")
    );
}

#[test]
fn a_policys_streamliners_count_once_they_are_grounded() {
    if !installed("gringo") {
        return;
    }
    let folder = crate::samples::fixtures();
    let mut file = crate::samples::parse(&folder.read("auto.json"));
    file["format"] = 3.into();
    file["policy"]["streamliners"] = serde_json::json!([{"name": "wise", "text": ":- not b."}]);
    let policy = Policy::load(folder.write("new.json", file.to_string())).unwrap();
    let rules = [folder.write("rules.lp", "{ b }.")];
    let solve = |grounding: Grounding| {
        let program = grounding.ground(&rules).unwrap();
        let outcome = Solver::new().policy(&policy).solve(&program, |_| {});
        outcome.unwrap()
    };
    let held = [("wise".into(), Fate::Held)];
    assert_eq!(solve(Grounding::new().policy(&policy)).streamliners, held);
    assert!(
        solve(Grounding::new())
            .warnings
            .concat()
            .contains("lacks 1")
    );
}
