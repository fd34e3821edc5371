//! `--stay-near`, `--max-changes`, `--save-best` and the status line.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::common::{Folder, answers, dors, installed};
use crate::samples::pigeonhole;

/// `2 { a; b; c; d } 2. :- a. :~ b. [5] :~ c. [2] :~ d. [1]`, at the highest priority that there is.
const SHIFTS: &str = "asp 1 0 0\n1 1 3 2 3 4 0 0\n1 0 0 1 3 3 2 1 3 1 4 1\n1 0 0 1 2 3 -2 1 -3 1 -4 1\n\
    2 2147483647 3 2 5 3 2 4 1\n4 1 b 1 2\n4 1 c 1 3\n4 1 d 1 4\n0\n";

fn near(flags: &str) -> crate::common::Run {
    let folder = Folder::new();
    folder.write("old", "a. b.");
    folder.run(
        &format!("dors-solve --stay-near old --check {flags}"),
        SHIFTS,
    )
}

#[test]
fn changes_come_before_the_costs_which_stay_the_programs_own() {
    let output = near("--quiet=1").expect(30);
    let last = "b d\nRemoved: a\nAdded: d\nChanges: 2\nOptimization: 6\nOPTIMUM FOUND\n";
    assert!(output.contains(last), "{output}");
    assert!(output.contains("Changes      : 2\nOptimization : 6\n"));
    let output: Value = serde_json::from_str(&near("--quiet=1 --outf=2").expect(30)).unwrap();
    let witness =
        json!({"Value": ["b", "d"], "Removed": ["a"], "Added": ["d"], "Changes": 2, "Costs": [6]});
    assert_eq!(output["Call"][0]["Witnesses"], json!([witness]));
    assert_eq!(output["Models"]["Costs"], json!([6]));
    assert_eq!(output["Models"]["Changes"], json!(2));
}

#[test]
fn a_cap_on_the_changes_leaves_the_costs_to_decide() {
    let best = |flags: &str| answers(&near(&format!("--quiet=1 {flags}")).expect(30));
    assert_eq!(best("--max-changes 3"), ["b d"]);
    assert_eq!(best("--max-changes 4"), ["c d"]);
    assert_eq!(best("--max-changes 18446744073709551615"), ["c d"]);
    near("--max-changes 1").expect(20);
    near("--max-changes 3 --opt-mode=opt,5").expect(20);
    let all = near("--max-changes 2 --opt-mode=enum 0").expect(30);
    assert_eq!(answers(&all), ["b c", "b d"]);
}

#[test]
fn changes_are_minimised_when_the_costs_are_ignored() {
    let output = near("--opt-mode=ignore --quiet=1").expect(30);
    assert!(output.contains("Changes: 2\nOPTIMUM FOUND"), "{output}");
    assert!(!output.contains("Optimization"));
}

#[test]
fn flags_that_contradict_each_other_are_refused() {
    near("--opt-mode=opt,7").fails_with("needs a cap on the changes");
    near("--opt-stop=7").fails_with("needs a cap on the changes");
    let folder = Folder::new();
    let run = |flags| folder.run(&format!("dors-solve {flags}"), SHIFTS);
    run("--max-changes 2").fails_with("--stay-near");
    run("--stay-near lost").fails_with("lost");
}

#[test]
fn each_step_of_a_plan_stays_near() {
    if !installed("clingo") {
        return;
    }
    let folder = Folder::new();
    folder.write("old", "go(x,1) go(y,2) go(z,3)");
    let plan =
        "#include <incmode>. #show go/2. #program step(t). 1 { go((x;y;z),t) } 1. :- go(y,t).
        #program check(t). :- query(t), t < 3. :- go(P,t), go(P,t-1), t > 2.";
    let output = folder.run("dors --stay-near old --quiet=1 --check", plan);
    let expected = "Removed: go(y,2)\nAdded: go(x,2)\nChanges: 2\n";
    assert!(output.expect(30).contains(expected));
}

#[test]
fn an_explanation_is_of_the_programs_own_costs_and_rules() {
    if !installed("gringo") {
        return;
    }
    let folder = Folder::new();
    folder.write("old", "a b");
    let rules = "{ a; b }. :- b.\n:~ a. [7]";
    let run = |flags| folder.run(&format!("dors --stay-near old --explain {flags}"), rules);
    assert!(run("").expect(30).contains(":~ a. [7]"));
    assert!(run("--max-changes 0").stderr.contains("flags may rule out"));
}

#[test]
fn the_best_answer_is_saved_whatever_is_printed() {
    let folder = Folder::new();
    let run = |flags| folder.run(&format!("dors-solve --save-best best {flags}"), SHIFTS);
    for flags in ["-q", "--outf=2", "--opt-mode=enum 0", "--opt-mode=optN"] {
        folder.write("best", "old");
        run(flags).expect(30);
        assert!(folder.read("best").ends_with("\nc d\nOptimization: 3\n"));
    }
    let saved = folder.read("best");
    run("--opt-mode=opt,1").expect(20);
    assert_eq!(folder.read("best"), saved);
    let output = run("--stay-near best").expect(30);
    assert!(output.contains("Changes      : 0"));
}

#[test]
fn a_file_that_cannot_keep_the_best_is_refused_before_the_search() {
    let folder = Folder::new();
    folder.write("in", SHIFTS);
    let run = |file| folder.run(&format!("dors-solve in --save-best {file}"), "");
    run("no/folder").fails_with("no/folder");
    run("-").fails_with("a file that it can replace");
    run("./in").fails_with("overwrite the input");
    assert_eq!(folder.read("in"), SHIFTS);
}

#[test]
fn a_killed_run_has_saved_all_that_it_printed() {
    let folder = Folder::new();
    let (input, best) = (
        folder.write("in", pigeonhole(true)),
        folder.path().join("best"),
    );
    let mut solver = dors("dors-solve");
    solver.arg(input).arg("--save-best").arg(best);
    let mut child = solver.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap() == "Optimization: 1"));
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(folder.read("best").ends_with("\n\nOptimization: 1\n"));
}
