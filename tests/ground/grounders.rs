//! Finding and running grounders, good and bad.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader, Read};
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use crate::common::{Folder, clingo, dors, installed, run};
use crate::named::{has_oracle, other_gringos};

/// A shell script that stands in for a grounder.
pub fn mock(folder: &Folder, name: &str, version: &str, script: &str) {
    // A file that this process had open for writing could be busy, for another test may have forked meanwhile.
    folder.write(
        "draft",
        format!(
            "#!/bin/sh\nif [ \"$1\" = --version ]; then echo '{version}'; exit; fi\n{script}\n"
        ),
    );
    folder.run(&format!("cp draft {name}"), "").expect(0);
    fs::set_permissions(folder.path().join(name), Permissions::from_mode(0o755)).unwrap();
}

pub fn gringos() -> Vec<String> {
    installed("gringo")
        .then(|| "gringo".to_owned())
        .into_iter()
        .chain(other_gringos())
        .collect()
}

#[test]
fn a_warning_comes_once_at_the_users_line() {
    let folder = Folder::new();
    folder.write(
        "main.lp",
        "#include \"more rules.lp\".\n1 { a(X) : d(X) } 1 :- not missing.\n",
    );
    folder.write(
        "more rules.lp",
        "d(1..2). 1 { b; c } 1.\n\nh(X) :- d(X),\n   1 { a(X); b }, not absent(X).\n",
    );
    for grounder in gringos() {
        let run = run(
            dors("dors-ground")
                .args(["main.lp", "--grounder", &grounder])
                .current_dir(folder.path()),
            "",
        );
        let mut places: Vec<_> = run
            .stderr
            .lines()
            .filter_map(|line| Some(line.split_once(": info")?.0.rsplit_once(':')?.0))
            .collect();
        places.sort_unstable();
        assert_eq!(
            places,
            ["main.lp:2", "more rules.lp:4"],
            "{grounder}: {run:#?}"
        );
        assert!(
            run.stderr.contains("-35: info") && run.stderr.contains("-32: info"),
            "{run:#?}"
        );
    }
}

#[test]
fn an_error_quotes_the_users_rule() {
    for grounder in gringos() {
        let run = run(
            dors("dors-ground").args(["--grounder", &grounder]),
            "{ a(1..2) }. 1 { b; c } 1.\nh(X) :- 1 { a(Y) }, not a(X).\n",
        );
        run.fails_with("stdin:2:1-30: error: unsafe variables");
        assert_eq!(
            run.stderr.matches("unsafe variables").count(),
            1,
            "{run:#?}"
        );
        assert!(
            !run.stderr.contains("dors_nu") && run.stdout.is_empty(),
            "{run:#?}"
        );
    }
}

#[test]
fn an_lparse_error_names_the_file() {
    if installed("lparse") {
        let folder = Folder::new();
        folder.write("first.lp", "d(1..2).\n1 { a(X) : d(X) } 1.");
        folder.write("second.lp", "\n\nh(X) :- not a(X).\n");
        folder
            .run("dors-ground --grounder lparse first.lp second.lp", "")
            .fails_with("second.lp:3:");
    }
}

#[test]
fn a_missing_grounder_comes_with_advice() {
    let folder = Folder::new();
    run(
        dors("dors-ground")
            .env("PATH", folder.path())
            .env_remove("DORS_GROUNDER"),
        "a.",
    )
    .fails_with("pip install clingo");
    folder
        .run("dors-ground --grounder ./gringo", "a.")
        .fails_with("cannot run the grounder `./gringo`");
    folder
        .run("dors-ground --grounder 'true; touch ran'", "a.")
        .fails_with("cannot run");
    assert!(!folder.path().join("ran").exists());
}

#[test]
fn the_first_grounder_that_works_is_used() {
    let Some(clingo) = clingo() else { return };
    let folder = Folder::new();
    mock(&folder, "gringo", "gringo 2.0.5", "exit 1");
    let in_folder = || {
        run(
            dors("dors-ground")
                .env("PATH", folder.path())
                .env_remove("DORS_GROUNDER"),
            "a.",
        )
    };
    in_folder().fails_with("is gringo 2.0.5, which is not supported");
    mock(&folder, "gringo", "gringo 3.0.5", "exit 7");
    in_folder().fails_with("status 7");
    mock(
        &folder,
        "clingo",
        "clingo version 5.8.0",
        &format!("exec {clingo} \"$@\""),
    );
    assert!(in_folder().expect(0).contains("4 1 a 0"));
}

#[test]
fn gringo_3_is_known_by_its_version_under_any_name() {
    let folder = Folder::new();
    let script = r"cat > got; printf '0\n0\nB+\n0\nB-\n1\n0\n1\n'";
    for name in ["gringo", "old"] {
        mock(&folder, name, "gringo 3.0.5", script);
        let line = format!("dors-ground --grounder ./{name}");
        // The first fits today's language too, and the second is gringo's error where gringo 5 is expected.
        for source in ["p(1,a;b).", "{ a, b }. c :- p(1..2)."] {
            assert!(folder.run(&line, source).expect(0).contains("gringo3"));
            let got = fs::read_to_string(folder.path().join("got")).unwrap();
            assert!(got.starts_with(source) && got.contains("#hide."), "{got}");
        }
        let run = folder.run(&line, ":~ a. [1]");
        run.fails_with("is in gringo's language");
    }
}

#[test]
fn a_failing_grounder_leaves_no_output() {
    let folder = Folder::new();
    // More than a pipe holds, and none of these reads it.
    let source = "fact(1).\n".repeat(50_000);
    let cases = [
        (
            "echo 'asp 1 0 0'; kill -SEGV $$",
            "crashed with signal 11 (SIGSEGV)",
        ),
        (
            r"printf 'asp 1 0 0\n0\n'; echo 'out of memory' >&2; exit 3",
            "exit status 3:\nout of memory",
        ),
        (
            "echo 'asp 1 0 0'",
            "ended before it had written a whole ground program",
        ),
        ("yes hello", "wrote neither aspif nor the smodels format"),
    ];
    for (script, message) in cases {
        mock(&folder, "gringo", "gringo version 5.4.1", script);
        folder.write("out", "old");
        folder
            .run("dors-ground --grounder ./gringo -o out", &source)
            .fails_with(message);
        assert_eq!(folder.read("out"), "old");
    }
}

#[test]
fn not_even_a_wrappers_child_outlives_a_killed_command() {
    let folder = Folder::new();
    folder.write("a.lp", "a.");
    folder.run("mkfifo alive", "").expect(0);
    mock(
        &folder,
        "gringo",
        "gringo version 5.4.1",
        "cat > /dev/null; (echo started; sleep 30; echo survived) > alive",
    );
    let mut command = dors("dors-ground")
        .args(["--grounder", "./gringo", "a.lp"])
        .current_dir(folder.path())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let mut alive = BufReader::new(fs::File::open(folder.path().join("alive")).unwrap());
    let mut said = String::new();
    alive.read_line(&mut said).unwrap();
    command.kill().unwrap();
    command.wait().unwrap();
    alive.read_to_string(&mut said).unwrap();
    assert_eq!(said, "started\n");
}

#[test]
fn a_main_that_solves_twice_is_refused_at_its_line() {
    if !has_oracle() {
        return;
    }
    let folder = Folder::new();
    mock(
        &folder,
        "gringo",
        "gringo version 5.4.1",
        r"printf 'asp 1 0 0 incremental\n0\n'; yes 0",
    );
    let script = "a.\n\n#script (lua)\nfunction main(prg) while true do prg:solve() end end\n#end.";
    folder
        .run("dors-ground --grounder ./gringo", script)
        .fails_with("stdin:3:1: this script's `main` takes control");
    let skipped = folder.run("dors-ground", "a.\n#program step(t).\nb(t).");
    assert!(
        skipped
            .stderr
            .contains("stdin:2:1: this part is not grounded"),
        "{skipped:#?}"
    );
    assert!(skipped.expect(0).contains("4 1 a 0"));
}

#[test]
fn a_grounder_that_runs_out_of_memory_or_time_is_no_mistake_in_the_program() {
    let folder = Folder::new();
    let cases = [
        (
            "echo '*** ERROR: (gringo): std::bad_alloc' >&2; exit 1",
            "out of memory",
            33,
        ),
        ("echo 'MemoryError' >&2; exit 65", "out of memory", 33),
        ("ulimit -c 0; kill -XCPU $$", "CPU time", 1),
        (
            "echo '*** Info : (clingo): INTERRUPTED by signal!' >&2; exit 1",
            "CPU time",
            1,
        ),
    ];
    for (script, message, status) in cases {
        mock(
            &folder,
            "gringo",
            "gringo version 5.4.1",
            &format!("echo >> runs; {script}"),
        );
        for command in ["dors", "dors --text", "dors-ground"] {
            folder.write("runs", "");
            let run = folder.run(&format!("{command} --grounder ./gringo"), "1 { a; b } 1.");
            assert!(run.stderr.contains(message), "{run:#?}");
            run.expect(status);
            assert_eq!(folder.read("runs"), "\n");
        }
    }
}

#[test]
fn a_syntax_error_has_clingos_form() {
    for command in ["dors", "dors-ground"]
        .into_iter()
        .filter(|_| installed("gringo"))
    {
        let run = run(&mut dors(command), "dry.\nwet :- rain cold.");
        let file = if command == "dors" { "-" } else { "stdin" };
        let form = format!("{file}:2:13-17: error: syntax error, unexpected cold");
        assert!(run.stderr.starts_with(&form), "{run:#?}");
    }
}

#[test]
fn a_full_disk_is_not_blamed_on_the_grounder() {
    let Some(full) = fs::File::options()
        .write(true)
        .open("/dev/full")
        .ok()
        .filter(|_| installed("gringo"))
    else {
        return;
    };
    let folder = Folder::new();
    let mut command = dors("dors");
    command
        .arg("--text")
        .arg(folder.write("a.lp", "a."))
        .stdout(full);
    let said = String::from_utf8(command.output().unwrap().stderr).unwrap();
    assert!(
        said.contains("No space") && !said.contains("grounder"),
        "{said}"
    );
}

#[test]
fn dors_under_a_grounders_name_is_passed_over() {
    if !installed("gringo") || !installed("clingo") {
        return;
    }
    let (folder, path) = (Folder::new(), std::env::var("PATH").unwrap());
    let link = folder.path().join("gringo");
    std::os::unix::fs::symlink(dors("dors-ground").get_program(), link).unwrap();
    let wrapper = format!("#!/bin/sh\nexec {:?} \"$@\"", dors("dors").get_program());
    let wrapper = folder.write("clingo", wrapper);
    fs::set_permissions(&wrapper, fs::Permissions::from_mode(0o755)).unwrap();
    let clingo = |path: String, flags: &[&str], program: &str| {
        run(
            Command::new(&wrapper).env("PATH", path).args(flags),
            program,
        )
    };
    let before = || format!("{}:{path}", folder.path().display());
    for (flags, program, status) in [
        (&[][..], "a.", 30),
        (&["--text"], "a.", 0),
        (&[], "#include <incmode>. a.", 30),
    ] {
        let output = clingo(before(), flags, program).expect(status);
        assert!(
            output.split([' ', '.', '\n']).any(|word| word == "a"),
            "{output}"
        );
    }
    clingo(before(), &["--grounder", "clingo"], "a.").fails_with("started as a grounder");
    clingo(folder.path().display().to_string(), &[], "a.").fails_with("no grounder");
}
