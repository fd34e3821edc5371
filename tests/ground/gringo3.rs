//! gringo 3's language, through gringo 3 and through gringo.

use crate::common::Folder;
use crate::named::{has_oracle, other_gringos, solve};
use crate::recorded::Language;

const GRINGO3: Language = Language {
    name: "gringo3",
    flags: "",
};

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
