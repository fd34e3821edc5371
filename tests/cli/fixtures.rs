//! The files of each format, which every later release must read. They are never generated again.

use crate::common::{answers, installed, project_path};
use crate::samples::fixtures;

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
    assert_eq!(folder.run("dors-policy merge -", &policy).expect(0), policy);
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
