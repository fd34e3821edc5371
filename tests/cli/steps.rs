//! Programs of several steps: `#include <incmode>` and incremental aspif.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::common::{Folder, Run, answers, dors, installed};
use crate::samples::parse;

/// A walk along a line, with a choice of stride.
const WALK: &str = "#include <incmode>.
#const goal = 5.
at(0,0).
#show go/2.
#program step(t).
1 { go(1..2,t) } 1.
at(X+D,t) :- at(X,t-1), go(D,t).
#program check(t).
:- query(t), not at(goal,t).
";

/// The answers of each call, the verdict, the number of calls, and the exit status.
fn gist(run: &Run) -> (Vec<Vec<String>>, Vec<&str>, Option<i32>) {
    let is_kept = |line: &&str| {
        ["SAT", "UNSAT", "UNKNOWN", "OPTIMUM", "Calls"]
            .iter()
            .any(|it| line.starts_with(it))
    };
    (
        run.stdout.split("Solving...").map(answers).collect(),
        run.stdout.lines().filter(is_kept).collect(),
        run.status,
    )
}

#[test]
fn incmode_gives_clingos_answers_at_each_step() {
    if !installed("clingo") {
        return;
    }
    let folder = Folder::new();
    folder.write("walk.lp", WALK);
    folder.write("costs.lp", "#program step(t). :~ go(1,t). [t,t]");
    for flags in [
        "0",
        "0 -c imin=6",
        "0 -c imax=2",
        "0 -c imax=0",
        "0 -c goal=0 -c istop='\"UNSAT\"'",
        "0 -c imax=5 -c istop='\"UNKNOWN\"'",
        "0 -t 2 -c goal=8",
        "costs.lp -q1 -c imin=5",
        "-e brave -q1",
    ] {
        let theirs = folder.run(&format!("clingo walk.lp {flags}"), "");
        let ours = folder.run(&format!("dors walk.lp --check {flags}"), "");
        assert_eq!(gist(&ours), gist(&theirs), "{flags}: {ours:#?}");
    }
    let theirs = folder.run("clingo walk.lp 0", "");
    let steps = folder.run("dors-ground walk.lp -c imax=9", "").expect(0);
    assert_eq!(gist(&folder.run("dors-solve 0", steps)), gist(&theirs));
    let json = parse(&folder.run("dors walk.lp --outf=2", "").expect(10));
    assert_eq!(
        (
            json["Calls"].as_u64(),
            json["Call"].as_array().unwrap().len()
        ),
        (Some(4), 4)
    );
    // Another grounder's steps do not say when to stop.
    let steps = folder
        .run("clingo --mode=gringo walk.lp -c imax=6", "")
        .stdout;
    let theirs = folder.run("clingo walk.lp 0 -c imin=6", "");
    for line in ["dors-solve 0 --check", "dors 0"] {
        assert_eq!(gist(&folder.run(line, &steps)), gist(&theirs), "{line}");
    }
}

#[test]
fn each_step_is_solved_before_the_next_arrives() {
    let mut command = dors("dors-solve");
    let pipes = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let mut child = pipes.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    for (step, answer) in [
        ("asp 1 0 0 incremental\n5 1 1\n4 1 a 1 1\n0\n", "a"),
        ("5 1 3\n1 0 1 2 0 1 -1\n4 1 b 1 2\n0\n", "b"),
    ] {
        input.write_all(step.as_bytes()).unwrap();
        assert!(lines.any(|line| line.starts_with("Answer:")));
        assert_eq!(lines.next().unwrap(), answer);
    }
    // A step that is cut short is an error, whatever came before.
    input.write_all(b"1 0 0 0 1 2\n").unwrap();
    drop(input);
    assert!(lines.any(|line| line == "UNKNOWN"));
    assert_eq!(child.wait().unwrap().code(), Some(65));
}

#[test]
fn the_time_limit_ends_steps_that_have_no_end() {
    if !installed("clingo") {
        return;
    }
    let run = Folder::new().run("dors -c goal=-1 --time-limit=0.5 -q", WALK);
    assert!(run.expect(1).contains("\nUNKNOWN\n"));
}

#[test]
fn the_horizon_is_the_subclass_in_traces_learning_checks_and_measurements() {
    if !installed("clingo") {
        return;
    }
    let folder = Folder::new();
    folder.write("walk.lp", WALK);
    for goal in [5, 7, 9, 11] {
        folder.write(
            &format!("i/{goal}.lp"),
            format!("#const goal = {goal}. [override]"),
        );
    }
    folder
        .run("dors walk.lp i/7.lp --trace trace.json", "")
        .expect(10);
    assert_eq!(
        parse(&folder.read("trace.json"))["trace"]["subclass"],
        "horizon=4"
    );
    for method in ["auto", "paper"] {
        let line =
            format!("dors-learn -o p.json --budget 5 --method {method} --encoding walk.lp i");
        folder.run(&line, "").expect(0);
        let policy = parse(&folder.read("p.json"));
        let labels = policy["policy"]["subclasses"].as_object().unwrap().keys();
        assert!(
            labels.eq(["horizon=3", "horizon=4", "horizon=5", "horizon=6"]),
            "{policy:#}"
        );
    }
    let advised = folder.run(
        "dors walk.lp i/11.lp --policy p.json --stats -W no-atom-undefined",
        "",
    );
    assert_eq!(advised.stderr, "");
    assert!(!advised.expect(10).contains("From policy  : 0"));
    let check = folder.run("dors-policy check p.json --encoding walk.lp i", "");
    assert!(check.expect(0).starts_with("100.0% of the policy applies"));
    let report = folder.run(
        "dors-policy eval p.json --json - --encoding walk.lp i/9.lp",
        "",
    );
    let instance = &parse(&report.expect(0))["instances"][0];
    assert_eq!(instance["subclass"], "horizon=5");
    assert_eq!(instance["runs"][1]["result"], "satisfiable");
    let endless = "dors-learn -o p.json --time-limit 0.001 --encoding walk.lp -";
    let run = folder.run(endless, "#const goal = -1. [override]");
    assert!(run.stderr.contains("1 timed out"), "{run:#?}");
}
