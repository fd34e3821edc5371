"""dors.Control. Most tests run on clingo's class too, which shows that they ask for what clingo does."""

import gc
import json
import os
import signal
import threading
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, cast

import clingo
import pytest
from clingo import Function, Model, Number, Symbol, ast

import dors

Kind = type[clingo.Control]
both = pytest.mark.parametrize("kind", [dors.Control, clingo.Control], ids=["dors", "clingo"])

# The free atom hides the count from the linear relaxation.
REFUTATION = (
    "1 { in(P,1..14) } 1 :- P = 1..29. { z }. :- H = 1..14, 3 { in(P,H) }, z. :- H = 1..14, 3 { in(P,H) }, not z."
)
A, B, C = map(Function, "abc")


def grounded(kind: Kind, text: str, *arguments: str) -> clingo.Control:
    control = kind(["--warn=none", *arguments])
    control.add(text)
    control.ground()
    return control


def more(control: clingo.Control, text: str) -> None:
    name = f"part{abs(hash(text))}"
    control.add(name, [], text)
    control.ground([(name, [])])


def line(symbols: Iterable[Symbol]) -> str:
    return " ".join(sorted(map(str, symbols)))


def answers(control: clingo.Control, assumptions: Sequence[tuple[Symbol, bool] | int] = ()) -> list[str]:
    found: list[str] = []
    control.solve(assumptions, on_model=lambda model: found.append(line(model.symbols(shown=True))))
    return sorted(found)


def literal(control: clingo.Control, symbol: Symbol) -> int:
    atom = control.symbolic_atoms[symbol]
    assert atom
    return atom.literal


@both
def test_every_way_to_add_to_a_program(kind: Kind, tmp_path: Path) -> None:
    class Context:
        def odd(self, number: Symbol) -> Symbol:
            return Function("No term", [number])

    control = kind(["0", "-c", "n=2"])
    (tmp_path / "a.lp").write_text("#program step(t). p(@odd(t+n)).")
    control.load(str(tmp_path / "a.lp"))
    with ast.ProgramBuilder(control) as builder:
        ast.parse_string("{ a }.", builder.add)
    control.ground([("base", []), ("step", [Number(1)])], Context())
    with control.backend() as backend:
        backend.add_weight_rule([backend.add_atom(B)], 2, [(literal(control, A), 2), (backend.add_atom(), 1)])
    assert control.get_const("n") == Number(2)
    assert answers(control) == ["a b p(No term(3))", "p(No term(3))"]
    with control.backend() as backend:
        backend.add_assume([literal(control, B)])
    assert (len(answers(control)), len(answers(control))) == (1, 2)


@both
def test_what_a_model_tells(kind: Kind) -> None:
    control = grounded(kind, "{ a; b }. c. :- not a. :- b. :~ a. [2@5] :~ c. [1@-1] #show a/0. #show 1:a. #show 2:b.")

    def check(model: Model) -> None:
        model.extend([Number(9)])
        assert line(model.symbols(shown=True, theory=True)) == "1 9 a"
        assert (line(model.symbols(atoms=True)), line(model.symbols(terms=True))) == ("a c", "1")
        assert line(model.symbols(atoms=True, terms=True, complement=True)) == "2 b"
        assert [model.contains(atom) for atom in (A, B, C, Function("d"), Number(1))] == [1, 0, 1, 0, 0]
        assert [model.is_true(it) for it in (literal(control, A), -literal(control, B), 999, -999)] == [1, 1, 0, 1]
        assert (model.cost, model.priority, model.number, model.optimality_proven) == ([2, 1], [5, -1], 1, False)
        assert (model.type, str(model), str(model.symbols(terms=True))) == (clingo.ModelType.StableModel, "a 1", "[1]")

    last: list[bool] = []
    assert control.solve(on_model=check, on_last=lambda model: last.append(model.optimality_proven)).satisfiable
    assert last == [True]


@both
@pytest.mark.parametrize(("mode", "expected"), [("brave", [True, True, True]), ("cautious", [False, False, True])])
def test_consequences(kind: Kind, mode: str, expected: list[bool]) -> None:
    control = grounded(kind, "a; b. c.", f"--enum-mode={mode}")
    told: list[list[bool | None]] = []
    control.solve(on_model=lambda model: told.append([model.is_consequence(literal(control, it)) for it in (A, B, C)]))
    assert (told[0].count(None), told[-1]) == (1, expected)


@both
def test_a_late_show_statement_applies_to_earlier_atoms(kind: Kind, tmp_path: Path) -> None:
    control = grounded(kind, 'a. b. -c(1). s("#show a/0."). % #show b/0.')
    assert answers(control) == ['-c(1) a b s("#show a/0.")']
    more(control, "#show a/0.")
    assert answers(control) == ["a"]
    (tmp_path / "main.lp").write_text('#include "shows.lp".')
    (tmp_path / "shows.lp").write_text("#show -c / 1 .")
    control.load(str(tmp_path / "main.lp"))
    assert answers(control) == ["-c(1) a"]


@both
def test_the_grounder_hears_what_a_step_has_settled(kind: Kind) -> None:
    control = grounded(kind, "{ a; b }. :- not a. #external c. #external d.", "0")
    control.release_external(C)
    assert {str(atom.symbol) for atom in control.symbolic_atoms if atom.is_external} == {"d"}
    assert answers(control) == ["a", "a b"]
    control.cleanup()
    assert {str(atom.symbol): atom.is_fact for atom in control.symbolic_atoms} == {"a": True, "b": False, "d": False}
    more(control, "#external e : c. [true] a :- d.")
    more(control, "c :- b.")
    assert (answers(control), control.is_conflicting) == (["a", "a b c"], False)
    more(control, ":- a.")
    assert (answers(control), control.is_conflicting) == ([], True)


@both
def test_an_atom_in_its_own_sum_outlasts_its_step(kind: Kind) -> None:
    control = grounded(kind, "#external e. { b } :- 1 #sum { 3: not e; 2: b }.", "0")
    assert answers(control) == ["", "b"]
    more(control, "c :- b.")
    assert answers(control) == ["", "b c"]


@both
def test_an_atom_cannot_be_defined_again(kind: Kind) -> None:
    control = grounded(kind, "{ a; b }.")
    control.solve()
    with pytest.raises(RuntimeError, match="redefinition"):
        more(control, "a :- b.")


@both
def test_costs_and_projections_are_replaced(kind: Kind) -> None:
    control = grounded(kind, "{ a; b; c }. :~ not a. [1] #project a/0.", "0", "--project", "--opt-mode=enum")
    assert len(answers(control)) == 2
    control.replace_project([B, C])
    assert len(answers(control)) == 4
    control.remove_minimize()
    more(control, ":~ b. [1]")
    costs: list[int] = []
    control.solve([(A, False)], on_model=lambda model: costs.extend(model.cost))
    assert sorted(costs) == [0, 0, 1, 1]


@both
def test_assumptions_and_cores(kind: Kind) -> None:
    control = grounded(kind, "{ a; b; c }. :- a, b.")
    with control.solve([(A, True), literal(control, B), (C, True)], yield_=True) as handle:
        assert handle.get().unsatisfiable
        assert sorted(handle.core()) == sorted([literal(control, A), literal(control, B)])
    for lacking, is_met in [((Function("d"), True), 0), ((Function("d"), False), 1)]:
        assert len(answers(control, [lacking])) == is_met
    assert (len(answers(control, [99])), len(answers(control, [-99]))) == (0, 1)
    control.assign_external(99, True)
    assert (len(answers(control, [99])), len(answers(control, [-99]))) == (1, 0)


@both
def test_a_clause_holds_for_its_call(kind: Kind) -> None:
    control = grounded(kind, "{ a; b; c }.", "0")

    def forbid(model: Model) -> None:
        seen.append(model.contains(A))
        model.context.add_nogood([(A, model.contains(A)), (Function("d"), False)])

    for _ in range(2):
        seen: list[bool] = []
        assert control.solve(on_model=forbid).exhausted
        assert sorted(seen) == [False, True]


def test_a_clause_stays_without_the_enumeration_assumption() -> None:
    control = grounded(dors.Control, "{ a; b }.", "0")
    control.enable_enumeration_assumption = False
    control.solve(on_model=lambda model: model.context.add_clause([(A, True)]))
    assert answers(control) == ["a", "a b"]


@both
@pytest.mark.parametrize(("yield_", "async_"), [(True, False), (False, True), (True, True)])
def test_handles(kind: Kind, yield_: bool, async_: bool) -> None:
    control = grounded(kind, "{ a; b }.", "0")
    threads: list[threading.Thread] = []
    ends: list[clingo.SolveResult] = []
    handle = control.solve(
        on_model=lambda _: threads.append(threading.current_thread()),
        on_finish=ends.append,
        yield_=yield_,
        async_=async_,
    )
    assert isinstance(handle, clingo.SolveHandle)
    with handle:
        assert [model.number for model in handle] == [1, 2, 3, 4] * yield_
        assert (str(handle.get()), handle.get().exhausted, handle.wait()) == ("SAT", True, True)
        assert handle.last()
    assert (len(threads), len(ends), threading.current_thread() in threads) == (4, 1, not async_)


@both
def test_leaving_a_handle_ends_its_call(kind: Kind) -> None:
    control = grounded(kind, "{ a; b }.", "0")
    with control.solve(yield_=True) as handle:
        assert handle.model()
        assert handle.get().satisfiable
        with pytest.raises(RuntimeError):
            control.solve()
    assert len(answers(control)) == 4
    result = control.solve(on_model=lambda _: False)
    assert (result.satisfiable, result.exhausted, result.interrupted) == (True, False, False)


def test_cancel_and_interrupt() -> None:
    control = grounded(dors.Control, "#external hard. [true]" + REFUTATION.replace(":- H", ":- hard, H"))
    with control.solve(async_=True) as handle:
        assert not handle.wait(0.01)
        threading.Timer(0.01, handle.cancel).start()
        assert (handle.get().interrupted, handle.get().unknown) == (True, True)
    threading.Timer(0.01, control.interrupt).start()
    assert control.solve().interrupted
    control.assign_external(Function("hard"), False)
    control.interrupt()
    assert [str(control.solve()) for _ in range(2)] == ["UNKNOWN", "SAT"]


def test_ctrl_c_ends_a_call_and_the_control_goes_on() -> None:
    control = grounded(dors.Control, "{ a }." + REFUTATION.replace(":- H", ":- a, H"))
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
        control.solve([(A, True)])
    assert control.solve([(A, False)]).satisfiable


def test_an_exception_of_a_callback_is_never_lost() -> None:
    def fail(_: object) -> None:
        raise KeyError("mine")

    control = grounded(dors.Control, "{ a }.")
    with pytest.raises(KeyError):
        control.solve(on_model=fail)
    with pytest.raises(KeyError), control.solve(on_finish=fail, yield_=True) as handle:
        list(handle)
    with pytest.raises(RuntimeError, match="mine"), control.solve(on_model=fail, async_=True) as handle:
        handle.wait()
    assert control.solve().satisfiable


def test_a_forgotten_handle_leaves_no_thread() -> None:
    before = set(threading.enumerate())
    assert grounded(dors.Control, "{ a }.", "0").solve(yield_=True).model()
    grounded(dors.Control, REFUTATION).solve(async_=True)
    grounded(dors.Control, "a.").solve(on_model=print, yield_=True)
    gc.collect()
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_fork_goes_on_with_an_idle_control_and_is_refused_a_handle() -> None:
    idle, busy = grounded(dors.Control, "{ a }.", "0"), grounded(dors.Control, "{ a }.", "0")
    with busy.solve(yield_=True) as handle:
        handle.model()
        if (child := os.fork()) == 0:
            signal.alarm(20)
            try:
                list(handle)
            except dors.Error:
                more(idle, "b :- a.")
                os._exit(answers(idle) != ["", "a b"])
            finally:
                os._exit(1)
        assert os.waitpid(child, 0)[1] == 0
    assert answers(idle) == ["", "a"]


@both
def test_configuration(kind: Kind) -> None:
    control = grounded(kind, "{ a; b }. :~ a. [1]", "3", "--opt-mode=ignore", "-t2")
    solve = control.configuration.solve
    assert isinstance(solve, clingo.Configuration)
    assert (solve.models, solve.opt_mode, solve.parallel_mode, len(answers(control))) == ("3", "ignore", "2,compete", 3)
    solve.models, solve.opt_mode = 0, "enum,0"
    assert answers(control) == ["", "b"]
    with pytest.raises(RuntimeError):
        solve.models = "many"
    with pytest.raises(AttributeError):
        solve.no_such_key = 1


@both
def test_minimal_answers_by_the_configuration(kind: Kind) -> None:
    control = grounded(kind, "{ a; b; c }. :- not a, not b.", "0")
    configuration = cast(Any, control.configuration)
    configuration.solver[0].heuristic = "Domain"
    configuration.solve.enum_mode = "domRec"
    configuration.solver[0].dom_mod = "5,16"
    assert answers(control) == ["a", "b"]


def test_no_setting_is_ignored_in_silence() -> None:
    with pytest.warns(dors.InputWarning, match="--restarts") as caught:
        control = dors.Control(["--restarts=L,10"])
    with pytest.warns(dors.InputWarning, match="--heuristic"):
        cast(Any, control.configuration).solver[0].heuristic = "berkmin"
    assert caught[0].filename == __file__
    with pytest.warns(dors.InputWarning, match="domRec is ignored"):
        grounded(dors.Control, "{ a }.", "0", "--heuristic=domain", "--enum-mode=domRec").solve()
    asp = control.configuration.asp
    assert isinstance(asp, clingo.Configuration)
    with pytest.raises(dors.Error, match="stable models only"):
        asp.supp_models = 1
    assert asp.supp_models == "0"
    for flag in ("--no-such-flag", "--outf=2", "file.lp"):
        with pytest.raises(RuntimeError):
            dors.Control([flag])


@both
def test_statistics(kind: Kind) -> None:
    control = grounded(kind, "1 { a; b }. :~ a. [2] :~ b. [3]", "--stats", "--opt-mode=optN", "--opt-strategy=usc")
    bounds: list[Sequence[int]] = []
    control.solve([(A, False), (B, False)])
    assert [control.statistics["summary"][key] for key in ("result", "costs")] == [2, [float("inf")]]
    control.solve(on_unsat=bounds.append, on_statistics=lambda step, _: step.update({"mine": [1, 2]}))
    summary = control.statistics["summary"]
    assert [summary[key] for key in ("call", "result", "exhausted", "costs", "lower")] == [1, 1, 1, [2], [2]]
    assert (summary["models"]["optimal"], bounds[-1], control.statistics["user_step"]) == (1, [2], {"mine": [1, 2]})
    assert control.statistics["accu"]["times"]["total"] > summary["times"]["total"] >= summary["times"]["solve"] > 0
    assert control.statistics["problem"]["lp"]["atoms"] >= 2


@both
def test_a_bound_is_told_even_if_it_takes_no_search(kind: Kind) -> None:
    bounds: list[Sequence[int]] = []
    grounded(kind, "1 { a; b } 1. :~ a. [2] :~ b. [3]", "--opt-strategy=usc").solve(on_unsat=bounds.append)
    assert bounds[-1] == [2]


def test_what_only_clasp_counts_is_a_warning() -> None:
    statistics = dors.Control().statistics
    with pytest.warns(dors.InputWarning, match="solving.solvers.extra.lemmas"):
        assert statistics["solving"]["solvers"]["extra"]["lemmas"] == 0
    with pytest.raises(KeyError):
        statistics["summary"]["typo"]


@both
def test_an_observer_hears_every_step(kind: Kind) -> None:
    heard: list[object] = []

    class Observer(clingo.Observer):
        def external(self, atom: int, value: clingo.TruthValue) -> None:
            heard.append(value.name)

        def assume(self, literals: Sequence[int]) -> None:
            heard.extend(literals)

        def end_step(self) -> None:
            heard.append("end")

    control = kind()
    control.register_observer(Observer())
    more(control, "#external a.")
    assert answers(control) == [""]
    control.assign_external(A, True)
    assert answers(control, [(A, True)]) == ["a"]
    assert heard == ["False_", "end", "True_", 1, "end"]


def test_propagators_theory_atoms_and_bad_statements_are_named() -> None:
    class Watchman(clingo.Propagator):
        pass

    with pytest.raises(dors.Error, match=r"propagators.*Watchman"):
        dors.Control().register_propagator(Watchman())
    control = grounded(dors.Control, "#theory t { x {}; &diff/0 : x, any }. &diff { 1 }.")
    for _ in range(2):
        with pytest.raises(dors.Error, match=r"theory atoms.*&diff"):
            control.solve()
    control = dors.Control()
    with control.backend() as backend:
        backend.add_rule([backend.add_atom(A)], [0])
    with pytest.raises(dors.Error, match="0 is not the number of an atom"):
        control.solve()


def test_a_policy_advises_hidden_atoms_by_their_symbols(tmp_path: Path) -> None:
    path = tmp_path / "policy.json"
    settings = {
        "engine": "cdcl",
        "style": "mixed",
        "by_level": False,
        "delta": 1,
        "insistence": "firm",
        "hedged": False,
    }
    advice = {"method": "auto", "settings": settings, "predicates": {"p/1": {"sign": True, "priority": 1}}}
    training = {"solved": 1, "unsatisfiable": 0, "timed_out": 0, "failed": 0}
    path.write_text(
        json.dumps(
            {
                "format": 1,
                "policy": advice | {"subclasses": {}, "pooled": {}, "evidence": {"training": training, "race": []}},
            }
        )
    )
    for policy in (path, dors.Policy.load(path)):
        control = dors.Control(policy=policy)
        more(control, "{ p(1..3) }. q(X) :- p(X). #show q/1.")
        assert answers(control) == ["q(1) q(2) q(3)"]
        more(control, "{ p(4) }. q(4) :- p(4).")
        assert answers(control, [(Function("p", [Number(1)]), False)]) == ["q(2) q(3) q(4)"]
    with pytest.warns(dors.InputWarning, match="policy"):
        control = dors.Control(policy=path)
        more(control, "{ a }.")
        control.solve()
