//! The forms in which programs come in and go out.

use std::fs;

use crate::common::{Folder, answers, clingo, dors, installed, project_path, run};
use crate::grounders::mock;
use crate::named::{Named, has_oracle};

#[test]
fn compressed_source_is_read_from_a_file_an_include_and_standard_input() {
    for ending in ["gz", "xz", "bz2", "zst"]
        .into_iter()
        .filter(|_| installed("gringo"))
    {
        let archive = fs::read(project_path(&format!(
            "tests/fixtures/packed/pick.lp.{ending}"
        )))
        .unwrap();
        let folder = Folder::new();
        folder.write("pick.lp", &archive);
        folder.write("cut.lp", &archive[..archive.len() - 1]);
        for (files, input) in [
            ("pick.lp", &b""[..]),
            ("", b"#include \"pick.lp\"."),
            ("", &archive),
        ] {
            let ground = folder.run(&format!("dors-ground {files}"), input).expect(0);
            assert_eq!(
                answers(&folder.run("dors-solve 0", ground).expect(30)),
                ["pick(1)", "pick(2)", "pick(3)"]
            );
        }
        folder
            .run("dors-ground cut.lp", "")
            .fails_with("archive is damaged or cut short");
        folder
            .run("dors-ground", "#include \"cut.lp\".")
            .fails_with("archive is damaged or cut short");
    }
}

#[test]
fn a_compressed_ground_program_is_checked_to_its_last_byte() {
    for packer in ["gzip", "xz", "bzip2", "zstd"]
        .into_iter()
        .filter(|packer| installed(packer))
    {
        let folder = Folder::new();
        folder.write(
            "plain",
            format!(
                "asp 1 0 0\n{}4 1 a 1 1\n0\n",
                "1 1 1 1 0 0\n".repeat(50_000)
            ),
        );
        folder
            .run(&format!("sh -c '{packer} < plain > packed'"), "")
            .expect(0);
        let archive = fs::read(folder.path().join("packed")).unwrap();
        assert_eq!(
            answers(&folder.run("dors-solve 0 packed", "").expect(30)),
            ["", "a"]
        );
        assert_eq!(
            answers(&folder.run("dors-solve 0", &archive).expect(30)),
            ["", "a"]
        );
        folder
            .run("dors-solve", &archive[..archive.len() - 1])
            .fails_with(&format!("the {packer} archive is damaged"));
    }
}

#[test]
fn aspif_2_shows_a_term_once_under_any_of_its_conditions() {
    let solve = |outputs: &str| {
        Folder::new().run(
            "dors-solve 0 --check",
            format!("asp 2 0 0\n1 1 2 1 2 0 0\n{outputs}\n0\n"),
        )
    };
    let outputs =
        "4 1 7 3 té\n4 2 7 1 1\n4 2 7 1 2\n4 1 0 6 always\n4 2 0 0\n4 1 1 5 never\n4 0 2 1 b";
    assert_eq!(
        answers(&solve(outputs).expect(30)),
        ["always", "always b té", "always b té", "always té"]
    );
    solve("4 2 0 1 1").fails_with("stdin:3: term 0 is not declared");
    solve("4 1 0 1 s\n4 1 0 1 t").fails_with("stdin:4: term 0 has another text");
    solve("4 0 1 9 short").fails_with("stdin:3: the line ends where a text of 9 bytes");
    solve("4 3 1 1 a").fails_with("stdin:3: expected an output type");
}

#[test]
fn output_names_a_format_as_in_gringo_or_else_a_file() {
    if !installed("gringo") {
        return;
    }
    let folder = Folder::new();
    let ground = |flags: &str| folder.run(&format!("dors-ground {flags}"), "{ a }.");
    for (word, format) in [
        ("intermediate", "aspif"),
        ("smodels", "smodels"),
        ("text", "text"),
    ] {
        let expected = ground(&format!("--format {format}")).expect(0);
        assert_eq!(ground(&format!("--output={word}")).expect(0), expected);
        assert!(!folder.path().join(word).exists());
        assert_eq!(
            ground(&format!("--output {word} --output ./{word}")).expect(0),
            ""
        );
        assert_eq!(folder.read(word), expected);
    }
    assert!(ground("-o text").stderr.contains("`-o text` writes a file"));
    assert!(folder.read("text").starts_with("asp 1 0 0"));
    ground("--output=reify").fails_with("./reify");
    ground("--output=text --format smodels").fails_with("conflicts");
    ground("--output=one -o other").fails_with("conflicts");
}

#[test]
fn edges_reach_the_ground_program() {
    if has_oracle() {
        let source = "n(1..3). { e(X,Y) } :- n(X), n(Y), X != Y. #show e/2.
            #edge (X,Y) : e(X,Y). #edge (f(X),X; X,f(X)) : n(X), 2 { e(X,Y) }, not e(_,X).";
        let named = Named::ground("gringo", source);
        named.check_transparent("gringo");
        named.check_total();
        // Of the 25 acyclic graphs on three nodes, 9 have a source with two edges.
        assert_eq!(named.answers().len(), 16);
    }
}

#[test]
fn aspif_may_stand_beside_source_text() {
    let Some(package) = clingo() else { return };
    let folder = Folder::new();
    let aspif = "asp 1 0 0\n1 1 1 1 0 0\n4 1 a 1 1\n0\n";
    folder.write("a.aspif", aspif);
    folder.write("rest.lp", "1 { b; c } 1 :- a.");
    for files in [["a.aspif", "rest.lp"], ["rest.lp", "-"]] {
        let mut command = dors("dors");
        command
            .args(files)
            .args(["0", "--grounder", &package])
            .current_dir(folder.path());
        assert_eq!(
            answers(&run(&mut command, aspif).expect(30)),
            ["", "a b", "a c"]
        );
    }
    mock(&folder, "gringo", "gringo version 5.4.1", "exit 1");
    folder
        .run("dors-ground --grounder ./gringo a.aspif rest.lp", "")
        .fails_with("clingo 5.6 or later");
}

#[test]
fn a_users_atoms_are_no_directives_or_notes_in_the_smodels_format() {
    let cases = [
        ("{ _edge(1,2); _edge(2,1) }.", 4),
        ("{ edge(1,2); edge(2,1) }. #show.", 4),
        ("_edge(1,1). { a }.", 2),
        (
            "{ a; _heuristic(a,true,1); heuristic(a,sign,1); _atom(1) }. #show a/0. #show _heuristic/3. #show _atom/1.",
            16,
        ),
        (
            r#"{ _dors("format 99"); dors("format 98") }. _dors("format 97"). #show _dors/1."#,
            4,
        ),
        ("{ a; edge(1,1) }. #edge (1,1) : a. #show a/0.", 2),
    ];
    for (source, count) in cases.into_iter().filter(|_| installed("gringo")) {
        let folder = Folder::new();
        let [aspif, smodels] = ["aspif", "smodels"].map(|format| {
            let ground = folder.run(&format!("dors-ground --format {format}"), source);
            answers(&folder.run("dors-solve 0", ground.expect(0)).expect(30))
        });
        assert_eq!((&smodels, smodels.len()), (&aspif, count), "{source}");
    }
}
