//! `--try`: streamliners under guards, which leave the program as it was until a solver switches them on.

use std::collections::BTreeSet;

use crate::common::{Folder, answers, installed};
use crate::named::{Named, ground_alone, has_oracle, other_gringos, solve};
use crate::random_programs::{SMALL_INSTANCE, gringo_program, seeds, streamliners};

/// The atom and the name of each guard.
fn guards(ground: &str) -> Vec<(&str, &str)> {
    let notes = ground.lines();
    (notes.filter_map(|line| line.strip_prefix("10 dors guard ")?.split_once(' '))).collect()
}

fn guard_names(ground: &str) -> Vec<&str> {
    let names = guards(ground).into_iter();
    names.map(|(_, name)| name.trim_matches('"')).collect()
}

fn switched_on(ground: &str) -> String {
    let switch = |text: String, (atom, _)| {
        text.replace(&format!("\n5 {atom} 2\n"), &format!("\n5 {atom} 1\n"))
    };
    guards(ground).into_iter().fold(ground.to_owned(), switch)
}

fn shown(ground: &str) -> Vec<String> {
    solve(ground).iter().map(|it| it.0.join(" ")).collect()
}

#[test]
fn off_they_change_no_answer_and_no_name_and_on_they_are_constraints() {
    let folder = Folder::new();
    let grounders = has_oracle().then(|| [vec!["gringo".to_owned()], other_gringos()].concat());
    for (index, grounder) in grounders.iter().flatten().enumerate() {
        for seed in seeds(if index == 0 { 40 } else { 6 }) {
            let source = format!("{SMALL_INSTANCE}\n{}\n", gringo_program(seed).join("\n"));
            let tried = streamliners(seed);
            folder.write("try.lp", &tried);
            let line = format!("dors-ground --grounder '{grounder}' --try try.lp");
            let ground = folder.run(&line, &source).expect(0);
            let plain = Named::ground(grounder, &source);
            assert!(solve(&ground) == plain.answers(), "{source}\n{tried}");

            let names = ground.lines().filter(|it| it.starts_with("10 dors name "));
            let names = BTreeSet::from_iter(names.filter_map(|line| line.splitn(5, ' ').last()));
            let lost = &plain.names() - &names;
            assert!(lost.is_empty(), "{lost:?}\n{source}\n{tried}");

            let mut hard = solve(&ground_alone(grounder, &format!("{source}{tried}")));
            (hard.iter_mut()).for_each(|it| it.0.retain(|atom| !atom.starts_with("own(")));
            hard.sort();
            assert!(solve(&switched_on(&ground)) == hard, "{source}\n{tried}");
            // The reader refuses a guard anywhere but in a constraint.
            let solved = folder.run("dors-solve -q --opt-mode=ignore", &ground);
            assert!(matches!(solved.status, Some(10 | 20 | 30)), "{solved:?}");
        }
    }
}

#[test]
fn guards_have_names_in_the_order_of_the_files_and_make_it_format_3() {
    if !has_oracle() {
        return;
    }
    let folder = Folder::new();
    folder.write(
        "a.lp",
        "#const k = 1.\n:- p(k).\n%@rule few\n:- p(X) : big(X).\nbig(2;3).",
    );
    folder.write("b.lp", "big(2;3). #const k = 1.\n:- p(9).");
    let ground = |flags: &str| folder.run(&format!("dors-ground {flags}"), "{ p(1..3) }.");
    let tried = ground("--try a.lp --try b.lp --depfile d -o out");
    assert_eq!(tried.stderr, "");
    let (out, plain) = (folder.read("out"), ground("").expect(0));
    assert_eq!(guard_names(&out), ["a.lp:2", "few", "b.lp:2"]);
    assert_eq!(shown(&switched_on(&out)), ["", "p(2)", "p(3)"]);
    assert!(folder.read("d").contains("b.lp"));
    let notes = |text: &str| Vec::from_iter(text.lines().skip(1).take(2).map(str::to_owned));
    assert_eq!(notes(&out)[0], "10 dors format 3");
    assert_eq!(notes(&plain), ["10 dors format 1", &notes(&out)[1]]);

    let smodels = ground("--try a.lp --format smodels").expect(0);
    assert_eq!(
        answers(&folder.run("dors-solve 0", smodels).stdout).len(),
        8
    );
    let all = folder.run("dors 0 --try a.lp", "{ p(1..3) }.").expect(30);
    assert_eq!(answers(&all), shown(&plain));

    let (guard, _) = guards(&out)[0];
    let derived = out.replace("\n0\n", &format!("\n1 0 1 1 0 1 {guard}\n0\n"));
    folder
        .run("dors-solve", derived)
        .fails_with("a guard occurs");
    let damaged = out.replace(&format!("guard {guard} "), "guard 0 ");
    folder.run("dors-solve", damaged).fails_with("damaged note");
}

#[test]
fn what_could_change_the_answers_is_an_error_at_its_line() {
    if !installed("gringo") {
        return;
    }
    let folder = Folder::new();
    let program = "{ p(1..n) } :- not away. -q(1). #const n = 2. #project late/0.";
    for (text, words) in [
        ("p(3) :- p(1).", "2:1: this would redefine `p/1`"),
        ("own(1).\naway.", "3:1: this would redefine `away/0`"),
        ("q(X) :- p(X).", "2:1: this would redefine `q/1`"),
        ("late :- p(1).", "2:1: this would redefine `late/0`"),
        ("-own :- p(1).", "2:1: a streamliner's helper cannot be"),
        ("own :- not own, p(1).", "2:1: the helper `own/0`"),
        ("own :- 1 { own }.", "2:1: the helper `own/0`"),
        ("#const n = 1.", "2:1: this would change `n`"),
        ("{ own }.", "2:1: a streamliner may only"),
        ("own | other.", "2:1: a streamliner may only"),
        ("not p(1) :- p(2).", "2:1: a streamliner may only"),
        (":~ p(1). [1]", "2:1: a streamliner may only"),
        ("#show p/1.", "2:1: a streamliner may only"),
        ("#external own.", "2:1: a streamliner may only"),
        ("#include \"try.lp\".", "2:1: a streamliner may only"),
        (":- p(1) p(2).", "2:9"),
        (":- not p(X).", "2:1-"),
    ] {
        folder.write("try.lp", format!(":- p(1).\n{text}"));
        for command in ["dors-ground", "dors"] {
            let run = folder.run(&format!("{command} --try try.lp"), program);
            let plain = run.stderr.replace("error: ", "");
            assert!(matches!(run.status, Some(1 | 65)), "{text}: {run:?}");
            let (place, message) = words.split_once(": ").unwrap_or((words, ""));
            assert!(plain.contains(&format!("try.lp:{place}")), "{run:?}");
            assert!(plain.contains(message), "{run:?}");
        }
    }
    let run = |line: &str| folder.run(line, program);
    run("dors --try none.lp").fails_with("none.lp");
    run("dors --try try.lp --text").fails_with("--try needs");
    run("dors-ground --try try.lp --emit gringo").fails_with("no streamliners");
}

#[test]
fn they_are_written_in_the_language_of_the_program() {
    let folder = Folder::new();
    let cases = [
        (
            "lparse",
            "d(1..3). { p(X) : d(X) }. hide d(X).",
            ":- p(1;2).\nown(X) :- d(X), not p(X).\n:- 2 { own(X) : d(X) }.",
        ),
        (
            "gringo3",
            "d(1..3). { p(X) : d(X) }. #hide d/1.",
            ":- p(X) : d(X) : X < 3.\nown(X) :- d(X), not p(X).\n:- 2 [ own(X) : d(X) ].",
        ),
    ];
    for (dialect, program, tried) in cases.into_iter().filter(|_| has_oracle()) {
        folder.write("try.lp", tried);
        for grounder in ["gringo", dialect].into_iter().filter(|it| installed(it)) {
            let line =
                format!("dors-ground --dialect {dialect} --grounder {grounder} --try try.lp");
            let ground = folder.run(&line, program).expect(0);
            assert_eq!(guard_names(&ground), ["try.lp:1", "try.lp:3"]);
            assert_eq!(shown(&ground).len(), 8);
            assert_eq!(shown(&switched_on(&ground)), ["p(1) p(3)", "p(2) p(3)"]);
            folder.run("dors-solve", ground).expect(10);
        }
    }
}

#[test]
fn one_guard_serves_all_steps() {
    if !has_oracle() || !installed("clingo") {
        return;
    }
    let folder = Folder::new();
    let program = "#include <incmode>. #program step(t). { a(t) }. #show a/1.";
    folder.write("try.lp", "#program step(t). own(t) :- not a(t). :- own(t).");
    let ground = |flags| folder.run(&format!("dors-ground -c imax=3 {flags}"), program);
    let tried = ground("--try try.lp").expect(0);
    assert_eq!(guard_names(&tried), ["try.lp:1"]);
    assert_eq!(shown(&tried), shown(&ground("").expect(0)));
    let restricted = shown(&switched_on(&tried));
    assert_eq!(restricted, ["", "call 1", "a(1)", "call 2", "a(1) a(2)"]);
}
