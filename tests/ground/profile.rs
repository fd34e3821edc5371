//! `dors-ground --profile`, and what the commands say when their grounding is stopped.

use crate::common::{Folder, clingo, installed};

fn grounders() -> Vec<String> {
    let debian = installed("gringo").then(|| "gringo".to_owned());
    debian.into_iter().chain(clingo()).collect()
}

/// The name, the literals and the rules of each row.
fn rows(table: &str) -> Vec<(&str, u64, u64)> {
    let rows = table
        .lines()
        .skip(1)
        .map(|line| Vec::from_iter(line.split_whitespace()));
    rows.map(|row| (row[3], row[0].parse().unwrap(), row[2].parse().unwrap()))
        .collect()
}

#[test]
fn each_rule_has_its_own_ground_rules_and_facts_stay_facts() {
    let program = "
        %@rule numbers
        n(1..10).
        %@rule chain
        reach(X+1) :- reach(X), n(X+1).
        reach(1).
        %@rule pick
        { p(X) } :- reach(X).
        %@rule pairs
        :- p(X), p(Y), reach(Y), X < Y.
        %@rule few
        :- 5 { p(X) }.
        %@rule never
        :- p(11).
        %@rule cheap
        #maximize { X : p(X), X < 3 }.
        #show p/1.";
    for grounder in grounders() {
        let line = format!("dors-ground --profile --grounder '{grounder}'");
        let table = Folder::new().run(&line, program).expect(0);
        let expected = [
            ("pairs", 90, 45),
            ("few", 12, 2),
            ("numbers", 10, 10),
            ("pick", 10, 10),
            ("chain", 9, 9),
            ("cheap", 4, 2),
        ];
        assert_eq!(rows(&table), expected, "{table}");
        assert!(
            table.contains(" 66.7%          45  pairs (stdin:10)\n"),
            "{table}"
        );
    }
}

#[test]
fn steps_add_up_and_errors_are_the_grounders_own() {
    if !installed("gringo") || !installed("clingo") {
        return;
    }
    let profile = |program: &str| Folder::new().run("dors-ground --profile -c imax=4", program);
    let steps = "#include <incmode>. #program step(t).\n%@rule pick\n{ p(t,1..t) }.";
    assert_eq!(rows(&profile(steps).expect(0)), [("pick", 6, 6)]);
    profile("a.\np(X) :- not q(X).").fails_with("stdin:2:1-18: error: unsafe");
}

/// These programs never end, so the limit only has to come after the grounder has started.
#[test]
fn a_stop_says_that_it_was_grounding_and_leaves_the_table_so_far() {
    if !installed("gringo") {
        return;
    }
    let program = "{ q(1..3) }.\n%@rule endless\np(X+1) :- p(X).\np(0).";
    let stopped = |line: &str| Folder::new().run(&format!("{line} --time-limit=1"), program);
    let profile = stopped("dors-ground --profile");
    assert!(
        profile.stderr.contains("the table is not complete"),
        "{profile:?}"
    );
    assert_eq!(rows(&profile.expect(1))[0].0, "endless");
    for line in ["dors-ground", "dors"] {
        stopped(line).fails_with("the time limit ended grounding");
    }
}
