//! Sums and bounds near 32 bits: the right answer, or an error at the rule.

use crate::common::{Folder, answers, dors, installed, run};
use crate::grounders::gringos;

const FIRST_LINE: &str = "{ a; b }. w(1,1500000000). w(2,1500000000). n(1..70000). k(50000). #show a/0. #show b/0. #show ok/0.";

#[test]
fn what_passes_32_bits_is_refused_at_its_rule() {
    let rules = [
        "ok :- #sum { 1500000000,1 : a; 1500000000,2 : b } <= 1600000000.",
        "ok :- #sum+ { 1500000000,1 : a; 1500000000,2 : b } > 2147483647.",
        ":- #sum { 2000000000 : a; -2000000000 : b } >= 1000000000.",
        "ok :- #sum { 2147483646 : a; 1 : b } <= 5.",
        "#sum { W,I : c(I) : w(I,W) } 1600000000.",
        "total(N) :- N = #sum { W,I : w(I,W) }.",
        "total(N) :- N = #sum { X : n(X) }.",
        "total(N) :- N = #sum { V,I : w(I,W), V = -W, a }.",
        "ok :- M = #max { W : w(_,W) }, #sum { M,1 : a; M,2 : b } < 7.",
        "ok :- #sum { 1500000000,1 : a; 1500000000,2 : b } <= (5;6).",
        "ok :- k(K), #sum { K*K : a; 1 : b } > 0.",
        "ok :- k(K), B = K*K, { a; b } < B.",
        "ok :- { a; b } < 2000000000+2000000000.",
        "ok :- w(1,W), { a; b } > -W-W.",
        "ok :- { a; b } < 2**32.",
        "ok :- #sum { 1500000000 : a; 1500000000 : a, b; 1 : b } <= 5.",
        "ok :- { a; b } < 3000000000.",
        "ok :- k(K), #sum { 0x100000001,K : a } > 1.",
        ":~ a. [3000000000]",
        "ok :- big(W), #sum { W : a } > 0.\nbig(4294967296).",
        "ok :- { a; b } < c.\n#const c = 4294967296.",
    ];
    for grounder in gringos().iter().filter(|grounder| *grounder != "gringo4") {
        for rule in rules {
            let first = if rule.contains("n(X)") {
                FIRST_LINE
            } else {
                &FIRST_LINE.replace("70000", "2")
            };
            let run = run(
                dors("dors-ground").args(["--grounder", grounder]),
                format!("{first}\n{rule}"),
            );
            let is_told = run.stderr.contains("stdin:2:1") && run.stderr.contains("passes 32 bits");
            assert!(
                is_told && run.status == Some(1) && run.stdout.is_empty(),
                "{grounder}: {rule}\n{}",
                run.stderr
            );
        }
    }
}

#[test]
fn what_just_fits_gets_its_answers() {
    let cases = [
        (
            "ok :- #sum { 1073741823,1 : a; 1073741823,2 : b } <= 1600000000.",
            "a b|a ok|b ok|ok",
        ),
        (
            "ok :- #sum { 2147483646 : a; 1 : b } >= 2147483647.",
            "|a|a b ok|b",
        ),
        (
            "ok :- #sum { 1000000000 : a; -1000000000 : b } < 0.",
            "|a|a b|b ok",
        ),
        (
            "ok :- #sum+ { 2000000000 : a; -2000000000 : b } > 0.",
            "|a b ok|a ok|b",
        ),
        (
            "ok :- w(1,W), n(_), #sum { W : a; 1 : b } > W.",
            "|a|a b ok|b",
        ),
        ("ok :- k(K), K < 9, #sum { K*K : a } > 0.", "|a|a b|b"),
        ("ok :- { a; b } > 2**30-46340*23170-44023.", "|a|a b ok|b"),
    ];
    for (rule, expected) in cases.into_iter().filter(|_| installed("gringo")) {
        let folder = Folder::new();
        let ground = folder
            .run(
                "dors-ground",
                format!("{}\n{rule}", FIRST_LINE.replace("70000", "2")),
            )
            .expect(0);
        assert!(!ground.contains("\n5 "), "an alarm is left: {rule}");
        assert_eq!(
            answers(&folder.run("dors-solve 0", ground).expect(30)).join("|"),
            expected,
            "{rule}"
        );
    }
}

#[test]
fn a_long_number_that_no_sum_can_meet_gets_a_warning() {
    if installed("gringo") {
        let run = Folder::new().run(
            "dors-ground",
            "% 5551234567\nlow(-2147483648). text(\"5551234567\").\nphone(5551234567).",
        );
        assert!(
            run.stderr.contains("warning: stdin:3:7") && run.status == Some(0),
            "{run:#?}"
        );
    }
}

#[test]
fn the_readers_refuse_a_bound_that_a_grounder_wrapped() {
    let aspif = |bound: &str| {
        format!("asp 1 0 0\n1 1 2 1 2 0 0\n1 0 0 1 {bound} 2 1 1500000000 2 1500000000\n0\n")
    };
    let smodels = |bound: &str| {
        format!(
            "3 2 1 2 0 0\n5 3 {bound} 2 0 1 2 1500000000 1500000000\n0\n0\nB+\n0\nB-\n3\n0\n1\n"
        )
    };
    let solve = |text: String| Folder::new().run("dors-solve 0", text);
    solve(aspif("-2147483648")).fails_with("stdin:3: the weights of this rule");
    solve(smodels("-1294967296")).fails_with("stdin:2: the weights of this rule");
    solve(aspif("2147483648")).fails_with("stdin:3: expected a bound");
    for text in [aspif("1600000000"), smodels("1600000000")] {
        assert_eq!(answers(&solve(text).expect(30)).len(), 3);
    }
}

#[test]
fn the_smodels_format_refuses_a_cost_without_an_opposite() {
    if installed("gringo") {
        let source = "{ a }. :~ a. [-2147483647-1]";
        Folder::new()
            .run("dors-ground --format smodels", source)
            .fails_with("passes 32 bits");
    }
}

#[test]
fn a_long_constant_on_the_command_line_gets_a_warning() {
    for (value, wraps) in [
        ("2147483648", true),
        ("f(0x100000000)", true),
        ("-2147483648", false),
    ] {
        for command in ["dors-ground", "dors --text"]
            .into_iter()
            .filter(|_| installed("gringo"))
        {
            let run = Folder::new().run(&format!("{command} -c n={value}"), "p(n).");
            assert_eq!(
                run.stderr.contains("`-c n` passes 32 bits"),
                wraps,
                "{run:#?}"
            );
        }
    }
}
