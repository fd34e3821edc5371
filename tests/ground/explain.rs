//! `dors --explain`, with clingo as the judge of each explanation.

use serde_json::{Value, json};

use crate::common::{Folder, command_line, dors, installed, project_path, run};
use crate::random_programs::{SMALL_INSTANCE, gringo_program, seeds, strict_program};

fn report(flags: &str, program: &str) -> Value {
    let solved = Folder::new().run(&format!("dors --explain --outf=2 {flags}"), program);
    assert!(
        !solved.stderr.contains("dors_why"),
        "{program}\n{solved:#?}"
    );
    serde_json::from_str(&solved.stdout).unwrap_or_else(|_| panic!("{program}\n{solved:#?}"))
}

/// What follows the summary.
fn text(flags: &str, program: &str, status: i32) -> String {
    let solved = Folder::new().run(&format!("dors --explain -q -V0 {flags}"), program);
    let output = solved.expect(status);
    output.split_once("\n\n").unwrap().1.to_owned()
}

fn has_answer(program: &str) -> bool {
    let solved = run(&mut command_line("clingo -q"), program);
    assert!(
        matches!(solved.status, Some(10 | 20 | 30)),
        "{program}\n{solved:#?}"
    );
    solved.status != Some(20)
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap_or_else(|| panic!("no list: {list}"))
}

#[test]
fn the_instances_alone_conflict_and_none_can_be_spared() {
    if !installed("gringo") || !installed("clingo") {
        return;
    }
    let mut larger_ones = 0;
    for seed in seeds(30) {
        let (rules, rest): (Vec<_>, Vec<_>) = strict_program(seed).into_iter().unzip();
        let (program, rest) = (rules.join("\n"), rest.join("\n"));
        let report = report("", &program);
        if report["Result"] == "SATISFIABLE" {
            continue;
        }
        let conflict = &report["Explanation"]["Conflict"];
        assert_eq!(conflict["Minimal"], true, "{program}\n{report}");
        assert_eq!(conflict["Elsewhere"], !has_answer(&rest), "{program}");
        assert!(!items(&conflict["Rules"]).is_empty(), "{program}");
        if conflict["Elsewhere"] == true {
            continue;
        }
        let mut instances = Vec::new();
        for blamed in items(&conflict["Rules"]) {
            let rule = &rules[blamed["Line"].as_u64().unwrap() as usize - 1];
            assert_eq!(blamed["Text"], **rule);
            for values in items(&blamed["Instances"]) {
                let values = values.as_object().unwrap().iter();
                let tests = values.map(|(name, it)| format!("; {name} = {}", it.as_str().unwrap()));
                instances.push(format!(
                    "{}{}.",
                    rule.trim_end_matches('.'),
                    String::from_iter(tests)
                ));
            }
        }
        assert!(
            !has_answer(&format!("{rest}\n{}", instances.concat())),
            "{program}\n{conflict:#}"
        );
        for spared in 0..instances.len() {
            let others = [&instances[..spared], &instances[spared + 1..]].concat();
            assert!(
                has_answer(&format!("{rest}\n{}", others.concat())),
                "{program}\n{conflict:#}"
            );
        }
        larger_ones += usize::from(instances.len() > 1);
    }
    assert!(larger_ones >= 10, "{larger_ones}");
}

#[test]
fn the_payments_add_up_to_the_costs() {
    let costs = ":~ a(X), b(Y). [X-Y@X,Y] :~ not a(X), d(X). [2@1] #maximize { X@2,X : b(X); 1,no : g; no : a(1) }.";
    for seed in seeds(25).filter(|_| installed("gringo")) {
        let program = format!(
            "{SMALL_INSTANCE} {}\n{costs}",
            gringo_program(seed).join("\n")
        );
        let report = report("", &program);
        if report["Result"] == "UNSATISFIABLE" || report["Models"]["Costs"].is_null() {
            continue;
        }
        let levels =
            items(&report["Explanation"]["Costs"]).chunk_by(|a, b| a["Priority"] == b["Priority"]);
        let weights = |payments: &[Value]| -> i64 {
            let instances = payments.iter().flat_map(|it| items(&it["Instances"]));
            instances.map(|it| it["Weight"].as_i64().unwrap()).sum()
        };
        let costs = items(&report["Models"]["Costs"])
            .iter()
            .map(|it| it.as_i64().unwrap());
        let paid = Vec::from_iter(levels.map(weights).filter(|&sum| sum != 0));
        assert_eq!(
            paid,
            Vec::from_iter(costs.filter(|&sum| sum != 0)),
            "{program}"
        );
    }
}

#[test]
fn a_ward_with_seven_nurses_away_cannot_be_staffed() {
    if !installed("gringo") {
        return;
    }
    let mut command = dors("dors");
    command.args(["--explain", "encoding.lp", "may.lp", "-"]);
    let solved = run(
        command.current_dir(project_path("examples/ward")),
        "away(1..7,10).",
    );
    let output = solved.expect(20);
    insta::assert_snapshot!(output.split("\n\n").last().unwrap(), @r"
    There is no answer, because these cannot all hold:
      one_shift (encoding.lp:7) for D=10, each N of 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18
        { work(N,D,S) : cover(S,_) } 1 :- nurse(N), day(D), not away(N,D).
      staffed (encoding.lp:11) for D=10, S=early, K=5
                               for D=10, S=late, K=4
                               for D=10, S=night, K=3
        :- day(D), cover(S,K), not K { work(N,D,S) : nurse(N) } K.
    Facts that they use: cover(early,5) cover(late,4) cover(night,3) days(28) nurses(18)
    Facts that took away a choice: away(1,10) away(2,10) away(3,10) away(4,10) away(5,10) away(6,10) away(7,10)
    ");
}

#[test]
fn facts_are_traced_through_rules_and_a_false_constraint_is_named() {
    if !installed("gringo") {
        return;
    }
    let program =
        "person(ann;bob). day(1..3). leave(ann,1,2). leave(bob,3,3). fixed(bob,2). busy(bob,3).
        away(P,D) :- leave(P,A,B), D = A..B.
        free(P,D) :- person(P), day(D), not away(P,D).
        { work(P,D) } :- free(P,D).
        busy(P,D) :- fixed(P,D).
        %@rule staffed
        :- day(D), not work(_,D).
        %@rule one_job
        :- work(P,D), busy(P,D).";
    insta::assert_snapshot!(text("", program, 20), @r"
    There is no answer, because these cannot all hold:
      staffed (stdin:7) for D=2
        :- day(D), not work(_,D).
      one_job (stdin:9) for P=bob, D=2
        :- work(P,D), busy(P,D).
    Facts that they use: busy(bob,2) day(2) fixed(bob,2) leave(ann,1,2)
    Facts that took away a choice: away(ann,2)
    ");
    insta::assert_snapshot!(text("", "size(3). limit(2).\n%@rule fits\n:- size(S), limit(L), S > L.", 20), @r"
    There is no answer, because these cannot all hold:
      fits (stdin:3) for S=3, L=2
        :- size(S), limit(L), S > L.
    Facts that they use: limit(2) size(3)
    ");
}

#[test]
fn a_missing_fact_is_traced_and_an_external_is_no_fact() {
    for (program, blocking) in [
        (
            "h(0). h(T+1) :- h(T), T < 5, not x(T). x(3;7). :- not h(5).",
            json!(["x(3)"]),
        ),
        ("#external e. :- not e.", json!([])),
    ] {
        if installed("gringo") {
            let conflict = &report("", program)["Explanation"]["Conflict"];
            assert_eq!(conflict["BlockingFacts"], blocking, "{program}");
        }
    }
}

#[test]
fn a_conflict_without_a_constraint_names_the_rules_that_are_left() {
    for (program, lines) in [
        (
            "{ x }.\na :- not b.\nb :- not a.\np :- not q.\nq :- r.\nr :- p.\n:- x.",
            json!([4, 5, 6]),
        ),
        ("a | b.\np :- a.\np :- b.\n-p.\nq.", json!([2, 3])),
        ("r.\np :- r.\n-p :- r.", json!([2, 3])),
        (
            "a | b.\n#edge (1,2).\n#edge (2,1) : a.\n#edge (2,1) : b.",
            json!([2, 3, 4]),
        ),
    ] {
        if installed("gringo") {
            let conflict = &report("", program)["Explanation"]["Conflict"];
            let named = Value::from_iter(
                items(&conflict["Rules"])
                    .iter()
                    .map(|it| it["Line"].clone()),
            );
            assert_eq!(
                (&conflict["Elsewhere"], named),
                (&json!(true), lines),
                "{program}"
            );
        }
    }
}

#[test]
fn the_old_languages_are_explained_in_their_own_words() {
    for (dialect, choice, constraint) in [
        (
            "lparse",
            "2 { p(X,Y) : d(Y) } :- d(X).",
            ":- p(X,1;X,2), big(X).",
        ),
        (
            "gringo3",
            "2 [ p(X,Y) : d(Y) ] :- d(X).",
            ":- p(X,1;2), big(X).",
        ),
    ] {
        let program = format!("d(1..2). big(2).\n{choice}\n%@rule both\n{constraint}");
        let grounders = ["gringo", dialect].into_iter();
        for grounder in grounders.filter(|it| installed("gringo") && installed(it)) {
            let report = report(
                &format!("--dialect {dialect} --grounder {grounder}"),
                &program,
            );
            let rules = items(&report["Explanation"]["Conflict"]["Rules"]).iter();
            let found =
                Value::from_iter(rules.map(|it| json!([it["Line"], it["Text"], it["Instances"]])));
            let instances = json!([{"X": "2"}]);
            assert_eq!(
                found,
                json!([[2, choice, instances], [4, constraint, instances]])
            );
        }
    }
}

#[test]
fn costs_go_by_rule_and_instance_and_a_tuple_is_paid_once() {
    if !installed("gringo") {
        return;
    }
    let program = "p(1..3). 1 { q(X) : p(X) } 1.
        %@rule size
        :~ q(X). [X+1@2]
        %@rule rest
        #minimize { X,X : p(X), not q(X); 3,3 : q(1) }.";
    insta::assert_snapshot!(text("", program, 30), @r"
    The best answer pays:
      size (stdin:3) costs 2 at priority 2
        :~ q(X). [X+1@2]
          2 for X=1
      rest (stdin:5) costs 5 at priority 0
        #minimize { X,X : p(X), not q(X); 3,3 : q(1) }.
          3 for X=3
          2 for X=2
    ");
    assert_eq!(
        text("--opt-mode=enum 0", program, 30),
        text("", program, 30)
    );
    let output = Folder::new()
        .run("dors --explain -V0 --quiet=1", program)
        .expect(30);
    assert!(output.starts_with("p(1) p(2) p(3) q(1)\n"), "{output}");
}

#[test]
fn what_cannot_be_explained_says_why() {
    if !installed("gringo") {
        return;
    }
    let explain =
        |flags: &str, program: &str| Folder::new().run(&format!("dors --explain {flags}"), program);
    explain("", "#include <incmode>.").fails_with("a program with steps");
    explain("", "asp 1 0 0\n0\n").fails_with("needs source text");
    explain("--text", "a.").fails_with("needs both");
    explain("", ":~ not p(X). [1]").fails_with("-:1:1-17: error: unsafe");
    let bounded = explain("--opt-mode=opt,0", "a. :~ a. [1]");
    assert!(
        bounded.stderr.contains("the flags may rule out"),
        "{bounded:?}"
    );
    assert!(bounded.expect(20).ends_with("s\n"));
    assert!(explain("", "a.").stderr.contains("it has no costs"));
}
