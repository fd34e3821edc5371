"""The module dors, as a wheel installs it."""

import json
import os
import pickle
import signal
import threading
from collections.abc import Iterable
from pathlib import Path

import pytest
from clingo import Control, Function, Number, String

import dors

PIGEONS = "{ in(P,1..14) } 1 :- P = 1..15. :- in(P,H), in(Q,H), P < Q."
# The free atom hides the count from the linear relaxation.
REFUTATION = (
    "1 { in(P,1..14) } 1 :- P = 1..29. { z }. :- H = 1..14, 3 { in(P,H) }, z. :- H = 1..14, 3 { in(P,H) }, not z."
)
OPTIMISATION = PIGEONS + ":~ P = 1..15, not in(P,_). [1,P]"
COSTS = "1 { a; b; c }. :~ a. [1@2] :~ b. [2] :~ c. [3]"


def shown(answers: Iterable[dors.Answer]) -> list[str]:
    return sorted(" ".join(sorted(map(str, answer.symbols))) for answer in answers)


def test_symbols_are_clingos(tmp_path: Path) -> None:
    rules = r'{ p(1..n); -q(m) }. s("a \"b\"\n", "é", (1,), (), -3, #sup). #show 7. #show "text" : p(1).'
    (tmp_path / "rules.lp").write_text(rules)
    program = dors.ground([tmp_path / "rules.lp"], text=":- p(2).", constants={"n": 3, "m": String("x y")})
    control = Control(["0", "-c", "n=3", "-c", 'm="x y"'])
    control.add(rules + ":- p(2).")
    control.ground()
    with control.solve(yield_=True) as models:
        expected = sorted(sorted(model.symbols(shown=True)) for model in models)
    assert sorted(sorted(answer.symbols) for answer in dors.solve(program, models=0)) == expected


@pytest.mark.parametrize(
    ("text", "models", "status"),
    [
        ("{a}.", 0, dors.Status.EXHAUSTED),
        ("{a; b}.", 2, dors.Status.STOPPED),
        ("a :- not a.", None, dors.Status.UNSATISFIABLE),
        (COSTS, None, dors.Status.OPTIMAL),
        (REFUTATION, None, dors.Status.TIMED_OUT),
    ],
)
def test_the_ends_are_told_apart(text: str, models: int | None, status: dors.Status) -> None:
    search = dors.solve(dors.ground(text=text), models=models, time_limit=0.2 if text == REFUTATION else None)
    list(search)
    assert search.status is status


def test_costs_fall_to_the_optimum_within_a_bound() -> None:
    program = dors.ground(text=COSTS)
    search = dors.solve(program, threads=2)
    costs = [answer.costs for answer in search]
    assert costs == sorted(costs, reverse=True)
    assert (search.last, search.lower_bound) == (dors.Answer([Function("b")], [0, 2]), [0, 2])
    assert not list(dors.solve(program, bound=[0, 1]))


def test_assumptions_reach_hidden_atoms_and_facts() -> None:
    program = dors.ground(text="{ p(1..2) }. p(3). hidden :- p(1). #show p/1.")
    assumed = [(Function("p", [Number(2)]), False), (Function("hidden"), True)]
    assert shown(dors.solve(program, models=0, assumptions=assumed)) == ["p(1) p(3)"]
    assert len(list(dors.solve(program, models=0, assumptions={"p( 3 )": True, "p(9)": False}))) == 4
    assert not list(dors.solve(program, assumptions={"p(9)": True}))
    with pytest.raises(dors.Error, match="cannot assume `typo`"):
        dors.solve(program, assumptions={"typo": True})


def test_a_hidden_fact_is_not_taken_for_false() -> None:
    program = dors.ground(text="{ p(1) }. p(2). q :- p(1). #show q/0.")
    assert shown(dors.solve(program, models=0, assumptions={"p(2)": True})) == ["", "q"]


def test_a_search_starts_from_an_answer_or_a_file(tmp_path: Path) -> None:
    program = dors.ground(text="{ p(1..9) }.")
    (answer,) = dors.solve(program, start_from=["p(2)", "p(7)"])
    (tmp_path / "old").write_text("p(2). p(7).")
    for start in (answer, tmp_path / "old"):
        assert shown(dors.solve(program, start_from=start)) == ["p(2) p(7)"]


def test_a_start_that_does_not_fit_is_a_warning_at_the_callers_line() -> None:
    with pytest.warns(dors.InputWarning, match="to start from") as caught:
        list(dors.solve(dors.ground(text="{ p(1) }."), start_from=["p(1)", "p(2)"]))
    assert caught[0].filename == __file__


def test_leaving_the_loop_ends_the_search() -> None:
    search = dors.solve(dors.ground(text=OPTIMISATION))
    for _ in search:
        break
    assert (search.status, list(search)) == (dors.Status.STOPPED, [])


def test_other_threads_run_and_ctrl_c_ends_the_search() -> None:
    search = dors.solve(dors.ground(text=REFUTATION))
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
        list(search)
    assert search.status is dors.Status.STOPPED


@pytest.mark.parametrize("mistake", ["a :- b(.", "p(X) :- not q(X).", "#include <incmode>."])
def test_errors_carry_their_place(tmp_path: Path, mistake: str) -> None:
    path = tmp_path / "bad.lp"
    path.write_text(f"fine.\n{mistake}\n")
    with pytest.raises(dors.Error) as caught:
        dors.ground(path)
    assert (caught.value.file, caught.value.line) == (str(path), 2)
    assert caught.value.column


def test_scripts_run() -> None:
    script = "#script (python)\nfrom clingo import Number\ndef twice(x): return Number(2 * x.number)\n#end.\n"
    assert shown(dors.solve(dors.ground(text=script + "p(@twice(4))."))) == ["p(8)"]


def test_the_grounders_remarks_are_warnings() -> None:
    with pytest.warns(dors.InputWarning, match="<text>:1:6"):
        dors.ground(text="a :- b.")


@pytest.mark.parametrize(("dialect", "expected"), [("lparse", "p(1,a) p(b)"), ("gringo3", "p(1,a) p(1,b)")])
def test_old_languages(dialect: dors.Dialect, expected: str) -> None:
    assert shown(dors.solve(dors.ground(text="p(1,a;b).", dialect=dialect))) == [expected]


def test_a_learned_policy_is_saved_and_keeps_the_optimum(tmp_path: Path) -> None:
    encoding, past = tmp_path / "encoding.lp", tmp_path / "past"
    encoding.write_text("2 { p(1..N) } :- n(N). :~ p(X). [X]")
    past.mkdir()
    for size in range(4, 8):
        (past / f"{size}.lp").write_text(f"n({size}).")
    policy = dors.learn([encoding], [past], budget=5)
    policy.save(tmp_path / "policy.json")
    for given in (policy, tmp_path / "policy.json"):
        assert list(dors.solve(dors.ground(encoding, text="n(9)."), policy=given))[-1].costs == [3]
    encoding.write_text("p(")
    with pytest.raises(dors.Error, match=r"encoding\.lp:"):
        dors.learn(encoding, past)


def test_streamliners_guide_the_search_and_change_no_answer(tmp_path: Path) -> None:
    (tmp_path / "try.lp").write_text("%@rule wise\n:- not b.\n%@rule foolish\n:- a.")
    program = dors.ground(text="{ a; b }. :- not a.", try_=tmp_path / "try.lp")
    for copy in (program, pickle.loads(pickle.dumps(program))):
        search = dors.solve(copy)
        assert (shown(search), search.streamliners) == (["a b"], [("wise", "held"), ("foolish", "given up")])
        assert shown(dors.solve(copy, models=0)) == ["a", "a b"]


def test_a_policys_streamliners_reach_the_grounder_or_are_a_warning(tmp_path: Path) -> None:
    path, rules = tmp_path / "policy.json", "{ a; b }. :- not a."
    saved = json.loads((Path(__file__).parents[1] / "fixtures/format-1/auto.json").read_text())
    lacking: dict[str, object] = {"encoding": None, "predicates": {}, "subclasses": {}, "pooled": {}}
    policy = saved["policy"] | lacking | {"streamliners": [{"name": "wise", "text": ":- not b."}]}
    path.write_text(json.dumps({"format": 3, "policy": policy}))
    plain, scripted = dors.ground(text=rules), rules + "#script (python)\npass\n#end."
    for program in (plain, plain, dors.ground(text=scripted, policy=path)):
        search = dors.solve(program, policy=path)
        assert (shown(search), search.streamliners) == (["a b"], [("wise", "held")])
        assert shown(dors.solve(program, policy=path, models=0)) == ["a", "a b"]
    assert shown(dors.solve(plain)) == ["a"]
    with pytest.warns(dors.InputWarning, match="lacks 1 of the policy's 1 streamliners"):
        list(dors.solve(dors.ground(text=scripted), policy=path))
    with pytest.warns(dors.InputWarning, match="a Control cannot ground"):
        dors.Control(policy=path)
