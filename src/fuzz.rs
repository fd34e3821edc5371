//! Mutation fuzzing of the readers, and of all that works on what they accept. An error is fine; a panic is not.
//!
//! `DORS_TEST_SEEDS=FIRST..END` replaces the seeds, for a longer run.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use fastrand::Rng;

use crate::augment::{Augmented, Depth, Subject, Undecided, encoding_record};
use crate::policy::{Learned, Policy};
use crate::program::check::Checker;
use crate::program::{self, Format, Naming, Program};
use crate::solver::tests::seeds;
use crate::solver::{self, Engine, Options};
use crate::source::{Dialect, DialectChoice, Source};

const NUMBERS: [&str; 12] = [
    "0",
    "1",
    "2",
    "3",
    "-1",
    "9",
    "65536",
    "1073741824",
    "2147483647",
    "-2147483648",
    "4294967295",
    "99999999999999999999",
];
const PUNCTUATION: &str = "( ) { } [ ] , ; : . .. :- :~ | \" \\ % %* *% @ - = != < ** _ X not \n \r \0 é \u{feff} %@rule %@subclass #sum #show #const #count #domain weight mod null";

fn project_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn samples(folders: &[&str], extensions: &[&str]) -> Vec<String> {
    let entries = folders
        .iter()
        .flat_map(|folder| std::fs::read_dir(project_path(folder)).unwrap());
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| {
        path.extension()
            .is_some_and(|own| extensions.iter().any(|wanted| own == *wanted))
    });
    paths.sort();
    paths
        .iter()
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect()
}

/// Words and single other characters.
fn tokens(text: &str) -> Vec<&str> {
    let pieces = text.split_inclusive(|letter: char| !letter.is_alphanumeric());
    let split = pieces.flat_map(|piece| {
        <[_; 2]>::from(
            piece.split_at(
                piece
                    .trim_end_matches(|letter: char| !letter.is_alphanumeric())
                    .len(),
            ),
        )
    });
    split.filter(|token| !token.is_empty()).collect()
}

fn mutant(samples: &[String], random: &mut Rng) -> String {
    let [mut own, donor] = [(); 2].map(|()| tokens(random.choice(samples).unwrap()));
    let punctuation: Vec<_> = PUNCTUATION.split(' ').collect();
    for _ in 0..random.choice([1, 1, 2, 5]).unwrap() {
        let (at, from) = (random.usize(..=own.len()), random.usize(..donor.len()));
        let cut = at..own.len().min(at + random.usize(..3));
        let next = |test: fn(char) -> bool| (at..own.len()).find(|&at| own[at].starts_with(test));
        match (
            random.u8(..8),
            next(char::is_numeric),
            next(char::is_alphabetic),
        ) {
            (0..3, Some(number), _) => own[number] = random.choice(NUMBERS).unwrap(),
            (3 | 4, _, Some(word)) => {
                own[word] = donor[from..]
                    .iter()
                    .find(|token| token.starts_with(char::is_alphanumeric))
                    .unwrap_or(&"a")
            }
            (5, ..) => drop(own.splice(cut, random.choice(&punctuation).copied())),
            (6, ..) => {
                drop(own.splice(cut, donor[from..].iter().copied().take(random.usize(..30))))
            }
            _ => drop(own.drain(cut)),
        }
    }
    own.concat()
}

/// `accepts` tells whether the input got past the reader.
fn fuzz(samples: &[String], usual: u64, accepts: impl Fn(&str) -> bool) {
    let (mut accepted, mut refused) = (0, 0);
    for seed in seeds(0..usual) {
        let text = mutant(samples, &mut Rng::with_seed(seed));
        match catch_unwind(AssertUnwindSafe(|| accepts(&text))) {
            Ok(true) => accepted += 1,
            Ok(false) => refused += 1,
            Err(_) => panic!("seed {seed} fails on\n{text}"),
        }
    }
    assert!(
        accepted * 20 > refused && refused * 20 > accepted,
        "{accepted} accepted and {refused} refused test little"
    );
}

fn rewrite(source: &Source) {
    let undecided = Undecided::of(source);
    encoding_record(source, &undecided);
    let subject = Subject {
        guards: &Default::default(),
        names_facts: false,
        source,
        undecided: &undecided,
        constants: &[],
        hand_marker: None,
    };
    if let Err(error) = Augmented::new(subject, Depth::Marked) {
        assert!(!error.to_string().is_empty());
    }
}

fn read_source(text: &str, choice: DialectChoice) -> bool {
    let Ok(source) = Source::from_text("fuzz.lp", text, choice).map_err(|error| error.to_string())
    else {
        return false;
    };
    rewrite(&source);
    if source.dialect != Dialect::Gringo
        && let Ok(translated) = source.translate(&[])
    {
        rewrite(&translated);
    }
    true
}

fn solve_and_check(program: &Program, policy: &Policy) {
    for engine in [Engine::Cdcl, Engine::Dpll] {
        let options = Options {
            engine,
            models: Some(3),
            work_limit: Some(1_000_000),
            ..Options::default()
        };
        let _ = solver::tests::solve(
            program,
            &options,
            policy.guide(program).into_advisor(),
            &|| false,
            &mut |answer: &solver::Answer<'_>| {
                assert!(Checker::new(program).answer_set(answer.values).is_ok());
                ControlFlow::Continue(())
            },
        );
    }
}

#[test]
fn sources_in_gringos_language() {
    let samples = samples(
        &["tests/ground/corpus", "examples/puzzle", "examples/roster"],
        &["lp"],
    );
    fuzz(&samples, 2000, |text| {
        read_source(
            text,
            DialectChoice::Detect {
                preferred: Dialect::Gringo,
            },
        )
    });
}

#[test]
fn sources_in_the_old_languages() {
    for dialect in [Dialect::Lparse, Dialect::Gringo3] {
        let folder = format!("tests/{}/programs", dialect.word());
        fuzz(&samples(&[&folder], &["lp"]), 1500, |text| {
            read_source(text, DialectChoice::Old);
            read_source(text, DialectChoice::Given(dialect))
        });
    }
}

#[test]
fn ground_programs() {
    let mut samples = samples(&["tests/fixtures/format-1"], &["aspif", "smodels"]);
    for (seed, format) in (0..60).zip([Format::Aspif, Format::Smodels].into_iter().cycle()) {
        let mut text = Vec::new();
        if program::write(
            &solver::tests::random::program(seed, 1..8),
            format,
            &mut text,
        )
        .is_ok()
        {
            samples.push(String::from_utf8(text).unwrap());
        }
    }
    fuzz(&samples, 5000, |text| {
        let Ok(program) = program::read(&mut text.as_bytes(), "fuzz", Naming::Named)
            .map_err(|error| error.to_string())
        else {
            return false;
        };
        for format in [Format::Aspif, Format::Smodels, Format::Text] {
            let mut written = Vec::new();
            if program::write(&program, format, &mut written).is_ok() && format != Format::Text {
                program::read(&mut &written[..], "what was written", Naming::Named).unwrap();
            }
        }
        solve_and_check(&program, &Policy::default());
        true
    });
}

#[test]
fn traces_and_policies() {
    let program = program::read_file(
        &project_path("tests/fixtures/format-1/program.aspif"),
        Naming::Named,
    )
    .unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    fuzz(
        &samples(&["tests/fixtures/format-1"], &["json"]),
        3000,
        |text| {
            std::fs::write(&file, text).unwrap();
            let mut policy = match Learned::load(file.path()) {
                Ok(Learned::Policy(policy)) => *policy,
                Ok(Learned::Trace(trace)) => {
                    Policy::paper(trace.engine, crate::policy::DEFAULT_DELTA, [&*trace])
                }
                Err(_) => return false,
            };
            solve_and_check(&program, &policy);
            policy.merge(policy.clone()).unwrap();
            true
        },
    );
}
