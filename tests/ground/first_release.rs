//! What commit 3d21bcc wrote. Users' policies hold its names, so these files are never generated again.

use std::collections::BTreeSet;
use std::fs;

use crate::common::{Folder, answers, installed, project_path};
use crate::corpus::corpus;
use crate::named::{Named, has_oracle};

const FILES: &str = "tests/fixtures/3d21bcc";

fn stored_files() -> Folder {
    let folder = Folder::new();
    for name in ["policy.json", "trace.json", "program.aspif", "source.lp"] {
        folder.write(name, fs::read(project_path(FILES).join(name)).unwrap());
    }
    folder
}

#[test]
fn the_corpus_has_the_same_names() {
    let stored = fs::read_to_string(project_path(FILES).join("names.tsv")).unwrap();
    for (file, source, _) in corpus().into_iter().filter(|_| has_oracle()) {
        let names = stored
            .lines()
            .filter_map(|line| line.strip_prefix(&file)?.strip_prefix('\t'));
        assert_eq!(
            Named::ground("gringo", &source).names(),
            BTreeSet::from_iter(names),
            "{file}"
        );
    }
}

#[test]
fn the_program_is_solved_with_the_policy() {
    let run = stored_files().run(
        "dors-solve 0 --check --policy policy.json program.aspif",
        "",
    );
    assert_eq!(run.stderr, "");
    // Four guests at two tables, neither empty, with Ann and Bo apart.
    assert_eq!(answers(&run.expect(30)).len(), 8);
}

#[test]
fn all_advice_from_the_policy_and_the_trace_still_applies() {
    let folder = stored_files();
    folder
        .run("dors-learn -o traced.json --traces trace.json", "")
        .expect(0);
    let mut programs = vec!["program.aspif"];
    if installed("gringo") {
        folder
            .run("dors-ground source.lp -o today.aspif", "")
            .expect(0);
        programs.push("today.aspif");
    }
    for policy in ["policy.json", "traced.json"] {
        for program in &programs {
            let run = folder.run(
                &format!("dors-policy check {policy} --threshold 100% {program}"),
                "",
            );
            assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""), "{run:?}");
        }
    }
}
