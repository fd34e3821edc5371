//! dors-learn's default method, on ground programs where the right advice is known.

use serde_json::Value;

use crate::common::Folder;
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
    let (policy, _) = learn(&folder, "-j 1");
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
    assert_eq!(policy["evidence"]["training"]["timed_out"], 2, "{messages}");
}
