"""`Control.statistics`, under clasp's keys."""

import time
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

from clingo.control import Control
from clingo.statistics import StatisticsMap

from dors._errors import warn

if TYPE_CHECKING:
    from _dors.native import _CallEnd

Tree = dict[str, Any]


@cache
def _clasps() -> Tree:
    control = Control(["--stats=2"])
    control.solve()
    return control.statistics


class _Counts(dict[str, Any]):
    """What only clasp counts is absent, but a program that logs it goes on, with a warning."""

    def __init__(self, tree: Tree, path: tuple[str, ...] = ()) -> None:
        super().__init__({key: _counts(value, (*path, key)) for key, value in tree.items()})
        self._path = path

    def __missing__(self, key: str) -> "_Counts | list[float] | float":
        path = (*self._path, key)
        value: Any = _clasps()
        for step in path:
            value = value[step]
        if isinstance(value, dict):
            return _Counts({}, path)
        warn([f"dors does not count {'.'.join(path)}"])
        return [] if isinstance(value, list) else 0.0


def _counts(value: Tree | list[int] | float, path: tuple[str, ...]) -> _Counts | list[float] | float:
    if isinstance(value, dict):
        return _Counts(value, path)
    return [float(item) for item in value] if isinstance(value, list) else float(value)


def _clocks() -> tuple[float, float]:
    return time.perf_counter(), time.process_time()


class Statistics:
    """A call only adds to a few sums. The tree is built when it is read."""

    def __init__(self) -> None:
        self._resumed = _clocks()
        self._calls = 0
        self._end: _CallEnd | None = None
        self._last: dict[str, float] = {}
        self._sums: dict[str, float] = {}
        self._size_before = [0, 0]
        self._users: Control | None = None
        self._tree: Tree | None = None

    def count(self, end: "_CallEnd") -> None:
        (wall, cpu), self._resumed = self._resumed, _clocks()
        first, last, solve = end["times"]
        choices, conflicts, restarts = end["effort"]
        self._last = {
            "total": self._resumed[0] - wall,
            "cpu": self._resumed[1] - cpu,
            "solve": solve,
            "unsat": solve - last if end["exhausted"] else 0,
            "sat": first,
            "enumerated": end["models"],
            "optimal": end["optimal_models"],
            "choices": choices,
            "conflicts": conflicts,
            "restarts": restarts,
        }
        self._sums = {key: self._sums.get(key, 0) + value for key, value in self._last.items()}
        self._size_before = self._end["size"][:2] if self._end else [0, 0]
        self._calls, self._end, self._tree = self._calls + 1, end, None

    def let_user_add(self, callback: Callable[[StatisticsMap, StatisticsMap], None]) -> None:
        """Only a solve call of clingo's hands out its maps, so one is made on an empty program."""
        self._users = self._users or Control()
        self._users.solve(on_statistics=callback)
        self._tree = None

    def tree(self) -> Tree:
        if self._tree is None:
            self._tree = self._own()
            if self._users:
                users = self._users.statistics
                self._tree.update({key: users.get(key, {}) for key in ("user_step", "user_accu")})
        return self._tree

    def _own(self) -> Tree:
        def pick(counts: dict[str, float], keys: str) -> Tree:
            return {key: counts.get(key, 0) for key in keys.split()}

        def results(counts: dict[str, float]) -> Tree:
            return {"times": pick(counts, "total cpu solve unsat sat"), "models": pick(counts, "enumerated optimal")}

        def effort(counts: dict[str, float]) -> Tree:
            return {"solvers": pick(counts, "choices conflicts restarts")}

        end = self._end
        atoms, rules, variables, constraints = end["size"] if end else (0, 0, 0, 0)
        summary = {
            "call": max(self._calls - 1, 0),
            "result": (1 if end["models"] else 2 if end["exhausted"] else 0) if end else 0,
            # The number by which clingo interrupts clasp.
            "signal": 65 if end and end["interrupted"] else 0,
            "exhausted": bool(end and end["exhausted"]),
            "costs": end["costs"] if end else [],
            "lower": end["lower"] if end else [],
            "concurrency": end["threads"] if end else 1,
            "winner": 0,
        }
        problem = {
            "lp": {"atoms": atoms, "rules": rules},
            "lpStep": {"atoms": atoms - self._size_before[0], "rules": rules - self._size_before[1]},
            "generator": {"vars": variables, "constraints": constraints},
        }
        return _Counts(
            {
                "problem": problem,
                "solving": effort(self._last),
                "summary": summary | results(self._last),
                "accu": results(self._sums) | {"solving": effort(self._sums)},
            }
        )
