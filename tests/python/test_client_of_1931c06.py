"""A client of all that the module offered at commit 1931c06. Later releases must run it, so it is never rewritten."""

import dataclasses
import typing
from pathlib import Path

import pytest
from clingo import Function, Number

from dors import Answer, Dialect, Error, InputWarning, Policy, Program, Search, Status, ground, learn, solve

ENCODING = "k { p(1..N) } :- n(N). :~ p(X). [X]"


def test_grounding(tmp_path: Path) -> None:
    path = tmp_path / "a.lp"
    path.write_text("p(a,b,c).")
    constants: dict[str, typing.Any] = {"a": 1, "b": "f(x)", "c": Number(3)}
    for files in (path, str(path), [path], iter([str(path)])):
        program = ground(files=files, text="q.", constants=constants, dialect="gringo")
        assert isinstance(program, Program)
        assert sorted(map(str, next(solve(program)).symbols)) == ["p(1,f(x),3)", "q"]
    assert list(solve(ground())) == [Answer(symbols=[], costs=[])]
    assert {"gringo", "lparse", "gringo3"} <= set(typing.get_args(Dialect))


def test_learning_and_solving(tmp_path: Path) -> None:
    (tmp_path / "encoding.lp").write_text(ENCODING)
    instances = [tmp_path / f"{size}.lp" for size in range(4, 7)]
    for path in instances:
        path.write_text(f"n({path.stem}).")
    learned = learn(
        encoding_files=tmp_path / "encoding.lp", instances=instances, budget=5, constants={"k": 2}, dialect="gringo"
    )
    learned.save(path=tmp_path / "policy.json")
    (tmp_path / "start").write_text("p(4). p(5).")
    program = ground(tmp_path / "encoding.lp", text="n(5).", constants={"k": 2})
    old = Answer([Function("p", [Number(5)]), Function("p", [Number(4)])], [9])
    policies: list[Policy | Path | str] = [Policy.load(path=tmp_path / "policy.json"), f"{tmp_path}/policy.json"]
    starts: list[Answer | Path | list[str]] = [old, tmp_path / "start", ["p(4)", "p(5)"]]
    for policy, start in zip(policies * 2, starts, strict=False):
        search = solve(
            program=program,
            policy=policy,
            models=0,
            time_limit=60.5,
            threads=2,
            assumptions=[("p(1)", False), (Function("p", [Number(5)]), True)],
            start_from=start,
            bound=[9],
            seed=7,
        )
        assert isinstance(search, Search)
        assert list(search)[-1] == search.last
        assert search.last
        assert (search.last.costs, search.lower_bound, search.status) == ([7], [7], Status.OPTIMAL)


def test_a_search_step_by_step() -> None:
    search = solve(ground(text="{ a; b }."), models=0, assumptions={"a": True})
    assert (search.status.value, search.last, search.lower_bound) == ("running", None, [])
    answer = next(search)
    assert Function("a") in answer.symbols
    assert dataclasses.replace(answer, costs=[1]).symbols == answer.symbols
    search.close()
    assert (search.status, next(search, None)) == (Status.STOPPED, None)
    for name in ("RUNNING", "OPTIMAL", "EXHAUSTED", "UNSATISFIABLE", "TIMED_OUT", "STOPPED"):
        assert Status[name].value == name.lower().replace("_", " ")


def test_errors_and_warnings() -> None:
    with pytest.raises(Error) as caught:
        ground(text="a.\np(X) :- not q(X).")
    assert (caught.value.file, caught.value.line, caught.value.column) == ("<text>", 2, 1)
    assert (Error("no place").file, Error("no place").line, Error("no place").column) == (None, None, None)
    with pytest.warns(InputWarning):
        program = ground(text="a :- b.")
    assert issubclass(InputWarning, UserWarning)
    with pytest.raises(ValueError, match="threads"):
        solve(program, threads=0)
