//! Includes are read in gringo's order, each once, into the program part that gringo gives them.

use crate::common::Folder;
use crate::named::{has_oracle, solve};

fn check(files: &[(&str, &str)], named: &str) {
    let folder = Folder::new();
    for (name, text) in files {
        folder.write(name, text);
    }
    let answers = |command: &str| solve(&folder.run(&format!("{command} {named}"), "").expect(0));
    assert_eq!(
        answers("dors-ground --grounder gringo"),
        answers("gringo"),
        "{files:?} {named}"
    );
}

#[test]
fn the_first_reading_decides_the_part() {
    if !has_oracle() {
        return;
    }
    let shared = [
        ("common.lp", "common."),
        ("near.lp", r#"#include "common.lp". near."#),
        ("far.lp", r#"#include "sub/middle.lp". far."#),
        (
            "sub/middle.lp",
            r#"#include "../near.lp". #include "../main.lp"."#,
        ),
        (
            "later.lp",
            r#"#program later. #include "common.lp". after."#,
        ),
    ];
    for main in [
        r#"#include "near.lp". #program later. #include "common.lp". a."#,
        r#"#include "far.lp". #program later. #include "near.lp". a."#,
        r#"#program later. #include "far.lp". a. #include "common.lp"."#,
        r#"#include "later.lp". #include "near.lp"."#,
    ] {
        check(&[&shared[..], &[("main.lp", main)]].concat(), "main.lp");
    }
    for named in ["near.lp later.lp", "later.lp near.lp", "later.lp common.lp"] {
        check(&shared, named);
    }
}

#[test]
fn includes_nest_to_any_depth() {
    if has_oracle() {
        let (folder, depth) = (Folder::new(), 3000);
        for level in 0..depth {
            folder.write(
                &format!("{level}.lp"),
                format!("#include \"{}.lp\".", level + 1),
            );
        }
        folder.write(&format!("{depth}.lp"), "deep.");
        for dialect in ["gringo", "gringo3"] {
            let ground = folder.run(&format!("dors-ground --dialect {dialect} 0.lp"), "");
            assert_eq!(solve(&ground.expect(0))[0].0, ["deep"]);
        }
    }
}
