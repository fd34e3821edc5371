//! Ground programs, sound and damaged.

use crate::common::{Folder, Run, answers, installed};
use crate::samples::{aspif, saved_forms};

/// `{a}. b :- not a.`, where atom 1 is an ordinary atom.
const SMODELS: &str = "3 1 1 0 0\n1 2 1 1 1\n0\n1 a(\"é\")\n2 b\n0\nB+\n0\nB-\n0\n1\n";
const ASPIF: &str = "asp 1 0 0\n1 1 1 1 0 0\n1 0 1 2 0 1 -1\n4 7 a(\"é\") 1 1\n4 1 b 1 2\n0\n";

fn solve(input: impl AsRef<[u8]>) -> Run {
    Folder::new().run("dors-solve 0 --check", input)
}

#[test]
fn both_formats_are_read_however_they_were_saved() {
    for form in [SMODELS, ASPIF].into_iter().flat_map(saved_forms) {
        assert_eq!(
            answers(&solve(&form).expect(30)),
            ["a(\"é\")", "b"],
            "{form:?}"
        );
    }
}

#[test]
fn a_compute_statement_restricts_the_answers() {
    assert_eq!(
        answers(&solve(SMODELS.replace("B-\n", "B-\n1\n")).expect(30)),
        ["b"]
    );
    assert_eq!(
        answers(&solve(SMODELS.replace("B+\n", "B+\n1\n")).expect(30)),
        ["a(\"é\")"]
    );
}

#[test]
fn input_that_ends_early_anywhere_is_no_verdict() {
    for whole in [SMODELS, ASPIF] {
        for length in 0..whole.len() - 1 {
            let run = solve(&whole.as_bytes()[..length]);
            assert_eq!(
                (run.status, run.stdout.as_str()),
                (Some(65), ""),
                "after {length} bytes"
            );
        }
    }
    solve("").fails_with("stdin is empty");
    solve("asp 1 0 0\n1 1 1 1 0 0\n").fails_with("stdin:2: the ground program is cut short");
}

#[test]
fn mistakes_are_named_with_their_line() {
    solve("% colours\n{a}.\n").fails_with("dors-ground");
    solve("1 {a; b} 1.\n").fails_with("dors-ground");
    solve(aspif("1 1 1 x 0 0")).fails_with("stdin:2: expected an atom");
    solve(aspif("1 1 1 1 0 0; 0; 1 0 1 2 0 0")).fails_with("stdin:4: a further step");
    solve(aspif("10 dors format 2")).fails_with("newer release");
    Folder::new()
        .run("dors-solve 'no such é.aspif'", "")
        .fails_with("cannot read no such é.aspif");
}

#[test]
fn statements_that_are_not_solved_are_refused_by_name() {
    solve(aspif("9 1 0 1 x; 9 5 1 0 0")).fails_with("theory");
}

#[test]
fn large_numbers_in_a_small_file_need_no_large_memory() {
    let limited = |input: String| {
        let binary = env!("CARGO_BIN_EXE_dors-solve");
        Folder::new().run(
            &format!("sh -c 'ulimit -v 200000; exec \"$0\" 0 --check' '{binary}'"),
            input,
        )
    };
    let sparse = aspif("1 1 1 2147483647 0 0; 4 1 a 1 2147483647; 10 dors name 2000000000 b");
    assert_eq!(answers(&limited(sparse).expect(30)), ["", "a"]);
    limited(aspif("1 1 2000000000 1 0 0")).fails_with("stdin:2");
    limited(aspif("4 2000000000 a 0")).fails_with("stdin:2");
    limited("1 2 2000000000 0 1\n".to_owned()).fails_with("cut short");
}

#[test]
fn all_three_written_formats_mean_the_same() {
    if !installed("gringo") || !installed("clasp") {
        return;
    }
    let source = "#external e. [free] #external t. [true] {p(1..3)} :- t. a ; b :- 3 #sum {X : p(X)}, not e.
        _own :- a. :- p(1), p(2), not b. #minimize {1@2 : not p(3); 2@1 : a; 2@1,b : b; 2@1,e : e}. #heuristic a. [1,true]
        #show p/1. #show _own/0. #show e/0. #show both(\"x y\") : p(1), not a. #show always.";
    let folder = Folder::new();
    let ground = |line: &str, input: &str| folder.run(line, input).expect(0);
    let [aspif, smodels, text] = ["aspif", "smodels", "text"]
        .map(|format| ground(&format!("dors-ground --format {format}"), source));
    for flags in ["0 --opt-mode=ignore", "--opt-mode=optN -q1"] {
        let solved = |solver: &str, input: &str| {
            answers(&folder.run(&format!("{solver} {flags}"), input).expect(30))
        };
        let expected = solved("clasp", &ground("gringo", source));
        assert!(expected.len() > 2);
        for written in [
            &aspif,
            &smodels,
            &ground("gringo", &text),
            &ground("gringo --output=smodels", source),
        ] {
            assert_eq!(solved("dors-solve --check", written), expected, "{written}");
        }
        let mut from_smodels = solved("clasp", &smodels);
        from_smodels.retain(|answer| answer.contains("always"));
        assert_eq!(from_smodels.len(), expected.len());
    }
}

#[test]
fn only_a_rule_that_can_derive_an_atom_ends_its_being_external() {
    let cases: [(&str, &[&str]); 6] = [
        ("1 0 1 1 0 1 2", &[""]),
        ("1 0 1 1 0 1 1", &["", "a"]),
        ("1 0 1 1 0 2 2 -2", &["", "a"]),
        ("1 0 1 1 1 2 1 2 1", &["", "a"]),
        ("1 0 1 1 0 1 -1", &["a"]),
        ("5 1 3; 5 1 0", &[""]),
    ];
    for (statements, expected) in cases {
        let program = aspif(&format!("5 1 0; {statements}; 4 1 a 1 1"));
        assert_eq!(
            answers(&solve(&program).expect(30)),
            expected,
            "{statements}"
        );
        if installed("clasp") {
            assert_eq!(
                answers(&Folder::new().run("clasp 0", &program).stdout),
                expected,
                "{statements}"
            );
        }
    }
}
