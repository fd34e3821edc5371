//! The files of each format, which every later release must read. They are never generated again.

use crate::common::{answers, installed, project_path};
use crate::samples::{fixtures, parse};

#[test]
fn the_named_programs_keep_their_answers_and_names() {
    let folder = fixtures();
    let all = |name: &str| {
        answers(
            &folder
                .run(&format!("dors-solve 0 --check {name}"), "")
                .expect(30),
        )
    };
    // A path of four nodes has 3 · 2 · 2 · 2 colourings.
    assert_eq!(all("program.aspif").len(), 24);
    assert_eq!(all("program.smodels"), all("program.aspif"));
    for name in ["program.aspif", "program.smodels"] {
        folder
            .run(
                &format!("dors-policy check auto.json --threshold 100% {name}"),
                "",
            )
            .expect(0);
    }
}

#[test]
fn the_trace_gives_the_policy_and_policies_are_written_as_they_were_read() {
    let folder = fixtures();
    assert_eq!(
        folder
            .run("dors-learn -o - --traces trace.json", "")
            .expect(0),
        folder.read("paper.json")
    );
    assert_eq!(
        folder.run("dors-policy merge auto.json", "").expect(0),
        folder.read("auto.json")
    );
}

#[test]
fn a_policy_of_format_2_opens_whole_and_keeps_the_answers() {
    let policy =
        std::fs::read_to_string(project_path("tests/fixtures/format-2/auto.json")).unwrap();
    let folder = fixtures();
    let renewed = policy
        .replace("\"format\": 2", "\"format\": 3")
        .replace("by argument 1 of paint/2", "groups:paint/2#1");
    for policy in [&policy, &renewed] {
        assert_eq!(folder.run("dors-policy merge -", policy).expect(0), renewed);
    }
    let output = folder
        .run("dors-solve 0 --check --policy - program.aspif", &policy)
        .expect(30);
    assert_eq!(answers(&output).len(), 24);
}

#[test]
fn the_policies_still_fit_what_dors_ground_makes_of_their_source() {
    if !installed("gringo") {
        return;
    }
    for name in ["paper.json", "auto.json"] {
        let run = fixtures().run(
            &format!(
                "dors-policy check {name} --threshold 100% --encoding encoding.lp instance.lp"
            ),
            "",
        );
        assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""), "{run:?}");
    }
}

#[test]
fn every_phrase_that_commit_1931c06_wrote_for_a_neighbourhood_keeps_its_effect() {
    let folder = fixtures();
    let stored = std::fs::read_to_string(project_path("tests/fixtures/1931c06/ward.json")).unwrap();
    let run = folder.run("dors-policy merge -", &stored);
    assert!(!run.stderr.contains("warning"), "{run:?}");
    let (mut old, new) = (parse(&stored), parse(&run.stdout));
    let phrases = std::mem::replace(
        &mut old["policy"]["neighbourhoods"],
        new["policy"]["neighbourhoods"].clone(),
    );
    assert_eq!(
        (&old["policy"], &new["format"]),
        (&new["policy"], &3.into())
    );
    let kinds = new["policy"]["neighbourhoods"].as_object().unwrap();
    assert_eq!(kinds.len(), phrases.as_object().unwrap().len());
    for (phrase, identifier) in [
        ("at random", "random"),
        ("along argument 2 of work/3", "window:work/3#2"),
        ("by argument 3 of work/3", "groups:work/3#3"),
        (
            "by argument 1 of work/3 and argument 3 of work/3",
            "block:work/3#1+work/3#3",
        ),
        ("solved by cores", "solve:usc"),
    ] {
        assert_eq!(kinds[identifier], phrases[phrase]);
    }

    // Without neighbourhoods it holds nothing new.
    old["policy"]
        .as_object_mut()
        .unwrap()
        .remove("neighbourhoods");
    let merged = folder.run("dors-policy merge -", old.to_string()).expect(0);
    assert_eq!(parse(&merged), old);
}

#[test]
fn what_this_release_lacks_is_a_warning_and_is_kept() {
    let folder = fixtures();
    let stored =
        std::fs::read_to_string(project_path("tests/fixtures/format-2/auto.json")).unwrap();
    let policy = stored
        .replace("usc-opening", "retired")
        .replace("by argument 1 of", "spiral round");
    folder.write("p.json", policy);
    for line in [
        "dors-solve 0 --exit-zero --policy p.json program.aspif",
        "dors-policy show p.json",
        "dors-policy merge p.json",
    ] {
        let run = folder.run(line, "");
        let is_told = |name| run.stderr.contains(name);
        assert!(
            is_told("no option `retired`") && is_told("neighbourhood `spiral round paint/2`"),
            "{run:?}"
        );
        let output = run.expect(0);
        assert!(
            answers(&output).len() == 24 || output.contains("retired"),
            "{output}"
        );
    }
}
