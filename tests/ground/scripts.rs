//! Script functions have state and cost, so they are called as they are without dors.

use crate::common::{Folder, clingo, command_line, dors, installed, run};
use crate::named::{Named, has_oracle, solve};

/// Its function gives another value at each call, and logs it.
const PRELUDE: &str = "#script (python)
import sys, clingo
calls = 0
def f(*arguments):
    global calls
    calls += 1
    print('call', calls, *arguments, file=sys.stderr, end='\\n\\n')
    return clingo.Number(calls % 2 + 1)
#end.
d(1..2). { a(1..2) }. { e(1..2,1..2) }.
";

const PLACES: [&str; 22] = [
    "h(X,N) :- d(X), N = @f(X), 1 { a(U) } 1.",
    "h(@f(X)) :- d(X), 1 { a(U) } 1.",
    "h(X) :- d(X), @f(X) { a(U) }.",
    "h(X) :- d(X), 2 #sum { @f(U),U : e(U,V) }.",
    "h(X) :- d(X), 1 { a(U) : U = @f(X) }, 2 { e(U,X) }.",
    "h(X) :- d(X), e(X,@f(U)) : a(U).",
    "h(X,N) :- d(X), N = #max { U : e(U,V) }, N < @f(X).",
    "1 { h(X,U) : d(U) } 1 :- d(X), a(@f(X)).",
    "1 { h(X,@f(U)) : d(U) } 1 :- d(X).",
    "{ h(X,@f(U)) : d(U) } :- d(X), 1 { a(V) }.",
    "h(U) : a(U), U = @f(X); g :- d(X).",
    ":- d(X), X = @f(X), 2 { a(U) }.",
    ":- d(X), 3 #sum { U : e(U,V), V = @f(X) }.",
    "g :- not e(@f(1),_).",
    ":~ e(X,Y). [@f(X)]",
    ":~ e(X,Y), @f(X) { a(U) }. [1]",
    "#minimize { 1,X : e(X,Y), Y = @f(X) }.",
    "#show t(@f(X)) : d(X), 1 { a(U) } 1.",
    "#edge (X,@f(X)) : d(X), 2 { a(U) }.",
    "#heuristic a(X) : d(X), 2 { e(U,X) }. [@f(X),true]",
    "#const m = n+0. #const n = @f(). 1 { h(U) : d(U) } 1 :- a(m), not e(n,_).",
    "#theory t { s { }; &t/0 : s, any }. &t { U : d(U), U = @f(X) } :- d(X), 2 { a(V) }.",
];

/// The grounders that run Python, and what each needs for that.
fn python_grounders() -> Vec<(String, &'static str)> {
    let runs_python = || run(&mut command_line("gringo"), PRELUDE).status == Some(0);
    let gringo = (installed("gringo") && runs_python()).then(|| ("gringo".to_owned(), ""));
    let package = clingo().map(|line| (line, "--mode=gringo --enable-python"));
    gringo.into_iter().chain(package).collect()
}

#[test]
fn a_call_is_made_as_often_as_by_the_grounder_alone() {
    for (grounder, options) in python_grounders().into_iter().filter(|_| has_oracle()) {
        for rule in PLACES {
            let source = format!("{PRELUDE}{rule}");
            let alone = run(&mut command_line(&format!("{grounder} {options}")), &source);
            let ours = run(dors("dors-ground").args(["--grounder", &grounder]), &source);
            let calls = |log: &str| {
                Vec::from_iter(
                    log.lines()
                        .filter(|line| line.starts_with("call "))
                        .map(str::to_owned),
                )
            };
            assert!(!calls(&alone.stderr).is_empty(), "{rule}: {alone:#?}");
            assert_eq!(
                calls(&ours.stderr),
                calls(&alone.stderr),
                "{grounder}: {rule}"
            );
            assert_eq!(
                solve(&ours.expect(0)),
                solve(&alone.expect(0)),
                "{grounder}: {rule}"
            );
        }
    }
}

#[test]
fn a_call_in_an_element_leaves_its_rule_named() {
    for (grounder, _) in python_grounders() {
        let named = Named::ground(
            &grounder,
            &format!("{PRELUDE}%@rule r\n:- 2 #count {{ U,@f(U) : a(U) }}."),
        );
        assert_eq!(
            Vec::from_iter(named.auxiliary_names()),
            ["_nu(r,(),agg(1),ge(2))"]
        );
    }
}

#[test]
fn a_script_that_fails_is_not_run_again() {
    for (grounder, _) in python_grounders() {
        let folder = Folder::new();
        let source = "#script (python)\ndef f():\n    open('log', 'a').write('x')\n    raise ValueError('no such day')\n#end.\np(@f()).";
        let mut command = dors("dors-ground");
        run(
            command
                .args(["--grounder", &grounder])
                .current_dir(folder.path()),
            source,
        )
        .fails_with("no such day");
        assert_eq!(folder.read("log"), "x");
    }
}

#[test]
fn what_a_script_prints_goes_to_standard_error() {
    let python = "#script (python)\nimport sys, clingo\nprint('first')\ndef f():\n    sys.stdout.write('second')\n    return clingo.Number(1)\n#end.\np(@f()).";
    let lua = "#script (lua)\nprint('first', nil)\nfunction f() io.write('sec'); io.stdout:write('ond'); return 1 end\n#end.\np(@f()).";
    let in_python = python_grounders()
        .into_iter()
        .map(|(grounder, _)| (grounder, python));
    let in_lua = runs_lua().then(|| ("gringo".to_owned(), lua));
    for (grounder, source) in in_python.chain(in_lua) {
        let run = run(dors("dors-ground").args(["--grounder", &grounder]), source);
        assert!(
            run.stderr.contains("first") && run.stderr.contains("second"),
            "{run:#?}"
        );
        assert!(run.expect(0).contains("4 4 p(1) 0"));
    }
}

fn runs_lua() -> bool {
    installed("gringo")
        && run(&mut command_line("gringo --version"), "")
            .stdout
            .contains("with Lua")
}

#[test]
fn the_wheels_grounder_leaves_lua_to_one_that_has_it() {
    let Some(package) = clingo().filter(|_| runs_lua()) else {
        return;
    };
    let source = "#script (lua)\nfunction f() return 1 end\n#end.\np(@f()).";
    let ground = |grounder: &str| run(dors("dors-ground").env("DORS_GROUNDER", grounder), source);
    assert!(
        ground(&format!("{package} --dors-path="))
            .expect(0)
            .contains("4 4 p(1) 0")
    );
    ground(&package).fails_with("stdin:1:1");
}

#[test]
fn the_clingo_package_runs_main_and_no_file_of_its_name() {
    let Some(package) = clingo() else { return };
    let folder = Folder::new();
    folder.write("clingo.py", "raise SystemExit('the wrong one')");
    folder.write("beside.py", "PART = 'late'");
    let source = "#script (python)\nimport beside\ndef main(control):\n    control.ground([(beside.PART, [])])\n    control.solve()\n#end.\n#program late.\nlamp.";
    let mut command = dors("dors");
    command
        .args(["--grounder", &package, "--text"])
        .current_dir(folder.path());
    assert_eq!(run(&mut command, source).expect(0), "lamp.\n");
}
