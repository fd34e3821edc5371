//! Which language a program is read in, and what is said about it.

use crate::common::{Folder, Run};
use crate::named::{has_oracle, solve};

/// Whether `fits` holds tells gringo's reading from lparse's.
const RANGE: &str = "size(1..3).\nfits :- size(1..4).";

fn ground(source: &str) -> Run {
    Folder::new().run("dors-ground --grounder gringo", source)
}

fn each<T>(cases: &[T], check: impl Fn(&T)) {
    if has_oracle() {
        cases.iter().for_each(check);
    }
}

#[test]
fn a_slip_is_gringos_error() {
    let slips = [
        "{tea, coffee}.",
        "1 { tea, coffee, milk } 1 :- thirsty.",
        "name(\"a\\tb\").",
        "a. %* closed later?",
        "a :- NOT b.",
        "#CONST n = 1.",
        "#Show p(X).",
        "p(_1).",
        "{a, b}. c :- NOT a.",
    ];
    each(&slips, |slip| {
        let run = ground(&format!("{slip}\n{RANGE}"));
        assert!(run.stderr.starts_with("stdin:1:"), "{slip}: {run:#?}");
        run.fails_with("--dialect");
    });
    each(&["a. .", "{a, b}.\n{c; d}."], |slip| {
        ground(slip).fails_with("stdin:1:")
    });
}

#[test]
fn evidence_chooses_an_old_language_and_is_named_in_one_line() {
    let cases = [
        ("const n = 2.", "lparse", "`const`"),
        ("hide size(X).", "lparse", "`hide`"),
        ("compute 1 { not a }.", "lparse", "`compute`"),
        ("a :- 1 [ size(1) = 2 ].", "lparse", "`[`"),
        (
            "{ p(X) : size(X) : X > 3 }.",
            "lparse",
            "a chain of conditions",
        ),
        ("a :- size(X), X mod 2 == 1.", "lparse", "`mod`"),
        (
            "1 { a, b } 1. 1 { c, d } 1.",
            "lparse",
            "commas between elements",
        ),
        (
            "1 { a, b } 1. #show fits. #show size(X).",
            "lparse",
            "commas between elements",
        ),
        ("#minimize [ size(X) = X ].", "gringo 3", "`[`"),
        ("p(X) :- X := 1.", "gringo 3", "`:=`"),
        ("p(#abs(-1)).", "gringo 3", "`#abs`"),
        ("#hide size/1.", "gringo 3", "`#hide`"),
        ("#hide a. { p(1) }. q(X) :- p(X).", "gringo 3", "`#hide`"),
    ];
    each(&cases, |(evidence, language, what)| {
        let run = ground(&format!("{RANGE}\n{evidence}"));
        let note = format!("stdin:3:1: read as {language}'s language, because of {what};");
        assert!(
            run.stderr.lines().next().unwrap().contains(&note),
            "{run:#?}"
        );
        let fits = solve(&run.expect(0))[0].0.contains(&"fits".to_owned());
        assert_eq!(fits, *language == "gringo 3", "{evidence}");
    });
}

#[test]
fn one_hint_is_enough_where_it_changes_nothing_else() {
    each(
        &["1 { a, b } 1.", "%*******\na :- not b. b :- not a."],
        |source| {
            let run = ground(source);
            assert_eq!(run.stderr.lines().count(), 1, "{run:#?}");
            assert!(
                run.stderr.contains("stdin:1:1: read as lparse's"),
                "{run:#?}"
            );
            assert_eq!(solve(&run.expect(0)).len(), 2);
        },
    );
}

#[test]
fn a_plain_gringo_program_gets_no_word_on_languages() {
    let programs = [
        "{ p(1..n) }. #const n = 1.",
        "p(n). q(m). #const m = n. #const n = 1.",
        "e(1,2;2,3). { p(X) } :- e(X,_). #show p/1.",
        "d(1..2). e(1). { p(X) : d(X) }. :- 2 { p(X) : d(X), e(X) }.",
        "#external a. b :- a.",
        "%* a remark *% a.",
        "#external a. [true]\nb(1). c :- a.",
        "#external a. [free] b.",
        "#external a. a :- b. b :- a.",
        "#const n = 1. [default] p(n).",
        r#"say("a\nb"). hear(X) :- say(X), X != "c\\d"."#,
        "{ a }. #show a : a. #minimize { c : a }. #const c = 1.",
        "{ p(1..2) }. n(N) :- N = #count { p(X) : p(X) }.",
    ];
    each(&programs, |source| {
        assert_eq!(ground(source).stderr, "", "{source}")
    });
}

#[test]
fn a_program_that_fits_several_languages_is_never_misread_in_silence() {
    let cases = [
        ("a.\nhide.", "lparse"),
        ("a.\ne(1,2;;2,3).", "gringo 3"),
        ("d(1..2).\np(X,Y) :- d(X), d(Y), neq(X,Y).", "lparse"),
        ("p(1).\na :- p(1;2).", "an older"),
        ("a.\nspeaks(ann,danish;dutch). #show a/0.", "an older"),
        ("#hide.\nspeaks(ann,danish;dutch).", "gringo 3"),
        ("#hide. p(1).\na :- p(1..2).", "gringo 3"),
        ("#hide.\np(3..1).", "gringo 3"),
        ("#hide.\n{ p(1..3) }.", "gringo 3"),
        ("#hide. p(1,2).\na :- p(1,_).", "gringo 3"),
        ("#hide. { a }.\n:- 2 { a, a }.", "gringo 3"),
        ("#hide.\np(abs(-1)).", "gringo 3"),
        ("p(1;2).\n#hide p(1).", "gringo 3"),
        ("d(1).\np(X) :- d(X). #domain e(X).", "gringo 3"),
        ("{ a, b }.\n_heuristic(a,sign,1).", "gringo 3"),
        ("{ a, b }.\n-p(1) :- a. #hide p(X).", "gringo 3"),
    ];
    each(&cases, |(source, other)| {
        let said = ground(source).stderr;
        let warning = said
            .lines()
            .find(|line| line.contains(&format!("also fits {other}")));
        let is_placed = |line: &str| line.contains("stdin:2:1:") && line.contains("--dialect");
        assert!(warning.is_some_and(is_placed), "{source}\n{said}");
    });
    let same =
        "d(1..2). 1 { p(X) : d(X), a } 1. :- p(1;2). #minimize [ a = 2 ]. #hide. #show p(X).";
    each(&[same], |source| {
        assert_eq!(ground(source).stderr.lines().count(), 1)
    });
}

#[test]
fn a_pool_that_gringo_cannot_ground_is_a_conjunction_if_nothing_else_changes() {
    let cases = [
        ("p(1,2). p(2,3).\nq(X,Z) :- p(X,Y;;Y,Z).", "q(1,3)"),
        ("p(0,1). p(0,2).\nq(X,Y) :- p(0,X;Y), X < Y.", "q(1,2)"),
        ("d(1..2).\n1 { q(X,Y) } :- d(X;Y), X < Y.", "q(1,2)"),
    ];
    each(&cases, |(source, atom)| {
        let run = ground(source);
        assert!(
            run.stderr.starts_with("warning: stdin:2:1: read as"),
            "{run:#?}"
        );
        assert_eq!(solve(&run.expect(0))[0].0.last().unwrap(), atom);
    });
    let slips = [
        "e(1,2).\nq(X,Y) :- e(X;Y).",
        "d(1). a :- d(1;2).\nq(X,Y) :- d(X;Y).",
    ];
    each(&slips, |source| {
        let run = ground(source);
        assert!(run.stderr.contains("unsafe"), "{run:#?}");
        run.fails_with("--dialect");
    });
}

#[test]
fn a_mistake_in_an_old_program_is_reported_in_its_language() {
    each(
        &["#hide.\na :- b c.", "e(1,2;;2,3).\na :- b c."],
        |source| ground(source).fails_with("stdin:2:8-9:"),
    );
}
