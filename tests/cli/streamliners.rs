//! Streamliners in policies: learning them, and what each command does with them.

use serde_json::{Value, json};

use crate::common::{Folder, answers, installed};
use crate::samples::parse;

const ENCODING: &str = "1 { pick(1..4) } 2.\n#show pick/1.\n";

/// A policy that changes nothing but for these streamliners.
fn write_policy(folder: &Folder, name: &str, streamliners: Value) {
    folder.run("dors-ground enc.lp -o one.aspif", "").expect(0);
    let mut file = parse(&folder.run("dors-learn -o - one.aspif", "").expect(0));
    (file["format"], file["policy"]["streamliners"]) = (3.into(), streamliners);
    folder.write(name, file.to_string());
}

fn folder() -> Option<Folder> {
    let folder = installed("gringo").then(Folder::new)?;
    folder.write("enc.lp", ENCODING);
    let streamliners = json!([
        {"name": "only-three", "text": "other(X) :- pick(X), X != 3.\n:- other(_).", "gain": 2.5},
        {"name": "wrong", "text": ":- pick(3).", "gain": 1.1},
    ]);
    write_policy(&folder, "p.json", streamliners);
    Some(folder)
}

#[test]
fn they_lead_to_the_first_answer_where_they_are_grounded_and_change_no_other() {
    let Some(folder) = folder() else { return };
    let piped = folder
        .run("dors-ground enc.lp --policy p.json", "")
        .expect(0);
    for line in ["dors enc.lp --policy p.json", "dors-solve --policy p.json"] {
        let run = folder.run(line, &piped);
        assert_eq!(run.stderr, "");
        assert_eq!(answers(&run.expect(10)), ["pick(3)"]);
        assert_eq!(
            answers(&folder.run(&format!("{line} 0"), &piped).expect(30)).len(),
            10
        );
    }
    let run = folder.run("dors-solve one.aspif --policy p.json", "");
    assert!(
        run.stderr
            .contains("lacks 2 of the policy's 2 streamliners"),
        "{run:#?}"
    );
    run.expect(10);
    let report = folder.run(
        "dors-policy eval p.json --no-clasp --option restrict=1 --encoding enc.lp /dev/null",
        "",
    );
    assert_eq!(report.stderr, "");
    assert!(report.expect(0).contains("Options: restrict=1."));
}

#[test]
fn they_are_shown_checked_merged_and_exported() {
    let Some(folder) = folder() else { return };
    let shown = folder.run("dors-policy show p.json", "").expect(0);
    assert!(
        shown.contains(
            "  % only-three gains 2.50\n  other(X) :- pick(X), X != 3.\n  :- other(_).\n"
        ),
        "{shown}"
    );

    folder.write("none.lp", "");
    folder.write("fewer.lp", "1 { pick(1..2) } 2.");
    folder
        .run("dors-policy check p.json --encoding enc.lp none.lp", "")
        .expect(0);
    let lost = folder
        .run("dors-policy check p.json --encoding fewer.lp none.lp", "")
        .expect(1);
    assert!(
        lost.starts_with("50.0%") && lost.contains("streamliner wrong"),
        "{lost}"
    );

    let others = json!([{"name": "low", "text": ":- pick(4).", "gain": 1.5}, {"name": "same", "text": ":- pick(3)."}]);
    write_policy(&folder, "q.json", others);
    let merged = parse(&folder.run("dors-policy merge p.json q.json", "").expect(0));
    let names = merged["policy"]["streamliners"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| &it["name"]);
    assert!(
        names.eq(["only-three", "low", "wrong"]) && merged["format"] == 3,
        "{merged:#}"
    );

    let exported = folder.run("dors-policy apply q.json --source -o hard.lp", "");
    assert!(
        exported
            .stderr
            .contains("clingo takes them as hard constraints")
    );
    let left = answers(&folder.run("dors enc.lp hard.lp 0", "").expect(30));
    assert_eq!(left, ["pick(1)", "pick(1) pick(2)", "pick(2)"]);

    write_policy(&folder, "bad.json", json!([{"name": "a\nb", "text": ""}]));
    folder
        .run("dors enc.lp --policy bad.json", "")
        .fails_with("must be one line");
    write_policy(
        &folder,
        "bad.json",
        json!([{"name": "cut", "text": ":- pick("}]),
    );
    folder
        .run("dors enc.lp --policy bad.json", "")
        .fails_with("cut:");
}

/// Eight pigeons have seven holes, unless a door is opened that only a long proof tells to open.
const ESCAPE: &str = "
{ open(D) : door(D) } 1.
free :- open(D), exit(D).
{ seat(P,1..7) } 1 :- P = 1..8.
:- P = 1..8, not seat(P,_), not free.
:- seat(P,H), seat(Q,H), P < Q.
:- seat(_,_), free.
:- seat(P,H), seat(P+1,H+1), seat(P+2,H+2), seat(P+3,H+3).
";

#[test]
fn the_users_own_are_raced_and_only_the_one_that_gains_is_kept() {
    if !installed("gringo") {
        return;
    }
    let folder = Folder::new();
    folder.write("enc.lp", ESCAPE);
    folder.write(
        "ideas.lp",
        "%@rule leave\n:- not free.\n%@rule stay\n:- open(_).\n",
    );
    for exit in 1..=5 {
        folder.write(
            &format!("i/{exit}.lp"),
            format!("door(1..6). exit({exit})."),
        );
    }
    let line = "dors-learn -o p.json --budget 4 --launcher env --option walk-turn=0 --try ideas.lp --encoding enc.lp i";
    let run = folder.run(line, "");
    assert!(run.stderr.contains("the control, another seed"), "{run:#?}");
    let file = parse(&folder.read("p.json"));
    let names = Vec::from_iter(
        file["policy"]["streamliners"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["name"].as_str().unwrap()),
    );
    assert!(
        names.contains(&"leave") && !names.contains(&"stay"),
        "{run:#?}"
    );
    assert_eq!(
        (
            &file["format"],
            &file["policy"]["options"][0]["values"]["walk-turn"]
        ),
        (&json!(3), &json!(0.0))
    );

    folder.write("ideas.lp", "open(1).");
    folder.run(line, "").fails_with("ideas.lp:1:1");
    folder
        .run(&format!("{line} --method paper"), "")
        .fails_with("--try needs");
    folder
        .run(&format!("{line} --option walk=0"), "")
        .fails_with("there is no option");
}

#[test]
fn those_on_facts_narrow_the_choices_and_the_whole_program_has_the_last_word() {
    let Some(folder) = installed("gringo").then(Folder::new) else {
        return;
    };
    let encoding = "item(1..9). odd(1;3;5;7;9). 2 { pick(X) : item(X) } 2. #show pick/1.\n";
    folder.write("enc.lp", encoding);
    folder.write("costs.lp", "#minimize { X : pick(X) }.");
    let atoms = |printed: &str| -> u32 {
        let row = printed.lines().find_map(|line| line.strip_prefix("Atoms"));
        row.unwrap().trim_matches([' ', ':']).parse().unwrap()
    };
    let filters = [
        ":- pick(X), not odd(X).",
        ":- pick(X), odd(X + 1).",
        ":- pick(X), X \\ 2 = 0.",
    ];
    for filter in filters {
        folder.write("try.lp", filter);
        let first = folder
            .run("dors enc.lp --try try.lp --stats --check", "")
            .expect(10);
        let all = folder
            .run("dors enc.lp --try try.lp --stats 0", "")
            .expect(30);
        assert!(
            atoms(&first) < atoms(&all) && answers(&all).len() == 36,
            "{first}"
        );
        // The best of the narrowed program comes before the optimum, in one call.
        let best = folder
            .run("dors enc.lp costs.lp --try try.lp --check", "")
            .expect(30);
        let costs = Vec::from_iter(
            best.lines()
                .filter_map(|line| line.strip_prefix("Optimization: ")),
        );
        assert!(
            costs.ends_with(&["4", "3"]) && best.matches("Solving...").count() == 1,
            "{best}"
        );
        assert!(
            best.contains(&format!("Models       : {}\n", costs.len())),
            "{best}"
        );
    }
    // Nothing is left, or the narrowed program has the optimum, or lacks a level of costs.
    folder.write("levels.lp", ":~ pick(2). [1@1]");
    for (filter, files, optimum) in [
        (":- pick(_).", "costs.lp", "3"),
        (":- pick(X), X > 2.", "costs.lp", "3"),
        (filters[0], "costs.lp levels.lp", "0 4"),
    ] {
        folder.write("try.lp", filter);
        let printed = folder
            .run(&format!("dors enc.lp {files} --try try.lp --check"), "")
            .expect(30);
        assert_eq!(
            printed
                .matches(&format!("Optimization: {optimum}\n"))
                .count(),
            1,
            "{printed}"
        );
        assert!(
            printed.contains(&format!("Optimization : {optimum}\n")),
            "{printed}"
        );
    }
    // An atom that another rule derives would no longer count towards the bounds of its choice.
    folder.write("try.lp", filters[0]);
    folder.write("forced.lp", "pick(2). pick(4). :- not pick(1).");
    folder
        .run("dors enc.lp forced.lp --try try.lp", "")
        .expect(20);
}
