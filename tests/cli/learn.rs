//! dors-learn, from traces and from instances.

use std::process::Stdio;

use serde_json::json;

use crate::common::{Folder, answers, dors, installed};
use crate::samples::{
    aspif, fixtures, interruptible, parse, pigeonhole, press_ctrl_c, three_choices, trace,
};

#[test]
fn decisions_are_counted_by_subclass_and_level() {
    let folder = Folder::new();
    folder.write("t/1", trace(Some("x"), &["a", "not b"]));
    folder.write("t/2", trace(Some("x"), &["not b", "a"]));
    folder.write("t/3", trace(Some("x"), &["a"]));
    folder.write("t/4", trace(None, &["c"]));
    folder.write("t/5", "{");
    let run = folder.run("dors-learn -o p.json --traces t t/1", "");
    assert!(
        run.stderr.contains("t/5 is damaged")
            && run
                .stderr
                .contains("4 solved, 0 unsatisfiable, 0 timed out, 1 failed"),
        "{run:?}"
    );
    let policy = &parse(&folder.read("p.json"))["policy"];
    assert_eq!(
        policy["subclasses"]["x"]["levels"],
        json!({"a": [[1, 2], [2, 1]], "not b": [[1, 1], [2, 1]]})
    );
    assert_eq!(
        (
            &policy["subclasses"][""]["instances"],
            &policy["settings"]["engine"]
        ),
        (&json!(1), &json!("dpll"))
    );
}

#[test]
fn the_solver_follows_the_counts_and_delta_widens_their_window() {
    let folder = Folder::new();
    folder.write("t", trace(None, &["elsewhere", "b", "a", "c"]));
    let solved = |flags: &str, engine: &str| {
        folder
            .run(&format!("dors-learn -o p.json --traces t {flags}"), "")
            .expect(0);
        folder
            .run(
                &format!("dors-solve --policy p.json --stats --trace out --engine {engine}"),
                three_choices(""),
            )
            .expect(10)
    };
    for engine in ["dpll", "cdcl"] {
        assert!(!solved("", engine).contains("From policy  : 3"));
        let output = solved("--delta 3", engine);
        assert!(output.contains("From policy  : 3"), "{output}");
        assert_eq!(answers(&output), ["a b c"]);
    }
}

#[test]
fn instances_traces_and_merged_parts_give_the_same_bytes_in_any_order() {
    if !installed("gringo") {
        return;
    }
    let folder = fixtures();
    let instances = [
        "colours(3). edge(1,2).",
        "colours(3). edge(1,3). edge(3,2).",
        "colours(4). edge(1,2).",
        "colours(1). edge(1,2).",
    ];
    let learn = "dors-learn --method paper --engine dpll --encoding encoding.lp";
    for (number, facts) in instances.iter().enumerate() {
        folder.write(&format!("i/{number} é.lp"), facts);
        let ground = folder
            .run(&format!("dors-ground encoding.lp 'i/{number} é.lp'"), "")
            .expect(0);
        folder
            .run(
                &format!("dors-solve --engine dpll --exit-zero --trace t{number}"),
                ground,
            )
            .expect(0);
        folder
            .run(&format!("{learn} -o p{number} 'i/{number} é.lp'"), "")
            .expect(0);
    }
    let expected = folder.run(&format!("{learn} -o - -j 3 i"), "").expect(0);
    assert_eq!(
        parse(&expected)["policy"]["subclasses"]
            .as_object()
            .unwrap()
            .len(),
        2
    );
    folder.run("dors-policy merge -o half p3 p1", "").expect(0);
    for line in [
        "dors-learn -o - --traces t2 t0 t3 t1",
        "dors-policy merge p2 p0 p3 p1",
        "dors-policy merge t0 half t2",
    ] {
        assert_eq!(folder.run(line, "").expect(0), expected, "{line}");
    }
}

#[test]
fn one_bad_instance_does_not_lose_the_rest() {
    let folder = Folder::new();
    folder.write("i/solved", three_choices(""));
    folder.write("i/unsatisfiable", aspif("1 0 0 0 0"));
    folder.write("i/endless", pigeonhole(false));
    folder.write("i/damaged", "asp 1 0 0\n1 1");
    let run = folder.run("dors-learn -o p.json --method paper --time-limit 1 i", "");
    assert!(
        run.stderr
            .contains("1 solved, 1 unsatisfiable, 1 timed out, 1 failed")
            && run.stderr.contains("i/damaged:2"),
        "{run:?}"
    );
    run.expect(0);
    assert_eq!(
        parse(&folder.read("p.json"))["policy"]["subclasses"][""]["instances"],
        1
    );
}

#[test]
fn a_failed_run_leaves_old_files_as_they_were() {
    let folder = Folder::new();
    folder.write("old", "p(1).");
    folder.write("source.lp", "p(2).");
    for method in ["paper", "auto"] {
        folder
            .run(
                &format!("dors-learn --method {method} -o old source.lp"),
                "",
            )
            .fails_with("--encoding");
    }
    folder
        .run("dors-learn -o old --encoding missing.lp source.lp", "")
        .fails_with("cannot read missing.lp");
    folder
        .run("dors-learn -o old --encoding source.lp ./old", "")
        .fails_with("would be overwritten");
    assert_eq!(folder.read("old"), "p(1).");
}

#[test]
fn an_interrupted_run_resumes_alone_and_not_with_stale_results() {
    let folder = Folder::new();
    folder.write("i/1", three_choices(""));
    folder.write("i/2", three_choices("6 1 1"));
    folder.write("i/3", pigeonhole(false));
    let flags = "-o p.json --method paper -j 1 i";
    let mut child = interruptible("dors-learn")
        .args(flags.split(' '))
        .current_dir(folder.path())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let kept = folder.path().join("p.json.resume");
    let finished = || {
        std::fs::read_dir(&kept)
            .into_iter()
            .flatten()
            .flatten()
            .filter(|entry| entry.path().extension().is_some_and(|it| it == "solve"))
            .count()
    };
    while finished() < 2 {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    folder
        .run(&format!("dors-learn {flags}"), "")
        .fails_with("another dors-learn is working on p.json");
    press_ctrl_c(&child);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(!folder.path().join("p.json").exists());

    folder.write("i/2", aspif("1 0 0 0 0"));
    folder.write("i/3", three_choices("6 1 2"));
    // Bytes after the end of a binary make it another build, and do not change what it does.
    folder
        .run(
            &format!("cp {} other", dors("dors-learn").get_program().display()),
            "",
        )
        .expect(0);
    let script =
        "echo >> other; cp -r p.json.resume q.json.resume; ./other -o q.json --method paper i";
    let run = folder.run(&format!("sh -c '{script}'"), "");
    assert!(
        run.status == Some(0) && !run.stderr.contains("resumed"),
        "{run:?}"
    );

    let run = folder.run(&format!("dors-learn {flags}"), "");
    assert!(
        run.stderr.contains("resumed: 1 finished")
            && run.stderr.contains("2 solved, 1 unsatisfiable"),
        "{run:?}"
    );
    assert!(!kept.exists());
    assert_eq!(
        folder.run("dors-learn -o - --method paper i", "").expect(0),
        folder.read("p.json")
    );
}

#[test]
fn a_launcher_takes_any_path_with_or_without_a_shell() {
    let folder = Folder::new();
    let odd = "my runs {} $HOME; it's";
    let instance = folder.write(&format!("{odd}/one"), three_choices(""));
    let (here, learn) = (instance.parent().unwrap(), instance.with_file_name("learn"));
    // Another process copies it: a file that this one has open for writing could not be run while other tests fork.
    let mut copy = std::process::Command::new("cp");
    crate::common::run(copy.arg(dors("dors-learn").get_program()).arg(&learn), "").expect(0);
    let launchers = ["env", r#"sh -c 'eval "$*"' sh"#].into_iter();
    for launcher in
        launchers.chain(crate::common::installed("parallel").then_some("parallel --will-cite"))
    {
        let mut command = std::process::Command::new(&learn);
        command.args([
            "-o",
            "p.json",
            "--method",
            "paper",
            "--launcher",
            launcher,
            "one",
        ]);
        let run = crate::common::run(command.current_dir(here), "");
        assert!(
            run.status == Some(0) && run.stderr.starts_with("instances: 1 solved"),
            "{run:?}"
        );
    }
}
