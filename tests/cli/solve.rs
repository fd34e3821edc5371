//! The output, flags and exit statuses of dors-solve.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::json;

use crate::common::{Folder, Run, answers, dors, installed, project_path};
use crate::samples::{aspif, interruptible, parse, pigeonhole, press_ctrl_c, three_choices};
use crate::snapshot;

/// At least one of `a` and `b`, which cost 2 and 1.
const COSTS: &str = "1 0 0 0 2 -1 -2; 2 0 2 1 2 2 1";

fn solve(flags: &str, input: &str) -> Run {
    Folder::new().run(&format!("dors-solve {flags}"), input)
}

#[test]
fn the_text_is_laid_out_as_clasps() {
    let output = solve("", &aspif("1 0 1 1 0 0; 4 1 a 1 1; 2 0 1 1 3")).expect(30);
    let timeless = regex::Regex::new(r"\d+\.\d+(\.\d+|s)")
        .unwrap()
        .replace_all(&output, "#");
    snapshot("solve_text", &timeless);
}

#[test]
fn results_and_statuses_are_clasps_under_clasps_flags() {
    if !installed("clasp") {
        return;
    }
    let cases = [
        ("", three_choices("1 0 0 0 0")),
        ("-n 3 -q", three_choices("")),
        ("0", three_choices("1 0 0 0 2 1 2")),
        ("0 -q --project", three_choices("3 1 1")),
        ("0 -q --project=show", three_choices("3 1 1; 1 1 1 4 0 0")),
        ("0 --opt-mode=ignore", three_choices(COSTS)),
        ("-q1", three_choices(&format!("{COSTS}; 6 1 3"))),
        ("--opt-mode=optN --quiet=1", three_choices(COSTS)),
        ("0 --opt-mode=enum,2", three_choices(COSTS)),
        ("--opt-mode=opt,0", three_choices(COSTS)),
        (
            "0 --opt-mode=enum,1,1",
            three_choices("2 1 2 1 1 2 1; 2 0 2 2 2 3 1"),
        ),
        (
            "0 --opt-mode=enum,1",
            three_choices("2 1 2 1 1 2 1; 2 0 2 2 2 3 1"),
        ),
        (
            "0 -t 2",
            three_choices("8 0 1 1 1; 8 1 2 1 2; 8 2 0 1 3; 8 1 0 2 2 -3"),
        ),
        ("-e brave -q1", three_choices("3 2 1 2; 1 0 0 0 1 1")),
        ("-e cautious -q1", three_choices("3 2 1 2; 1 0 0 0 1 -1")),
        ("-e brave -q1", three_choices("1 0 0 0 1 1")),
        (
            "--enum-mode=cautious --quiet=1,2,2",
            three_choices("1 0 0 0 1 -1"),
        ),
    ];
    for ((flags, program), engine) in cases
        .iter()
        .flat_map(|case| [(case, "cdcl"), (case, "dpll")])
    {
        // How many answers lead up to the best differs from search to search.
        let counts_models = !flags.contains("-q1") && !flags.contains("quiet=1");
        let gist = |run: Run| {
            let keys = [
                "SAT",
                "UNSAT",
                "OPT",
                "Optimization",
                "  ",
                "Consequences ",
                if counts_models { "Models" } else { "SAT" },
            ];
            let lines = run
                .stdout
                .lines()
                .filter(|line| keys.iter().any(|key| line.starts_with(key)));
            let mut lines: Vec<_> = lines.map(|line| line.trim_end().to_owned()).collect();
            lines.sort();
            (run.status, answers(&run.stdout), lines)
        };
        let ours = solve(&format!("--check --engine {engine} {flags}"), program);
        assert_eq!(
            gist(ours),
            gist(Folder::new().run(&format!("clasp {flags}"), program)),
            "{engine} {flags}"
        );
    }
}

#[test]
fn json_holds_witnesses_costs_and_statistics() {
    let output = parse(
        &solve(
            "--outf=2 --opt-mode=optN -q1 --stats",
            &three_choices(COSTS),
        )
        .expect(30),
    );
    let witnesses = output["Call"][0]["Witnesses"].as_array().unwrap();
    assert_eq!(witnesses.len(), 2);
    assert!(witnesses.contains(&json!({"Value": ["b"], "Costs": [1]})));
    assert_eq!(
        (&output["Result"], &output["Models"]["Optimal"]),
        (&json!("OPTIMUM FOUND"), &json!(2))
    );
    assert_eq!(output["Stats"]["Core"]["FromPolicy"], 0);
    let output = parse(&solve("--outf 2", &aspif("1 0 0 0 0")).expect(20));
    assert_eq!(
        (&output["Call"], &output["Models"]),
        (&json!([{}]), &json!({"Number": 0, "More": "no"}))
    );
}

#[test]
fn verbosity_zero_prints_only_answers_and_the_result() {
    for flags in ["-V0 0", "-V 0 0"] {
        assert_eq!(
            solve(flags, &aspif("4 1 a 0")).expect(30),
            "a\nSATISFIABLE\n"
        );
    }
}

#[test]
fn bad_options_get_the_nearest_name_or_the_range() {
    let program = three_choices(COSTS);
    solve("--option luby-unt=3", &program).fails_with("the nearest is 'luby-unit'");
    solve("--option reduce-share=2", &program).fails_with("from 0 to 1");
    solve("--option slice=1.5", &program).fails_with("a whole number");
    solve("--opt-mode=opt,x", &program).fails_with("the bound 'x'");
    solve("--engine dpll --opt-strategy usc", &program).fails_with("needs --engine cdcl");
    solve("--option slice=1 --option walk-turn=0", &program).expect(30);
}

#[test]
fn the_manual_has_the_table_of_options() {
    let manual = std::fs::read_to_string(project_path("docs/options.md")).unwrap();
    assert!(manual.contains(&solve("--list-options", "").expect(0)));
}

#[test]
fn an_earlier_answer_comes_first_and_is_repaired_where_it_no_longer_fits() {
    let folder = Folder::new();
    let first = |start: &str, rules: &str| {
        folder.write("old", start);
        let run = folder.run("dors-solve --check --start-from old", three_choices(rules));
        (answers(&run.stdout).remove(0), run.stderr)
    };
    for form in ["", "-V0", "--outf=2"] {
        let printed = solve(form, &three_choices("6 3 1 -2 3")).stdout;
        assert_eq!(
            first(&printed, ""),
            ("a c".to_owned(), String::new()),
            "{form}"
        );
    }
    let (answer, messages) = first("a. b. gone(1).", "1 0 0 0 1 1");
    assert!(
        answer == "b" && messages.contains("1 of the 3 atoms"),
        "{answer} {messages}"
    );
    folder.write("old", "a.\nb :- a.");
    folder
        .run("dors-solve --start-from old", three_choices(""))
        .fails_with("line 2");
    // The optimum does not depend on the start.
    folder.write("old", "a. b.");
    let output = folder
        .run("dors-solve --start-from old", three_choices(COSTS))
        .expect(30);
    assert!(
        output.contains("Optimization: 3\n") && output.contains("Optimization : 1\n"),
        "{output}"
    );
}

#[test]
fn each_of_two_merged_atoms_keeps_its_heuristic() {
    // `d :- a.` or `d :- not a.`, where `a` is wanted at level 2, and `d` unwanted at a lower or a higher one.
    for (body, level, first) in [(1, 1, "a"), (1, 3, ""), (-1, 3, "a")] {
        let program = three_choices(&format!(
            "1 0 1 4 0 1 {body}; 7 4 1 2 0 0; 7 5 4 {level} 5 0; 6 2 -2 -3"
        ));
        assert_eq!(
            answers(&solve("", &program).expect(10)),
            [first],
            "{body} {level}"
        );
    }
}

#[test]
fn a_search_that_is_cut_short_tells_its_lower_bound() {
    // The pigeons cost on a lower level than a choice between `a` and `b`, whose optimum is plain.
    let program = pigeonhole(true).replacen(
        '\n',
        "\n1 1 2 9001 9002 0 0\n1 0 0 0 2 -9001 -9002\n2 9 2 9001 3 9002 4\n",
        1,
    );
    let output = solve("--time-limit 1", &program).expect(11);
    assert!(
        !output.contains("Progression") && output.contains("Bounds       : 3 ["),
        "{output}"
    );
    let output = parse(&solve("--time-limit 1 --outf=2 -q", &program).expect(11));
    assert_eq!(
        (&output["Bounds"]["Lower"][0], &output["Bounds"]["Upper"]),
        (&json!(3), &output["Models"]["Costs"])
    );
}

#[test]
fn running_out_of_memory_is_a_message_and_status_33() {
    let choices: String = (1..2_000_000)
        .map(|atom| format!("1 1 1 {atom} 0 0\n"))
        .collect();
    let mut command = std::process::Command::new("sh");
    command
        .args(["-c", "ulimit -v 100000; exec \"$0\" -q"])
        .arg(dors("dors-solve").get_program());
    let run = crate::common::run(&mut command, format!("asp 1 0 0\n{choices}0\n"));
    assert_eq!(
        (run.status, run.stderr.as_str()),
        (Some(33), "*** ERROR: (dors): out of memory\n")
    );
}

#[test]
fn exit_zero_accepts_a_verdict_but_no_error() {
    solve("--exit-zero", &three_choices("")).expect(0);
    solve("--exit-zero", &aspif("1 0 0 0 0")).expect(0);
    solve("--exit-zero", "").expect(65);
}

#[test]
fn the_time_limit_ends_the_search_and_leaves_a_trace_that_says_so() {
    let folder = Folder::new();
    let output = folder
        .run(
            "dors-solve --time-limit 0.2 --stats --trace t.json",
            pigeonhole(false),
        )
        .expect(1);
    assert!(
        output.contains("UNKNOWN\n\nTIME LIMIT   : 1\nModels       : 0+")
            && output.contains("Conflicts"),
        "{output}"
    );
    assert_eq!(parse(&folder.read("t.json"))["trace"]["result"], "unknown");
}

#[test]
fn the_time_limit_also_ends_the_wait_for_input() {
    let mut command = dors("dors-solve");
    let mut child = command
        .args(["--time-limit", "0.2"])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let _silent_pipe = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

/// Starts to enumerate, and reads up to the first line that starts with `awaited`.
fn started(folder: &Folder, program: &str, awaited: &str) -> (Child, BufReader<ChildStdout>) {
    let mut command = interruptible("dors-solve");
    command
        .arg(folder.write("in", program))
        .args(["0", "--trace", "t.json"])
        .current_dir(folder.path());
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap());
    assert!(
        output
            .by_ref()
            .lines()
            .any(|line| line.unwrap().starts_with(awaited))
    );
    (child, output)
}

#[test]
fn ctrl_c_gives_the_best_so_far_and_leaves_the_old_trace() {
    let folder = Folder::new();
    folder.write("t.json", "old");
    let (mut child, output) = started(&folder, &pigeonhole(true), "Optimization:");
    press_ctrl_c(&child);
    let rest = std::io::read_to_string(output).unwrap();
    assert!(
        rest.contains("INTERRUPTED  : 1") && rest.contains("Optimum    : unknown\nOptimization : "),
        "{rest}"
    );
    assert_eq!(
        (child.wait().unwrap().code(), folder.read("t.json").as_str()),
        (Some(11), "old")
    );
}

#[test]
fn a_batch_systems_signals_end_it_as_ctrl_c_does() {
    for signal in [
        libc::SIGHUP,
        libc::SIGUSR1,
        libc::SIGUSR2,
        libc::SIGXFSZ,
        libc::SIGQUIT,
        libc::SIGXCPU,
        libc::SIGTERM,
    ] {
        let folder = Folder::new();
        let (mut child, output) = started(&folder, &pigeonhole(true), "Optimization:");
        // SAFETY: the process is our own child.
        unsafe { libc::kill(child.id() as i32, signal) };
        assert!(
            std::io::read_to_string(output)
                .unwrap()
                .contains("Optimization : ")
        );
        assert_eq!(child.wait().unwrap().code(), Some(11), "{signal}");
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let endless: Vec<_> = (1..60).map(|atom| format!("1 1 1 {atom} 0 0")).collect();
    let (child, output) = started(&Folder::new(), &aspif(&endless.join("; ")), "Answer:");
    drop(output);
    assert_eq!(child.wait_with_output().unwrap().stderr, b"");
}

#[test]
fn a_trace_that_cannot_be_written_fails_before_the_search() {
    solve("--trace missing/t.json", &pigeonhole(false)).fails_with("cannot write missing/t.json");
}
