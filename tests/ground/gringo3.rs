//! gringo 3's language, through gringo 3 and through gringo.

use crate::common::{Folder, installed};
use crate::named::{Named, has_oracle, other_gringos, solve};
use crate::recorded::{Language, REPLAY, puzzle};

const GRINGO3: Language = Language {
    name: "gringo3",
    flags: "",
};

#[test]
fn both_grounders_give_gringo_3s_answers_and_share_their_names() {
    GRINGO3.check_both_grounders();
}

#[test]
fn every_bound_has_its_role_and_the_subclass_is_known() {
    let mut cases = GRINGO3.cases().into_iter();
    let case = cases.find(|case| case.name == "markers").unwrap();
    let grounder = case.stand_in(REPLAY);
    let named = case.through(&grounder);
    for name in [
        "_nu(pick,(),head,ge(3))",
        "_nu(alone,(),agg(1),ge(1))",
        "_nu(alone,(),agg(1),ge(7))",
        "_nu(two,(1,),agg(1),ge(3))",
        "_nu(two,(4,),agg(2),ge(2))",
        "_nu(counted,(),agg(1),ge(5))",
        "_nu(counted,(),agg(2),holds(3))",
        "_nu(counted,(4,),head,ge(2))",
        "both(3)",
    ] {
        let is_named = named.names().iter().any(|it| *it == name);
        assert!(is_named, "no {name} in {:#?}", named.names());
    }
    let line = format!("dors-ground --dialect gringo3 --grounder {grounder}");
    let ground = case.folder.run(&line, &case.source).expect(0);
    assert!(ground.contains("subclass most=3"), "{ground}");
}

#[test]
fn the_puzzle_keeps_its_names_in_either_language() {
    let old = GRINGO3.case("puzzle", &puzzle("encoding.gringo3.lp"));
    for grounder in ["gringo", "gringo3"] {
        if has_oracle() && installed(grounder) {
            let named = old.through(grounder);
            let rewritten = Named::ground("gringo", &puzzle("encoding.lp"));
            assert_eq!(named.answers(), rewritten.answers());
            assert_eq!(named.auxiliary_names(), rewritten.auxiliary_names());
            named.check_one_meaning(&rewritten);
        }
    }
}

#[test]
fn gringo_3s_errors_are_told_at_the_users_line() {
    if installed("gringo3") {
        let folder = Folder::new();
        folder.write("main.lp", "1 { a, b } 1.\n#include \"more.lp\".");
        folder.write("more.lp", "\np(X) :- 1 { a, b }.");
        let run = folder.run("dors-ground --grounder gringo3 main.lp", "");
        run.fails_with("\tmore.lp:2:3: X");
    }
}

#[test]
fn later_gringos_give_gringo_3s_answers() {
    let mut grounders = other_gringos();
    grounders.retain(|grounder| grounder != "gringo4");
    grounders.push("gringo".to_owned());
    for case in GRINGO3.cases().into_iter().filter(|_| has_oracle()) {
        for grounder in &grounders {
            let answers = case.through(grounder).answers();
            assert_eq!(
                answers,
                solve(&case.alone()),
                "{} through {grounder}",
                case.name
            );
        }
    }
}

#[test]
fn the_printed_translation_is_input_for_gringo_and_keeps_comments_and_names() {
    GRINGO3.check_printed_translations();
}

#[test]
fn declarations_act_on_the_files_that_follow() {
    if !has_oracle() {
        return;
    }
    let folder = Folder::new();
    folder.write("instance.lp", "#const n = 2. #domain e(X). e(1,2;3). e(2).");
    folder.write(
        "lib/main.lp",
        "#include \"rules.lp\". #hide e/1. #hide e/2.",
    );
    folder.write("lib/rules.lp", "p(n). q(X) :- e(1,X).");
    folder.write("rules.lp", "not_this_one.");
    for (files, expected) in [
        ("instance.lp lib/main.lp", &["p(2)", "q(2)"][..]),
        ("lib/main.lp instance.lp", &["p(n)", "q(2)", "q(3)"]),
        ("lib/main.lp instance.lp -c n=5", &["p(5)", "q(2)", "q(3)"]),
    ] {
        let line = format!("dors-ground --dialect gringo3 {files}");
        assert_eq!(solve(&folder.run(&line, "").expect(0))[0].0, expected);
        let moved = folder.run(&format!("{line} --emit gringo"), "").expect(0);
        let constant = files.find("-c").map_or("", |start| &files[start..]);
        let ground = folder.run(&format!("gringo {constant}"), moved).expect(0);
        assert_eq!(solve(&ground)[0].0, expected);
    }
}

#[test]
fn a_comma_ends_a_condition_even_before_an_aggregate() {
    for aggregate in ["{ b } 0", "#count { b } 0", "not #count { c } 0"] {
        if has_oracle() {
            let source = format!("c. a :- c : c, {aggregate}.");
            let run = Folder::new().run("dors-ground --dialect gringo3", source);
            assert_eq!(solve(&run.expect(0))[0].0, ["a", "c"]);
        }
    }
}

#[test]
fn what_has_no_translation_is_refused_at_its_line() {
    for (statement, cause) in [
        (
            "#begin_lua\nfunction f() return \"%*\" end\n#end_lua.",
            "Lua",
        ),
        ("p(@f(1)).", "Lua"),
        ("#base.", "iclingo"),
        ("#cumulative t.", "iclingo"),
        ("#volatile t.", "iclingo"),
        ("a :- not e(1). #external e/1.", "external predicate"),
        ("p(1..size). #const size = 2.", "must be a number"),
        ("a :- 1 #even { b }.", "no bounds"),
    ] {
        for flag in ["", "--dialect gringo3"]
            .into_iter()
            .filter(|_| has_oracle())
        {
            let run = Folder::new().run(
                &format!("dors-ground {flag}"),
                format!("#hide a/0.\n{statement}"),
            );
            assert!(run.stderr.contains("stdin:2:"), "{run:#?}");
            run.fails_with(cause);
        }
    }
}
