//! lparse's language, through lparse and through gringo.
//!
//! Without lparse its recorded output is replayed. With lparse, `DORS_TEST_RECORD=1` renews the recordings.

use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use crate::common::{Folder, installed, project_path};
use crate::named::{Named, Share, has_oracle, solve};

/// Stands in for lparse, and gives the recorded output only for the recorded arguments and input.
const REPLAY: &str = r#"#!/bin/sh
{ echo "% lparse $*"; cat; } | diff "$RECORDING.input" - >&2 || { echo "the recording is of another input" >&2; kill -9 $$; }
cat "$RECORDING.output"
"#;
const RECORD: &str = r#"#!/bin/sh
{ echo "% lparse $*"; cat; } > "$RECORDING.input"
lparse "$@" < "$RECORDING.input" | tee "$RECORDING.output"
"#;

struct Case {
    name: String,
    source: String,
    folder: Folder,
}

impl Case {
    fn all() -> Vec<Self> {
        let entries = fs::read_dir(project_path("tests/lparse/programs")).unwrap();
        let mut cases: Vec<_> = entries
            .flatten()
            .map(|entry| {
                let name = entry
                    .path()
                    .file_stem()
                    .unwrap()
                    .to_str()
                    .unwrap()
                    .to_owned();
                Self::new(&name, fs::read_to_string(entry.path()).unwrap())
            })
            .collect();
        cases.sort_by(|a, b| a.name.cmp(&b.name));
        cases
    }

    fn new(name: &str, source: String) -> Self {
        Self {
            name: name.to_owned(),
            source,
            folder: Folder::new(),
        }
    }

    fn recording(&self) -> PathBuf {
        project_path("tests/lparse/recordings").join(&self.name)
    }

    /// The path of a `script` that goes by lparse's name.
    fn stand_in(&self, script: &str) -> String {
        let path = self.folder.write(
            "lparse",
            script.replace("$RECORDING", self.recording().to_str().unwrap()),
        );
        fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
        path.to_str().unwrap().to_owned()
    }

    fn through(&self, grounder: &str) -> Named {
        Named::ground_with(
            &["--dialect", "lparse", "--grounder", grounder],
            &self.source,
        )
    }

    /// What lparse makes of the program without dors.
    fn alone(&self) -> String {
        fs::read_to_string(self.recording().with_extension("alone")).unwrap()
    }

    fn run_alone(&self) -> String {
        self.folder
            .run("lparse --true-negation --dlp-choice", &self.source)
            .expect(0)
    }
}

/// An encoding of the example, on a board that two moves solve.
fn puzzle(encoding: &str) -> String {
    let mut tiles: Vec<_> = (0..16).collect();
    tiles[..3].rotate_left(1);
    let board = tiles
        .iter()
        .enumerate()
        .map(|(at, tile)| format!("in0({},{},{tile}). ", at / 4 + 1, at % 4 + 1));
    let encoding = fs::read_to_string(project_path("examples/puzzle").join(encoding)).unwrap();
    format!("maxtime(14). {}\n{encoding}", String::from_iter(board))
}

fn check_all(lparse: impl Fn(&Case) -> (Named, String)) {
    let mut share = Share::default();
    for case in Case::all() {
        let ((named, alone), translated) = (lparse(&case), case.through("gringo"));
        let expected = solve(&alone);
        assert!(!expected.is_empty(), "{} has no answer set", case.name);
        assert_eq!(named.answers(), expected, "{} through lparse", case.name);
        assert_eq!(
            translated.answers(),
            expected,
            "{} through gringo",
            case.name
        );
        named.check_total();
        named.check_one_meaning(&translated);
        share.add(&named, &translated);
    }
    share.check("lparse");
}

#[test]
fn both_grounders_give_lparses_answers_and_share_their_names() {
    if !has_oracle() {
        return;
    }
    if installed("lparse") {
        for case in Case::all()
            .iter()
            .filter(|_| std::env::var_os("DORS_TEST_RECORD").is_some())
        {
            case.through(&case.stand_in(RECORD));
            fs::write(case.recording().with_extension("alone"), case.run_alone()).unwrap();
        }
        check_all(|case| (case.through("lparse"), case.run_alone()));
    }
    check_all(|case| (case.through(&case.stand_in(REPLAY)), case.alone()));
}

#[test]
fn the_puzzle_keeps_its_names_in_either_language() {
    if !has_oracle() || !installed("lparse") {
        return;
    }
    let old = Case::new("puzzle", puzzle("encoding.lparse.lp"));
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
    let case = Case::new("pools", "{ p(1) }.".to_owned());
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
    let case = Case::all()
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
    if !has_oracle() {
        return;
    }
    for case in Case::all() {
        let text = case
            .folder
            .run("dors-ground --dialect lparse --emit gringo", &case.source)
            .expect(0);
        for comment in case.source.lines().filter(|line| line.starts_with('%')) {
            assert!(text.contains(comment), "no {comment} in\n{text}");
        }
        let moved = Named::ground_with(&["--dialect", "gringo"], &text);
        assert_eq!(moved.answers(), solve(&case.alone()), "{text}");
        assert_eq!(moved.names(), case.through("gringo").names(), "{text}");
    }
}

#[test]
fn a_program_that_fits_both_languages_is_never_misread_in_silence() {
    if !has_oracle() {
        return;
    }
    let ground = |source| Folder::new().run("dors-ground --grounder gringo", source);
    for source in [
        "a.\nhide.",
        "d(1..2).\np(X,Y) :- d(X), d(Y), neq(X,Y).",
        "p(1).\na :- p(1;2).",
    ] {
        let warning = ground(source).stderr;
        assert!(
            warning.contains("stdin:2:") && warning.contains("--dialect"),
            "{warning}"
        );
    }
    let only_lparse = ground("const n = 2. d(1..n). 1 { a(X) : d(X), b } 1.");
    assert_eq!(only_lparse.stderr, "");
    assert_eq!(solve(&only_lparse.expect(0)).len(), 3);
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
