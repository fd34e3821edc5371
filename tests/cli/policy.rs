//! Policy files, their warnings, and the five actions of dors-policy.

use serde_json::json;

use crate::common::{Folder, answers, installed};
use crate::samples::{aspif, fixtures, parse, pigeonhole, saved_forms, three_choices, trace};
use crate::snapshot;

/// The atoms that `auto.json` advises.
const ADVISED: &str = "paint(1,1) paint(2,3) paint(3,2) paint(4,3)";

fn edited(folder: &Folder, name: &str, from: &str, to: &str) -> String {
    let text = folder.read(name);
    assert!(text.contains(from), "no {from} in {name}");
    text.replace(from, to)
}

#[test]
fn a_file_that_is_no_sound_policy_is_refused_with_the_cause() {
    let folder = fixtures();
    let whole = folder.read("auto.json");
    let cases = [
        (String::new(), "it is empty"),
        (whole[..whole.len() / 2].to_owned(), "cut short at line"),
        (
            json!({"format": 4, "policy": []}).to_string(),
            "newer release",
        ),
        (
            edited(&folder, "auto.json", "\"hedged\"", "\"hegded\""),
            "unknown field `hegded`",
        ),
        (
            edited(&folder, "auto.json", "\"delta\": 1", "\"delta\": 0"),
            "nonzero",
        ),
        (
            edited(&folder, "auto.json", "\"argument\":1", "\"argument\":3"),
            "paint/2 has no argument 3",
        ),
        (edited(&folder, "paper.json", "[[1,", "[[0,"), "above 0"),
        (folder.read("trace.json"), "is a trace, not a policy"),
    ];
    for (text, cause) in cases {
        folder.write("bad", text);
        folder
            .run("dors-solve --policy bad program.aspif", "")
            .fails_with(cause);
        folder.run("dors-policy show bad", "").fails_with(cause);
    }
}

#[test]
fn traces_and_policies_are_read_however_they_were_saved() {
    let folder = Folder::new();
    let trace = format!("{:#}\n", parse(&trace(Some("é"), &["p(\"ü\")"])));
    let policy = folder.run("dors-policy merge -", &trace).expect(0);
    for form in saved_forms(&trace).into_iter().chain(saved_forms(&policy)) {
        assert_eq!(folder.run("dors-policy merge -", form).expect(0), policy);
    }
}

#[test]
fn a_policy_that_does_not_fit_gets_a_warning_and_solving_goes_on() {
    let folder = fixtures();
    let cases = [
        (folder.read("program.aspif"), ""),
        (
            edited(
                &folder,
                "program.aspif",
                "dors subclass ",
                "dors subclass other ",
            ),
            "has not seen the subclass `other ",
        ),
        (
            edited(&folder, "program.aspif", "\"rules\":[", "\"rules\":[\"0\","),
            "different encoding (rules: 0 gone, 1 new)",
        ),
        (
            edited(
                &folder,
                "program.aspif",
                "\"dialect\":\"gringo\"",
                "\"dialect\":\"lparse\"",
            )
            .replace("\"rules\":[", "\"rules\":[\"0\","),
            "",
        ),
        (
            regex::Regex::new(r"(dors name \d+) ")
                .unwrap()
                .replace_all(&folder.read("program.aspif"), "$1 x")
                .into_owned(),
            "only 0 of the policy's",
        ),
    ];
    for (program, warning) in cases {
        let run = folder.run("dors-solve 0 --policy paper.json", program);
        assert!(
            run.stderr.contains(warning) && run.stderr.is_empty() == warning.is_empty(),
            "{warning}: {run:?}"
        );
        assert_eq!(answers(&run.expect(30)).len(), 24);
    }
}

#[test]
fn show_speaks_in_predicates_and_rule_names() {
    for name in ["paper", "auto"] {
        snapshot(
            &format!("show_{name}"),
            &fixtures()
                .run(&format!("dors-policy show {name}.json"), "")
                .expect(0),
        );
    }
}

#[test]
fn merge_drops_advice_that_disagrees_and_refuses_two_engines() {
    let folder = fixtures();
    folder.write(
        "inverse.json",
        edited(&folder, "auto.json", "\"sign\":true", "\"sign\":false"),
    );
    folder.write("same.json", folder.read("auto.json"));
    folder
        .run("dors-policy merge -o two.json auto.json inverse.json", "")
        .expect(0);
    let merged = folder
        .run("dors-policy merge same.json two.json", "")
        .expect(0);
    assert_eq!(
        merged,
        folder
            .run("dors-policy merge inverse.json same.json auto.json", "")
            .expect(0)
    );
    assert_eq!(
        parse(&merged)["policy"]["predicates"]["paint/2"]["sign"],
        json!(null)
    );
    folder
        .run("dors-policy merge auto.json paper.json", "")
        .fails_with("engine");
}

#[test]
fn check_lists_what_is_lost_by_rule_and_fails_below_the_threshold() {
    let folder = Folder::new();
    folder.write(
        "t",
        trace(None, &["a", "not b", "c", "_nu(one_move,(1,),b1,ge(2))"]),
    );
    folder.write("in", three_choices(""));
    folder.write("other", three_choices("10 dors subclass other"));
    folder.run("dors-learn -o p --traces t", "").expect(0);
    snapshot("check", &folder.run("dors-policy check p in", "").expect(1));
    folder
        .run("dors-policy check p in --threshold 75%", "")
        .expect(0);
    folder
        .run("dors-policy check p in --threshold 0.76", "")
        .expect(1);
    folder
        .run("dors-policy check p other --threshold 1%", "")
        .expect(1);
}

#[test]
fn clasp_follows_an_applied_policy_as_we_do_and_keeps_its_answers() {
    let folder = fixtures();
    assert_eq!(
        answers(
            &folder
                .run("dors-solve --policy auto.json program.aspif", "")
                .expect(10)
        ),
        [ADVISED]
    );
    let run = folder.run("dors-policy apply auto.json", folder.read("program.aspif"));
    assert!(
        run.stderr.contains("could not express: the hedge"),
        "{run:?}"
    );
    let applied = run.expect(0);
    if installed("clasp") {
        assert_eq!(
            answers(&folder.run("clasp --heuristic=domain", &applied).expect(10)),
            [ADVISED]
        );
        assert_eq!(
            answers(
                &folder
                    .run("clasp --heuristic=domain 0", &applied)
                    .expect(30)
            )
            .len(),
            24
        );
    }
}

#[test]
fn applied_counts_become_an_order_and_signs() {
    let folder = Folder::new();
    folder.write("t", trace(None, &["c", "not a"]));
    folder.run("dors-learn -o p --traces t", "").expect(0);
    let applied = folder
        .run("dors-policy apply p", three_choices(""))
        .expect(0);
    let statements: Vec<_> = applied
        .lines()
        .filter(|line| line.starts_with("7 "))
        .collect();
    assert_eq!(
        statements,
        ["7 0 1 1 0 0", "7 1 1 -1 0 0", "7 0 3 2 0 0", "7 1 3 1 0 0"]
    );
}

#[test]
fn advice_on_predicates_works_as_source() {
    let folder = fixtures();
    folder
        .run("dors-policy apply auto.json --source -o advice.lp", "")
        .expect(0);
    snapshot("apply_source", &folder.read("advice.lp"));
    if installed("gringo") && installed("clasp") {
        let run = folder.run("gringo advice.lp -", "{ paint(1..9,1) } 1.");
        assert_eq!(run.stderr, "");
        assert_eq!(
            answers(
                &folder
                    .run("clasp --heuristic=domain", run.stdout)
                    .expect(10)
            ),
            ["paint(9,1)"]
        );
    }
}

#[test]
fn eval_measures_every_solver_on_every_instance() {
    let folder = fixtures();
    folder.write("endless", pigeonhole(false));
    folder.write("none", aspif("1 0 0 0 0"));
    let flags = "--time-limit 0.4 --hard 0.3 --no-clasp -j 2 --json r.json --html r.html";
    let table = folder
        .run(
            &format!("dors-policy eval auto.json {flags} endless none program.aspif"),
            "",
        )
        .expect(0);
    assert!(
        table.contains("Instances: hard (1 of 3)") && table.contains("speedup"),
        "{table}"
    );
    let report = parse(&folder.read("r.json"));
    for (instance, result) in ["timed_out", "unsatisfiable", "satisfiable"]
        .into_iter()
        .enumerate()
    {
        let runs = report["instances"][instance]["runs"].as_array().unwrap();
        assert_eq!(
            runs.iter().map(|run| &run["result"]).collect::<Vec<_>>(),
            [result; 3]
        );
        assert!(
            runs.iter()
                .all(|run| run["peak_mib"].as_f64().unwrap() > 1.0)
        );
    }
    assert_eq!(report["groups"][1]["scores"][2]["par2"], 0.8);
    assert_eq!(folder.read("r.html").matches("<svg").count(), 3);
    folder
        .run("dors-policy eval auto.json --policy paper.json none", "")
        .fails_with("different engines");
    folder
        .run("dors-policy eval auto.json none missing", "")
        .expect(1);
}
