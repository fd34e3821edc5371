//! dors in the place of clingo, and dors-solve in that of clasp.

use crate::common::{Folder, Run, answers, dors, installed};
use crate::samples::{parse, three_choices};

const FILES: [(&str, &str); 15] = [
    (
        "hitting.lp",
        "{g(1..4); h}. :- not g(1), not g(2). :- not g(2), not g(3). #show g/1.",
    ),
    (
        "advised.lp",
        "#heuristic g(1..3). [1,false] #heuristic g(4). [1,true]",
    ),
    (
        "choice.lp",
        "#const n=2. {p(1..n)}. q(X) :- p(X). _aux. -r. s(\"x\").",
    ),
    ("show.lp", "#show p/1. #show t(X) : q(X), X > 1."),
    ("project.lp", "{z}. #project z/0. #show z/0."),
    ("one.lp", "a. b :- a, not c."),
    (
        "inputs.lp",
        "#external e. #external f. [true] g :- f, not e.",
    ),
    ("none.lp", "a :- not a."),
    (
        "costs.lp",
        "1 {a; b; c}. :~ a. [1@2] :~ b. [2] :~ c. [3] #maximize {1,x : h}. h :- b. #show a/0. #show b/0. #show c/0.",
    ),
    (
        "ties.lp",
        "1 {a; b; c} 2. #minimize {1,a : a; 1,b : b; 2,c : c}.",
    ),
    (
        "loops.lp",
        "a | b | c. a :- b. b :- a. #edge (1,2) : a. #edge (2,1) : c.",
    ),
    (
        "main.lp",
        "#include \"choice.lp\". :- p(1). #program other. never.",
    ),
    (
        "pigeons.lp",
        "1 {in(P,1..14)} 1 :- P = 1..15. :- in(P,H), in(Q,H), P < Q.",
    ),
    ("unsafe.lp", "p(X) :- not q(X)."),
    ("broken.lp", "p(1 :- q."),
];

/// Each runs with `{i}.` on standard input.
const LINES: &str = r"
    one.lp
    none.lp
    inputs.lp 0
    choice.lp 0
    0 choice.lp show.lp
    choice.lp -n 2 -q
    choice.lp --models=0 -c n=3
    choice.lp -n0 --const n=1+2 -cm=f(1)
    0
    choice.lp - 0
    main.lp 0 -W none
    loops.lp 0 --warn=no-atom-undefined
    choice.lp 0 -t 2
    choice.lp 0 --parallel-mode=2,split
    choice.lp 0 --mode=clingo --seed=7 --time-limit=0
    ground.aspif 0 --mode=clasp
    choice.lp --mode=gringo
    choice.lp --text
    costs.lp --mode=gringo --output=smodels
    choice.lp -o reify
    choice.lp 0 --outf=0 -V0
    one.lp --outf=1
    none.lp --outf=1
    costs.lp --outf=1
    choice.lp 0 --outf=3
    choice.lp 0 --out-atomf=%s. --out-hide-aux
    one.lp -V0 --out-ifs=\\n --out-atomf=in(%s)
    costs.lp --quiet=1
    costs.lp -q1,2 --opt-strategy=usc,k,4
    costs.lp -q1 --opt-strategy=bb,inc --opt-heuristic=sign
    costs.lp -q --opt-strategy=5
    ties.lp --opt-mode=optN -q1
    ties.lp --opt-mode=optN -q1 --project 0
    ties.lp --opt-mode=enum 0
    ties.lp --opt-mode=enum,2 0
    ties.lp --opt-mode=opt,0
    ties.lp --opt-mode=ignore 0
    choice.lp show.lp project.lp --project=show 0
    choice.lp project.lp --project -q 0
    choice.lp -e brave -q1
    choice.lp --enum-mode=cautious -q1
    choice.lp 0 --enum-mode=record
    choice.lp 0 --config=jumpy --heu=Vsids,92 --sat-p=2 --restart-on-model --sign-def=rnd --rand-freq=0.1
    choice.lp 0 --configuration trendy --no-init-moms -r L,64 --fast-exit
    hitting.lp 0 --heuristic=Domain --enum-mode=domRec --dom-mod=5,16
    hitting.lp 0 --heu=domain,92 -e domrec --dom-mod=true,show
    hitting.lp 0 --heuristic=domain -e domRec --dom-mod=false,all
    hitting.lp advised.lp 0 --heuristic=domain -e domRec
    hitting.lp 0 --heuristic=domain -e domRec --dom-mod=no
    hitting.lp 0 -e domRec --dom-mod=5,16
    hitting.lp advised.lp 0 -e domRec
    choice.lp --sign-def=pos
    choice.lp --sign-def=neg --rand-freq=no
    pigeons.lp --solve-limit=10
    pigeons.lp --time-limit=1
    unsafe.lp
    broken.lp
    missing.lp
    one.lp --nonsense=1
    one.lp --opt=1
    one.lp -n many";

fn folder() -> Folder {
    let folder = Folder::new();
    for (name, text) in FILES {
        folder.write(name, format!("{text}\n"));
    }
    folder.write("ground.aspif", three_choices("1 0 0 0 2 1 2"));
    folder
}

/// The status and the output, less its order and what depends on the path of the search.
fn gist(run: &Run) -> (Option<i32>, Vec<String>) {
    let varies = regex::Regex::new(r"version|Time|Answer:|Solving|Progression|Threads").unwrap();
    let improves = run.stdout.contains("Optimization ") || run.stdout.contains("Consequences");
    let lines = run.stdout.lines();
    let lines =
        lines.filter(|line| !(varies.is_match(line) || improves && line.contains("Models")));
    let sorted = |line: &str| {
        let mut words: Vec<_> = line.split_whitespace().collect();
        if !line.contains("Optimization") {
            words.sort_unstable();
        }
        words.join(" ")
    };
    let mut lines: Vec<_> = lines.map(sorted).collect();
    lines.sort();
    (run.status, lines)
}

#[test]
fn command_lines_give_clingos_answers_optima_and_statuses() {
    if !installed("clingo") {
        return;
    }
    let folder = folder();
    for line in LINES.trim().lines() {
        let [ours, theirs] =
            ["dors", "clingo"].map(|command| folder.run(&format!("{command} {line}"), "{i}."));
        assert_eq!(gist(&ours), gist(&theirs), "{line}\n{ours:#?}\n{theirs:#?}");
    }
    let [ours, theirs] = ["dors", "clingo"].map(|command| {
        let output = folder.run(&format!("{command} costs.lp --outf=2 -q1"), "");
        let output = parse(&output.expect(30));
        let witness = &output["Call"][0]["Witnesses"][0];
        [
            &output["Result"],
            &output["Input"],
            &output["Models"]["Costs"],
            &witness["Value"],
        ]
        .map(Clone::clone)
    });
    assert_eq!(ours, theirs);
    let status = |command| folder.run(&format!("{command} one.lp -c n"), "").status;
    assert_eq!(status("dors"), status("clingo"));
}

#[test]
fn tuning_gets_one_line_and_what_would_change_the_answers_is_refused() {
    let run = |flags: &str| Folder::new().run(&format!("dors-solve {flags}"), three_choices(""));
    let tuned = run("--conf=crafty --sat-prepro --no-backprop");
    assert_eq!(
        (tuned.status, tuned.stderr.as_str()),
        (
            Some(10),
            "warning: the tuning of clasp's search is ignored: --configuration=crafty --sat-prepro --backprop=no\n"
        )
    );
    run("--supp-models").fails_with("--supp-models is not supported");
    run("--dom-mod=false,shown").fails_with("scc, hcc, disj, opt and show");
    run("--rand-freq=2").fails_with("from 0 to 1");
    run("--out").fails_with("--out-atomf or --out-hide-aux");
}

#[test]
fn a_scripts_main_and_theory_atoms_get_one_line() {
    if !installed("gringo") {
        return;
    }
    let programs = [
        "#script (python)\ndef main(control):\n    control.solve()\n#end.",
        "#script (lua) function main(control) end #end.",
        "#theory t { term {}; &a/0 : term, any }. &a { 1 }.",
    ];
    for program in programs {
        let run = Folder::new().run("dors", program);
        run.fails_with(if program.contains("python") {
            "Python package"
        } else {
            "use clingo"
        });
        assert_eq!(run.stderr.lines().count(), 1, "{run:?}");
    }
}

#[test]
fn only_a_policy_or_a_trace_brings_markers() {
    if !installed("gringo") {
        return;
    }
    let folder = folder();
    folder.write("spy", "tee seen | gringo \"$@\"");
    let seen = |flags: &str| {
        let line = format!("dors --grounder 'sh spy' --exit-zero {flags}");
        folder.run(&line, "").expect(0);
        folder.read("seen")
    };
    assert_eq!(
        seen("pigeons.lp --solve-limit=1"),
        folder.read("pigeons.lp")
    );
    assert!(!seen("ties.lp").contains("dors_nu"));
    assert!(seen("ties.lp --trace trace.json").contains("dors_nu"));
    folder
        .run("dors-learn -o policy.json --traces trace.json", "")
        .expect(0);
    assert!(seen("ties.lp --policy policy.json").contains("dors_nu"));
}

#[test]
fn an_earlier_answer_and_an_old_language_are_taken() {
    if !installed("gringo") {
        return;
    }
    let folder = folder();
    folder.write("old", "p(2).");
    let output = folder.run("dors choice.lp show.lp --start-from old", "");
    assert_eq!(answers(&output.expect(10)), ["p(2) t(2)"]);
    let output = folder.run("dors 0 --dialect lparse", "1 {a, b} 1. c. hide c.");
    assert_eq!(answers(&output.expect(30)), ["a", "b"]);
}

#[test]
fn only_dors_calls_a_whole_enumeration_optimal() {
    let costs = three_choices("2 0 1 1 1");
    let output = |command| {
        Folder::new()
            .run(&format!("{command} --opt-mode=enum 0"), &costs)
            .expect(30)
    };
    assert!(output("dors --mode=clasp").contains("\nOPTIMUM FOUND\n"));
    assert!(output("dors-solve").contains("\nSATISFIABLE\n"));
}

#[test]
fn aspcud_installs_the_same_packages_as_with_clasp() {
    if !installed("aspcud") || !installed("clasp") {
        return;
    }
    let packages = [
        "package: editor\nversion: 1\ndepends: large | small",
        "package: large\nversion: 1\ndepends: data",
        "package: small\nversion: 1\nconflicts: shell = 1",
        "package: data\nversion: 1",
        "package: shell\nversion: 1\ninstalled: true",
        "request: test\ninstall: editor\n",
    ];
    let solution = |flags: &str| {
        let output = Folder::new().run(&format!("aspcud {flags}"), packages.join("\n\n"));
        let output = output.expect(0);
        let names = output
            .lines()
            .filter_map(|line| line.strip_prefix("package: "));
        std::collections::BTreeSet::from_iter(names.map(str::to_owned))
    };
    let ours = solution(&format!(
        "-S '{}'",
        dors("dors-solve").get_program().display()
    ));
    assert_eq!(ours, solution(""));
    assert!(ours.iter().eq(["data", "editor", "large", "shell"]));
}

#[test]
fn random_signs_give_another_sample_for_each_seed() {
    let sample = |seed| {
        let line = format!("dors-solve --sign-def=rnd --rand-freq=1 --seed={seed}");
        answers(&Folder::new().run(&line, three_choices("")).expect(10))
    };
    assert!(std::collections::BTreeSet::from_iter((1..=12).map(sample)).len() >= 4);
}

#[test]
fn called_as_clingo_it_tells_the_version_and_the_script_languages_of_its_grounder() {
    if !installed("clingo") {
        return;
    }
    let folder = Folder::new();
    std::os::unix::fs::symlink(dors("dors").get_program(), folder.path().join("clingo")).unwrap();
    let link = folder.path().join("clingo");
    let ours = folder
        .run(&format!("'{}' --version", link.display()), "")
        .expect(0);
    let theirs = folder.run("clingo --version", "").expect(0);
    assert!(ours.lines().take(5).eq(theirs.lines().take(5)), "{ours}");
    let alone = folder
        .run("dors --version --grounder missing", "")
        .expect(0);
    assert!(
        alone.starts_with("dors ") && !alone.contains("clingo"),
        "{alone}"
    );
}

#[test]
fn a_syntax_error_has_the_very_line_that_clients_of_clingo_parse() {
    if !installed("clingo") {
        return;
    }
    let folder = Folder::new();
    let programs = ["invalid", "a.\nb :- a\n", "p(X) :- ;q(X).", "p :- {{}}."];
    for (program, file) in programs.into_iter().zip(["p.lp", "-"].into_iter().cycle()) {
        folder.write("p.lp", program);
        let [ours, theirs] =
            ["dors", "clingo"].map(|it| folder.run(&format!("{it} {file}"), program).stderr);
        let ours = ours.lines().next().unwrap();
        assert!(
            ours.contains("unexpected") && theirs.starts_with(ours),
            "{ours}\n{theirs}"
        );
    }
}
