"""One solve call of a `Control`, with its callbacks."""

import sys
import threading
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from clingo import solving
from clingo.solving import SolveResult
from clingo.statistics import StatisticsMap
from clingo.symbol import Symbol

from _dors import native
from dors._errors import ControlError, warn
from dors._model import Model

if TYPE_CHECKING:
    from dors._control import Control

# The bits of a result, as `clingo.h` has them.
SATISFIABLE, UNSATISFIABLE, EXHAUSTED, INTERRUPTED = 1, 2, 4, 8

Printer = Callable[[solving.Model, list[str]], list[str]]
"""Takes the texts that a model shows, and returns those that a command prints in their place."""
Perform = Callable[[Callable[[], object]], object]
"""Runs a callback on the thread that is to run it."""


@dataclass
class Callbacks:
    on_model: Callable[[solving.Model], bool | None] | None
    on_unsat: Callable[[Sequence[int]], None] | None
    on_statistics: Callable[[StatisticsMap, StatisticsMap], None] | None
    on_finish: Callable[[SolveResult], None] | None
    on_core: Callable[[Sequence[int]], None] | None
    on_last: Callable[[solving.Model], None] | None


class Call:
    def __init__(self, control: "Control", session: native.Session, callbacks: Callbacks) -> None:
        # A search on a thread must not keep its control alive, whose end is what cancels it.
        self._control = weakref.ref(control)
        self._statistics, self._printer = control._counts, control._printer
        self._callbacks = callbacks
        self._end: native._CallEnd | None = None
        self._extension: list[Symbol] = []
        self.session = session
        self.is_running = True
        self.result: SolveResult | None = None
        self.core: list[int] = []

    @property
    def control(self) -> "Control":
        if (control := self._control()) is None:
            raise ControlError("this model has outlived its Control")
        return control

    def last(self) -> Model | None:
        last = self._end and self._end["last"]
        return Model(last, self, self._extension) if last else None

    def search(self, perform: Perform = lambda job: job(), offer: Callable[[Model], None] | None = None) -> None:
        """`offer` gets each model after the callback, and holds the search until it returns."""
        on_model, on_unsat, printer = self._callbacks.on_model, self._callbacks.on_unsat, self._printer
        model: Model

        def found(answer: native.Model) -> bool:
            nonlocal model
            self._extension = []
            model = Model(answer, self, self._extension)
            wish = perform(lambda: on_model(model)) if on_model else None
            return wish is None or bool(wish)

        def to_print(texts: list[str]) -> list[str]:
            texts += map(str, self._extension)
            sys.stdout.flush()
            return printer(model, texts) if printer else texts

        try:
            self._end = self.session.solve(
                {
                    "on_model": found if on_model or offer or printer else None,
                    "on_print": to_print if printer else None,
                    "on_yield": (lambda: offer(model)) if offer else None,
                    "on_bound": (lambda lower: perform(lambda: on_unsat(lower))) if on_unsat else None,
                    "is_on_main_thread": threading.current_thread() is threading.main_thread(),
                }
            )
        finally:
            self.is_running = False

    def finish(self) -> SolveResult:
        """After the search."""
        end, callbacks = self._end, self._callbacks
        assert end
        # They may refer to the control, which refers to this call.
        self._callbacks = Callbacks(None, None, None, None, None, None)
        verdict = SATISFIABLE if end["models"] else UNSATISFIABLE * end["exhausted"]
        self.result = SolveResult(verdict | EXHAUSTED * end["exhausted"] | INTERRUPTED * end["interrupted"])
        self.core = end["core"] if verdict == UNSATISFIABLE else []
        self._statistics.count(end)
        if end["warning"]:
            warn([end["warning"]], own_frames=2)
        if callbacks.on_statistics:
            self._statistics.let_user_add(callbacks.on_statistics)
        if callbacks.on_finish:
            callbacks.on_finish(self.result)
        if end["is_stopped"]:
            raise ControlError("solving stopped by signal")
        if callbacks.on_core and verdict == UNSATISFIABLE:
            callbacks.on_core(self.core)
        if callbacks.on_last and (last := self.last()):
            callbacks.on_last(last)
        return self.result
