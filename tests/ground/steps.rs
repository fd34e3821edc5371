//! Programs with `#include <incmode>`: their steps, and the four promises for them.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::common::{Folder, clingo, command_line, dors, installed, run};
use crate::named::{Named, Share, has_oracle, solve, witnesses};
use crate::random_programs::{LARGE_INSTANCE, SMALL_INSTANCE, incremental_program, seeds};

const COUNTER: &str = "#include <incmode>.
#program step(t).
%@rule pick
1 { a(t,1..3) } 2.
#program check(t).
:- query(t), t < 2.
";

/// Debian's `gringo` cannot ground steps, so dors takes the `clingo` beside it.
fn grounders() -> Vec<String> {
    let debian = (has_oracle() && installed("clingo")).then(|| "gringo".to_owned());
    debian.into_iter().chain(clingo()).collect()
}

fn source(seed: u64, instance: &str) -> String {
    format!(
        "#const imax = 3. {instance}\n{}\n",
        incremental_program(seed).join("\n")
    )
}

#[test]
fn transparent_and_total_with_one_meaning_across_grounders() {
    let mut share = Share::default();
    let grounders = grounders();
    let Some(first) = grounders.first().filter(|first| *first == "gringo") else {
        return;
    };
    for seed in seeds(30) {
        let ours = Named::ground(first, &source(seed, SMALL_INSTANCE));
        ours.check_transparent("clingo");
        ours.check_total();
        for other in grounders[1..].iter().filter(|_| seed % 3 == 0) {
            let theirs = Named::ground(other, &ours.source);
            theirs.check_total();
            assert!(theirs.answers() == ours.answers(), "{}", ours.source);
            ours.check_one_meaning(&theirs);
            share.add(&ours, &theirs);
        }
    }
    grounders[1..].iter().for_each(|other| share.check(other));
}

#[test]
fn stable_under_order_spelling_and_a_larger_instance() {
    let large_instance = LARGE_INSTANCE.replace(":- a(3).", "") + " #program step(k). :- a(k,3).";
    for grounder in grounders().iter().take(1) {
        for seed in seeds(15) {
            let named = Named::ground(grounder, &source(seed, SMALL_INSTANCE));
            let mut statements = incremental_program(seed);
            fastrand::Rng::with_seed(seed).shuffle(&mut statements);
            let respelled = statements
                .join("\n")
                .replace("(k", "(now")
                .replace('X', "Zed");
            let other = Named::ground(
                grounder,
                &format!("#const imax = 3. {SMALL_INSTANCE}\n{respelled}"),
            );
            assert_eq!(
                named.names(),
                other.names(),
                "{}\n{respelled}",
                named.source
            );
            named.check_one_meaning(&other);
            let large = Named::ground(grounder, &source(seed, &large_instance));
            let mut lost = &named.names() - &large.names();
            lost.retain(|name| name.contains(",ge(") || name.contains(",some("));
            assert!(lost.is_empty(), "{lost:#?}\n{}", named.source);
            named.check_one_meaning(&large);
        }
    }
}

#[test]
fn names_hold_the_parts_parameter_and_steps_their_horizon() {
    for grounder in grounders() {
        let source = format!(
            "%@subclass size\n#const size = 4.\n{COUNTER}#program step(t). b(t) :- not a(t,_)."
        );
        let arguments = ["--grounder", &grounder, "-c", "imax=3"];
        let named = Named::ground_with(&arguments, &source);
        for name in [
            "_nu(pick,(1,),head,ge(1))",
            "_nu(pick,(2,),head,ge(3))",
            "_nu(_shared,(2,),none,some(a(2,_any)))",
            "query(0)",
        ] {
            assert!(named.names().contains(name), "{name}: {:#?}", named.names());
        }
        let ground = run(dors("dors-ground").args(arguments), &source).expect(0);
        assert!(ground.starts_with("asp 1 0 0 incremental\n10 dors format 3\n"));
        let subclasses = ground
            .lines()
            .filter_map(|line| line.strip_prefix("10 dors subclass size=4,horizon="));
        assert_eq!(Vec::from_iter(subclasses), ["0", "1", "2"]);
    }
}

/// clingo itself is the oracle here, since it forgets false atoms between steps and a grounder alone does not.
#[test]
fn later_steps_may_define_what_earlier_ones_left_open() {
    let programs = [
        "#program step(t). p(t) :- not p(t+1), not q(t). q(t) :- not p(t).",
        "#program step(t). p(t) :- not p(t+1), not q(t). q(t) :- not p(t). p(3) :- t = 3. #show p/1.",
        "#external e(1). a :- e(1). #program step(t). e(t). #external e(t+1). b(t) :- not e(t+1).",
        "#external e(1). [true] #program step(t). { c(t) }. e(t) :- 2 { c(t); not c(t) }. #external e(t+1). [true]",
        "{ a(0,1..2) }. #program step(t). { a(t,1) }. some(t) :- a(_,_). #minimize { 1,X : a(t,X), a(t-1,X) }.",
    ];
    for grounder in grounders().iter().filter(|_| installed("clingo")) {
        for program in programs {
            let source = format!("#include <incmode>. #const imin = 4. #const imax = 4. {program}");
            let expected = run(
                &mut command_line("clingo 0 --opt-mode=enum --outf=2"),
                &source,
            );
            let ground = run(dors("dors-ground").args(["--grounder", grounder]), &source);
            let without_costs = |answers: Vec<(Vec<String>, String)>| {
                Vec::from_iter(answers.into_iter().map(|it| it.0))
            };
            assert_eq!(
                without_costs(solve(&ground.expect(0))),
                without_costs(witnesses(&expected)),
                "{grounder}: {program}"
            );
        }
    }
}

#[test]
fn the_note_tells_when_to_stop() {
    let cases = [
        (
            "#const n = 1. #const imin = n+1. #const imax = 2.",
            r#"{"imax":2,"imin":2,"istop":"SAT"}"#,
        ),
        (
            "#const istop = \"UNKNOWN\". #const imax = 2.",
            r#"{"imax":2,"imin":0,"istop":"UNKNOWN"}"#,
        ),
        (
            "#const istop = 7. #const imin = few. #const imax = 2.",
            r#"{"imax":2,"imin":0,"istop":"SAT"}"#,
        ),
    ];
    for grounder in grounders() {
        for (constants, note) in cases {
            let ground = run(
                dors("dors-ground").args(["--grounder", &grounder]),
                format!("{constants}\n{COUNTER}"),
            );
            assert_eq!(ground.stderr, "");
            assert_eq!(
                ground
                    .expect(0)
                    .matches(&format!("10 dors incmode {note}\n"))
                    .count(),
                2,
                "{constants}"
            );
        }
    }
}

#[test]
fn a_step_comes_without_waiting_for_later_ones_and_the_reader_ends_the_command() {
    let folder = Folder::new();
    // Step 4 takes hours, and writes nothing meanwhile.
    let slow =
        "n(1..1000). #program step(t). slow :- t = 4, n(A), n(B), n(C), n(D), A+B+C+D < t-4.";
    let file = folder.write("slow.lp", format!("{slow}\n{COUNTER}"));
    for grounder in grounders() {
        let mut command = dors("dors-ground");
        command
            .args(["--grounder", &grounder])
            .arg(&file)
            .stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        assert_eq!(
            lines
                .filter(|line| line.as_ref().unwrap() == "0")
                .take(3)
                .count(),
            3
        );
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn what_cannot_be_written_is_refused_and_loses_nothing() {
    for grounder in grounders().iter().take(1) {
        let folder = Folder::new();
        folder.write("out", "old");
        let ground = |flags: &str, more: &str| {
            let mut command = dors("dors-ground");
            command
                .args(["--grounder", grounder, "-o", "out"])
                .args(flags.split_whitespace());
            run(
                command.current_dir(folder.path()),
                format!("{COUNTER}{more}"),
            )
        };
        ground("", "").fails_with("without `imax`");
        ground("-c imax=0", "").fails_with("no step");
        ground("-c imax=2 --format smodels", "").fails_with("cannot hold the steps");
        ground("-c imax=2", "b(X) :- 1 { a(t,_) }.").fails_with("stdin:7:1-22: error: unsafe");
        ground(
            "-c imax=3",
            "#program step(t). :- 1 #sum { 1500000000,X : a(t,X), t = 2 }.",
        )
        .fails_with("passes 32 bits");
        assert_eq!(folder.read("out"), "old");
        ground(
            "-c imax=3 --format text",
            "#program step(t). b(t) :- a(t-1,1).",
        )
        .expect(0);
        assert!(folder.read("out").contains("b(2) :- a(1,1)."));
    }
}
