//! lparse's language, through lparse and through gringo.

use std::collections::BTreeSet;

use crate::common::{Folder, installed};
use crate::named::{Named, Share, has_oracle};
use crate::recorded::{Language, REPLAY, puzzle};

const LPARSE: Language = Language {
    name: "lparse",
    flags: "--true-negation --dlp-choice",
};

#[test]
fn both_grounders_give_lparses_answers_and_share_their_names() {
    LPARSE.check_both_grounders();
}

#[test]
fn the_puzzle_keeps_its_names_in_either_language() {
    if !has_oracle() || !installed("lparse") {
        return;
    }
    let old = LPARSE.case("puzzle", &puzzle("encoding.lparse.lp"));
    let (named, mut share) = (old.through("lparse"), Share::default());
    share.add(&named, &old.through("gringo"));
    share.check("the translation");
    let rewritten = Named::ground("gringo", &puzzle("encoding.lp"));
    named.check_one_meaning(&rewritten);
    let of_named_rules = |names: BTreeSet<&str>| {
        Vec::from_iter(
            names
                .into_iter()
                .filter(|name| name.contains("one_move") || name.contains("next_to_blank"))
                .map(str::to_owned),
        )
    };
    assert!(of_named_rules(named.names()).len() > 200);
    assert_eq!(
        of_named_rules(named.names()),
        of_named_rules(rewritten.names())
    );
}

#[test]
fn a_recording_serves_no_other_source() {
    let case = LPARSE.case("pools", "{ p(1) }.");
    let line = format!(
        "dors-ground --dialect lparse --grounder {}",
        case.stand_in(REPLAY)
    );
    case.folder
        .run(&line, &case.source)
        .fails_with("the recording is of another input");
}

#[test]
fn a_program_whose_markers_crash_lparse_is_grounded_without_them() {
    let case = LPARSE
        .cases()
        .into_iter()
        .find(|case| case.name == "aggregates")
        .unwrap();
    let script =
        "#!/bin/sh\ncase $(cat) in *dors_nu*) kill -9 $$;; esac\ncat \"$RECORDING.alone\"\n";
    let line = format!(
        "dors-ground --dialect lparse --grounder {}",
        case.stand_in(script)
    );
    let run = case.folder.run(&line, &case.source);
    assert!(run.stderr.contains("named without them"), "{run:#?}");
    let count = |ground: String| {
        crate::common::answers(&case.folder.run("dors-solve 0", ground).expect(30))
    };
    assert_eq!(count(run.expect(0)), count(case.alone()));
}

#[test]
fn the_printed_translation_is_input_for_gringo_and_keeps_comments_and_names() {
    LPARSE.check_printed_translations();
}

#[test]
fn hide_and_show_take_signatures() {
    let source = "n(1..2).\n{ p(X) : n(X) }. q(1).\n#hide.\n#show p/1. show q/2.";
    for grounder in ["gringo", "lparse"] {
        if has_oracle() && installed(grounder) {
            let answers = LPARSE
                .case("signatures", source)
                .through(grounder)
                .answers();
            let shown = Vec::from_iter(answers.iter().map(|(atoms, _)| atoms.join(" ")));
            assert_eq!(shown, ["", "p(1)", "p(1) p(2)", "p(2)"]);
        }
    }
}

#[test]
fn a_c_function_is_refused_at_its_line() {
    if has_oracle() {
        let source = "d(1).\nfunction odd.\np(X) :- d(X), odd(X).";
        Folder::new()
            .run("dors-ground --dialect lparse --grounder gringo", source)
            .fails_with("stdin:2:");
    }
}
