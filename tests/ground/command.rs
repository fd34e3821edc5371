//! The flags and annotations of dors-ground.

use std::process::Stdio;

use crate::common::{Folder, dors, installed};
use crate::named::{Named, has_oracle};

fn note(aspif: &str, key: &str) -> String {
    let prefix = format!("10 dors {key} ");
    aspif
        .lines()
        .find_map(|line| line.strip_prefix(&prefix))
        .unwrap_or_default()
        .to_owned()
}

#[test]
fn the_subclass_is_made_of_facts_and_constants() {
    if !has_oracle() {
        return;
    }
    let folder = Folder::new();
    let source = "%@subclass steps/1 size man\n#const size = 2.\nsteps(size*3). man(up;down). steps(1,1). { a }. #show a/0.";
    let subclass = |flags: &str| {
        note(
            &folder
                .run(&format!("dors-ground {flags}"), source)
                .expect(0),
            "subclass",
        )
    };
    assert_eq!(subclass(""), "man(down),man(up),size=2,steps(6)");
    assert_eq!(subclass("-c size=5"), "man(down),man(up),size=5,steps(15)");
    assert_eq!(
        subclass("-- -c size=1"),
        "man(down),man(up),size=1,steps(3)"
    );
    assert_eq!(subclass("--subclass 'my own'"), "my own");
    assert!(
        Named::ground("gringo", source)
            .answers()
            .iter()
            .all(|(atoms, _)| atoms.iter().all(|atom| atom == "a"))
    );
}

#[test]
fn a_subclass_that_matches_nothing_is_a_mistake() {
    if has_oracle() {
        let folder = Folder::new();
        folder
            .run("dors-ground", "a.\n%@subclass step/1\nsteps(3).")
            .fails_with("stdin:2:1: `%@subclass step/1` matches nothing");
        let partly = folder.run("dors-ground", "%@subclass steps/1 fault\nsteps(3).");
        assert!(
            partly.stderr.contains("`%@subclass fault` matches nothing"),
            "{partly:#?}"
        );
        assert_eq!(note(&partly.expect(0), "subclass"), "steps(3)");
    }
}

#[test]
fn the_record_of_the_encoding_follows_its_rules_alone() {
    if !has_oracle() {
        return;
    }
    let folder = Folder::new();
    let record = |encoding: &str, instance: &str| {
        folder.write("instance.lp", instance);
        note(
            &folder.run("dors-ground - instance.lp", encoding).expect(0),
            "encoding",
        )
    };
    let original = record(
        "1 { a(X) : d(X) } 1.\n:- a(X), bad(X), X > 1.",
        "d(1..2). bad(1).",
    );
    assert_eq!(
        original,
        record(
            "% why\n:- 1<Y,bad(Y),a(Y).\n\n1{a(Z):d(Z)}1.",
            "d(1..5). bad(2). :- a(3). { extra }."
        )
    );
    assert_ne!(
        original,
        record(
            "1 { a(X) : d(X) } 2.\n:- a(X), bad(X), X > 1.",
            "d(1..2). bad(1)."
        )
    );
}

#[test]
fn the_depfile_lists_includes() {
    if has_oracle() {
        let folder = Folder::new();
        folder.write("main.lp", "#include \"lib/a $b.lp\".");
        folder.write("lib/a $b.lp", "a.");
        folder
            .run("dors-ground main.lp -o out.aspif --depfile out.d", "")
            .expect(0);
        assert_eq!(
            folder.read("out.d"),
            "out.aspif: main.lp lib/a\\ $$b.lp\nmain.lp:\nlib/a\\ $$b.lp:\n"
        );
        assert!(folder.read("out.aspif").contains("4 1 a 0"));
    }
}

#[test]
fn a_source_file_is_never_overwritten() {
    if has_oracle() {
        let folder = Folder::new();
        folder.write("a.lp", "a.");
        folder
            .run("dors-ground a.lp -o ./a.lp", "")
            .fails_with("would be overwritten");
        assert_eq!(folder.read("a.lp"), "a.");
    }
}

#[test]
fn the_augmented_source_is_input_for_the_grounder() {
    if installed("gringo") {
        let folder = Folder::new();
        let augmented = folder
            .run(
                "dors-ground --emit augmented",
                "p(1..2).\n%@rule r1\n1 { a(X,Y) : p(X) } 1 :- p(Y).\n",
            )
            .expect(0);
        assert!(augmented.contains("1 { a(X,Y) : p(X) } 1 :- p(Y), dors_nu0(\"r1\",Y).\n{ dors_nu0(\"r1\",Y) } :- p(Y)."), "{augmented}");
        assert!(
            folder
                .run("gringo", augmented)
                .expect(0)
                .contains("dors_nu0(\"r1\",2)")
        );
    }
}

#[test]
fn directives_and_theory_atoms_pass_through() {
    if !has_oracle() {
        return;
    }
    let source = "#theory t { term { }; &on/0 : term, any }.\n{ a(1..3) }. #external x. [free]\n\
        h :- &on { X : a(X), x }, 2 { a(X) }.\n&on { 1 } :- a(1), 1 { a(2); a(3) }.\n\
        #edge (X,3-X) : a(X), 1 { x; h }.\n#heuristic a(X) : 1 { x; h }. [1,true]\n#project a/1.";
    let named = Named::ground("gringo", source);
    named.check_transparent("gringo");
    named.check_total();
    let folder = Folder::new();
    let count = |command: &str, kind: &str| {
        folder
            .run(command, source)
            .expect(0)
            .lines()
            .filter(|line| line.starts_with(kind))
            .count()
    };
    for kind in ["5 ", "7 ", "8 ", "9 "] {
        assert_eq!(
            count("dors-ground", kind),
            count("gringo", kind),
            "statements of type {kind}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    if installed("gringo") {
        let folder = Folder::new();
        let file = folder.write("big.lp", "p(1..50000).");
        let mut command = dors("dors-ground")
            .arg(file)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        drop(command.stdout.take());
        assert_eq!(
            String::from_utf8_lossy(&command.wait_with_output().unwrap().stderr),
            ""
        );
    }
}
