//! dors-learn's default method, on ground programs where the right advice is known.

use serde_json::{Value, json};

use crate::common::{Folder, Run, dors, installed};
use crate::samples::{aspif, parse, pigeonhole, three_choices};

/// Seats `holes + 1` pigeons unless the atom `escape(size)` holds. The solver tries it false, and pays with a long proof.
fn escapable(holes: i32, size: i32) -> String {
    let seat = |pigeon: i32, hole: i32| pigeon * holes + hole + 2;
    let mut statements = vec![format!("1 1 1 1 0 0; 10 dors name 1 escape({size})")];
    for pigeon in 0..=holes {
        let unseated: String = (0..holes)
            .map(|hole| format!(" -{}", seat(pigeon, hole)))
            .collect();
        statements.push(format!("1 0 0 0 {} -1{unseated}", holes + 1));
        for hole in 0..holes {
            let own = seat(pigeon, hole);
            statements.push(format!("1 1 1 {own} 0 0; 10 dors name {own} seat({pigeon},{hole},{size}); 1 0 0 0 2 1 {own}"));
            statements
                .extend((0..pigeon).map(|other| format!("1 0 0 0 2 {own} {}", seat(other, hole))));
        }
    }
    aspif(&format!("10 dors format 1; {}", statements.join("; ")))
}

fn learn(folder: &Folder, flags: &str) -> (Value, String) {
    let run = folder.run(&format!("dors-learn -o p.json {flags} i"), "");
    assert_eq!(run.status, Some(0), "{run:#?}");
    (parse(&folder.read("p.json"))["policy"].take(), run.stderr)
}

#[test]
fn advice_on_a_predicate_wins_and_solves_a_larger_instance_with_new_constants() {
    let folder = Folder::new();
    for size in 0..6 {
        folder.write(&format!("i/{size}"), escapable(7, size));
    }
    let (policy, messages) = learn(&folder, "-j 1");
    assert!(
        messages.contains("times as fast on new instances (90% sure of"),
        "{messages}"
    );
    assert_eq!(policy["settings"]["hedged"], true);
    assert_eq!(policy["evidence"]["race"][0]["kept"], true, "{policy:#}");
    let solve = |flags: &str| {
        folder
            .run(
                &format!("dors-solve -q --stats --exit-zero {flags}"),
                escapable(9, 99),
            )
            .expect(0)
    };
    let work = |output: String| {
        output
            .lines()
            .find_map(|line| {
                line.strip_prefix("Work")?
                    .trim_matches([' ', ':'])
                    .parse::<u64>()
                    .ok()
            })
            .unwrap()
    };
    assert!(work(solve("--policy p.json")) * 20 < work(solve("")));
    assert_eq!(
        learn(&folder, "-j 3").0,
        policy,
        "the number of threads has a say"
    );
}

#[test]
fn where_nothing_wins_it_says_so_and_the_policy_changes_nothing() {
    let folder = Folder::new();
    folder.write("i/1", three_choices(""));
    folder.write("i/2", three_choices("6 1 1"));
    folder.write("i/3", three_choices("6 2 1 -1"));
    folder.write("i/4", three_choices("9 0 1 200"));
    let (policy, messages) = learn(&folder, "");
    assert!(
        messages.contains("2 solved, 1 unsatisfiable, 0 timed out, 1 failed"),
        "{messages}"
    );
    assert!(
        messages.contains("no advice beat solving without a policy"),
        "{messages}"
    );
    assert!(policy["evidence"]["race"].as_array().unwrap().len() > 3);
    let answers = |flags: &str| {
        folder
            .run(&format!("dors-solve 0 -V0 {flags} i/1"), "")
            .expect(30)
    };
    assert_eq!(answers("--policy p.json"), answers(""));
}

#[test]
fn one_instance_is_too_few_and_hopeless_ones_end_with_the_budget() {
    let folder = Folder::new();
    folder.write("i/1", escapable(4, 1));
    assert!(learn(&folder, "").1.contains("it takes two or more"));
    folder.write("i/1", pigeonhole(false));
    folder.write("i/2", pigeonhole(false));
    let (policy, messages) = learn(&folder, "--budget 3");
    // A slow machine has no time left for the instance that is held out.
    let is_left_out = messages.contains("1 of 2 instances were left out");
    assert_eq!(
        policy["evidence"]["training"]["timed_out"],
        2 - u32::from(is_left_out),
        "{messages}"
    );
}

fn escapable_folder() -> Folder {
    let folder = Folder::new();
    for size in 0..4 {
        folder.write(&format!("i/{size}"), escapable(6, size));
    }
    folder
}

/// The status and the messages, after learning behind `launcher`.
fn launched(folder: &Folder, launcher: &str) -> (Option<i32>, String) {
    let mut command = dors("dors-learn");
    command.args(["-o", "l.json", "-j", "3", "--launcher", launcher, "i"]);
    let output = command.current_dir(folder.path()).output().unwrap();
    (
        output.status.code(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn behind_a_launcher_the_policy_is_the_same_even_if_tasks_are_killed() {
    let folder = escapable_folder();
    learn(&folder, "-j 1");
    // The first task is killed, and the second ends well without having done anything.
    let flaky =
        r#"sh -c 'mkdir one 2>/dev/null && kill -9 $$; mkdir two 2>/dev/null || exec "$@"' sh"#;
    for launcher in [flaky]
        .into_iter()
        .chain(installed("parallel").then_some("parallel --will-cite"))
    {
        let (status, messages) = launched(&folder, launcher);
        assert_eq!(status, Some(0), "{messages}");
        assert_eq!(
            messages.contains("is tried again after signal: 9"),
            launcher == flaky,
            "{messages}"
        );
        assert_eq!(folder.read("l.json"), folder.read("p.json"), "{launcher}");
        assert!(!folder.path().join("l.json.resume").exists());
    }
}

#[test]
fn a_task_that_keeps_failing_is_reported_and_learning_resumes() {
    let folder = escapable_folder();
    learn(&folder, "");
    let failing = r#"sh -c 'for n in 1 2 3 4 5; do mkdir $n 2>/dev/null && exec "$@"; done; echo no nodes >&2; exit 7' sh"#;
    let (status, messages) = launched(&folder, failing);
    assert!(
        status == Some(1)
            && messages.contains("in 3 attempts; the last ended with exit status: 7\nno nodes"),
        "{messages}"
    );
    assert!(
        launched(&folder, "no-such-launcher")
            .1
            .contains("cannot run the launcher no-such-launcher")
    );
    let (status, messages) = launched(&folder, "env");
    assert!(
        status == Some(0) && messages.contains("resumed: "),
        "{messages}"
    );
    assert_eq!(folder.read("l.json"), folder.read("p.json"));
}

#[test]
fn options_of_a_policy_apply_by_size_and_bad_ones_are_refused() {
    let folder = Folder::new();
    folder.write("i/1", three_choices(""));
    let mut file = parse(&folder.run("dors-learn -o - --method paper i", "").expect(0));
    assert_eq!(file["format"], 1);
    file["format"] = 2.into();
    let mut solve = |options: Value| {
        file["policy"]["options"] = options;
        folder.write("p.json", file.to_string());
        folder.run(
            "dors-solve -q --stats --exit-zero --policy p.json",
            escapable(6, 1),
        )
    };
    let conflicts = |run: Run| {
        run.expect(0)
            .lines()
            .find(|line| line.starts_with("Conflicts"))
            .unwrap()
            .to_owned()
    };
    let values = json!({"focused-decay": 0.5});
    let plain = conflicts(solve(json!([])));
    assert_ne!(
        conflicts(solve(json!([{"least_rules": 10, "values": values}]))),
        plain
    );
    assert_eq!(
        conflicts(solve(json!([{"least_rules": 10_000, "values": values}]))),
        plain
    );
    assert_eq!(
        conflicts(solve(
            json!([{"values": {"a-retired-one": 1, "focused-decay": 0.5}}])
        )),
        conflicts(solve(json!([{"values": values}])))
    );
    solve(json!([{"values": {"focused-decay": 7}}])).fails_with("from 0.5 to 1");
}
