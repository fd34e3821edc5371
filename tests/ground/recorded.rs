//! Programs in an old language, with what its own grounder makes of them.
//!
//! Without that grounder its recorded output is replayed. With it, `DORS_TEST_RECORD=1` renews the recordings.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use crate::common::{Folder, installed, project_path};
use crate::named::{Named, Share, has_oracle, solve};

/// Stands in for the grounder, and gives the recorded output only for the recorded arguments and input.
pub const REPLAY: &str = r#"#!/bin/sh
[ "$1" = --version ] && exec echo $NAME 3.0.5
{ echo "% $NAME $*"; cat; } | diff "$RECORDING.input" - >&2 || { echo "the recording is of another input" >&2; kill $$; }
cat "$RECORDING.output"
"#;
const RECORD: &str = r#"#!/bin/sh
[ "$1" = --version ] && exec $NAME --version
{ echo "% $NAME $*"; cat; } > "$RECORDING.input"
$NAME "$@" < "$RECORDING.input" | tee "$RECORDING.output"
"#;

#[derive(Clone, Copy)]
pub struct Language {
    /// That of the dialect, its grounder's command, and its folder of tests.
    pub name: &'static str,
    /// What the grounder needs without dors.
    pub flags: &'static str,
}

pub struct Case {
    language: Language,
    pub name: String,
    pub source: String,
    pub folder: Folder,
}

impl Language {
    pub fn cases(self) -> Vec<Case> {
        let entries = fs::read_dir(project_path(&format!("tests/{}/programs", self.name)));
        let mut paths = Vec::from_iter(entries.unwrap().flatten().map(|entry| entry.path()));
        paths.sort();
        let case = |path: PathBuf| {
            let name = path.file_stem().unwrap().to_str().unwrap();
            self.case(name, &fs::read_to_string(&path).unwrap())
        };
        paths.into_iter().map(case).collect()
    }

    pub fn case(self, name: &str, source: &str) -> Case {
        Case {
            language: self,
            name: name.to_owned(),
            source: source.to_owned(),
            folder: Folder::new(),
        }
    }

    pub fn check_both_grounders(self) {
        if !has_oracle() {
            return;
        }
        if installed(self.name) {
            if std::env::var_os("DORS_TEST_RECORD").is_some() {
                for case in self.cases() {
                    case.through(&case.stand_in(RECORD));
                    fs::write(case.recording().with_extension("alone"), case.run_alone()).unwrap();
                }
            }
            self.check_all(|case| (case.through(self.name), case.run_alone()));
        }
        self.check_all(|case| (case.through(&case.stand_in(REPLAY)), case.alone()));
    }

    fn check_all(self, own: impl Fn(&Case) -> (Named, String)) {
        let mut share = Share::default();
        for case in self.cases() {
            let ((named, alone), translated) = (own(&case), case.through("gringo"));
            let (expected, name) = (solve(&alone), &case.name);
            assert!(!expected.is_empty(), "{name} has no answer set");
            assert_eq!(named.answers(), expected, "{name} through {}", self.name);
            assert_eq!(translated.answers(), expected, "{name} through gringo");
            named.check_total();
            named.check_one_meaning(&translated);
            // gringo 3 builds these from other parts than gringo does.
            let unlike = ["#avg", "#even", "= #min"];
            if !unlike.iter().any(|word| case.source.contains(word)) {
                share.add(&named, &translated);
            }
        }
        share.check(self.name);
    }

    pub fn check_printed_translations(self) {
        for case in self.cases().into_iter().filter(|_| has_oracle()) {
            let line = format!("dors-ground --dialect {} --emit gringo", self.name);
            let text = case.folder.run(&line, &case.source).expect(0);
            for comment in case.source.lines().filter(|line| line.starts_with('%')) {
                assert!(text.contains(comment), "no {comment} in\n{text}");
            }
            let moved = Named::ground_with(&["--dialect", "gringo"], &text);
            assert_eq!(moved.answers(), solve(&case.alone()), "{text}");
            assert_eq!(moved.names(), case.through("gringo").names(), "{text}");
        }
    }
}

impl Case {
    fn recording(&self) -> PathBuf {
        project_path(&format!(
            "tests/{}/recordings/{}",
            self.language.name, self.name
        ))
    }

    /// The path of a `script` that goes by the grounder's name.
    pub fn stand_in(&self, script: &str) -> String {
        let script = script.replace("$RECORDING", self.recording().to_str().unwrap());
        let name = self.language.name;
        let path = self.folder.write(name, script.replace("$NAME", name));
        fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
        path.to_str().unwrap().to_owned()
    }

    pub fn through(&self, grounder: &str) -> Named {
        let arguments = ["--dialect", self.language.name, "--grounder", grounder];
        Named::ground_with(&arguments, &self.source)
    }

    /// What the grounder makes of the program without dors.
    pub fn alone(&self) -> String {
        fs::read_to_string(self.recording().with_extension("alone")).unwrap()
    }

    fn run_alone(&self) -> String {
        let Language { name, flags } = self.language;
        self.folder
            .run(&format!("{name} {flags}"), &self.source)
            .expect(0)
    }
}

/// An encoding of the example, on a board that two moves solve.
pub fn puzzle(encoding: &str) -> String {
    let mut tiles: Vec<_> = (0..16).collect();
    tiles[..3].rotate_left(1);
    let board = tiles
        .iter()
        .enumerate()
        .map(|(at, tile)| format!("in0({},{},{tile}). ", at / 4 + 1, at % 4 + 1));
    let encoding = fs::read_to_string(project_path("examples/puzzle").join(encoding)).unwrap();
    format!("maxtime(14). {}\n{encoding}", String::from_iter(board))
}
