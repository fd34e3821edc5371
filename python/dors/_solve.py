"""Searching for answers."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cache
from typing import NoReturn, TypeAlias

from clingo import Symbol

from _dors import native
from _dors.commands import grounder
from dors._errors import warn
from dors._symbols import given, parsed
from dors._values import Path, limit, loaded

Atom: TypeAlias = Symbol | str


@dataclass(frozen=True)
class Answer:
    """What an answer set shows, and its costs with the highest priority first."""

    symbols: list[Symbol]
    costs: list[int]
    removed: list[Symbol] = field(default_factory=list)
    """What only the answer of `stay_near` shows."""
    added: list[Symbol] = field(default_factory=list)
    """What this one shows, and the answer of `stay_near` does not."""


Earlier: TypeAlias = Answer | Iterable[Atom] | Path


class Status(Enum):
    """How a search has ended."""

    RUNNING = "running"
    OPTIMAL = "optimal"
    """The last answer is proven optimal."""
    EXHAUSTED = "exhausted"
    """All answers were found."""
    UNSATISFIABLE = "unsatisfiable"
    TIMED_OUT = "timed out"
    STOPPED = "stopped"
    """As many answers were found as were asked for, or the caller left."""


class Search:
    """The answers, as they are found. Leaving a loop over them ends the search. Threads may share it."""

    def __init__(self, search: native.Search) -> None:
        self._search: native.Search | None = search
        self._symbol: Callable[[str], Symbol] = cache(parsed)
        self._turn = threading.RLock()
        self.status = Status.RUNNING
        self.last: Answer | None = None
        """When optimising, this is the best so far."""
        self.lower_bound: list[int] = []
        """What the optimum costs at least, once the search has come to its own end."""
        self.streamliners: list[tuple[str, str]] = []
        """Then also the name of each streamliner, with "held", "given up" or "untried"."""

    def __iter__(self) -> Iterator[Answer]:
        # A generator is closed when its loop is left, even if the search itself is kept.
        try:
            while answer := self._advance():
                yield answer
        finally:
            self.close()

    def __next__(self) -> Answer:
        if answer := self._advance():
            return answer
        raise StopIteration

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Search cannot be pickled or copied, but its program and its answers can")

    def close(self) -> None:
        """End the search, if it is running."""
        self._end(Status.STOPPED)

    def _end(self, status: Status) -> None:
        if search := self._search:
            self.status = status
            self._search = None
            search.stop()

    def _advance(self) -> Answer | None:
        if not (search := self._search):
            return None
        try:
            # A fork may have inherited the lock from a thread that it lacks, so it must not get as far.
            search.check_process()
            with self._turn:
                return self._take(search.next()) if self._search else None
        except BaseException:
            self.close()
            raise

    def _take(self, event: "native._Answer | native._End") -> Answer | None:
        if isinstance(event, tuple):
            shown, removed, added = (list(map(self._symbol, texts)) for texts in (event[0], event[2], event[3]))
            self.last = Answer(shown, event[1], removed, added)
            return self.last
        self.lower_bound, self.streamliners = event["lower_bound"], event["streamliners"]
        if event["optimal"]:
            self._end(Status.OPTIMAL)
        elif event["exhausted"]:
            self._end(Status.EXHAUSTED if self.last else Status.UNSATISFIABLE)
        else:
            self._end(Status.TIMED_OUT if event["interrupted"] else Status.STOPPED)
        warn(event["warnings"], own_frames=3)
        return None


def _earlier(answer: Earlier | None) -> list[str] | Path | None:
    if answer is None or isinstance(answer, str | os.PathLike):
        return answer
    return [str(given(atom)) for atom in (answer.symbols if isinstance(answer, Answer) else answer)]


def solve(
    program: native.Program,
    *,
    policy: native.Policy | Path | None = None,
    models: int | None = None,
    time_limit: float | None = None,
    threads: int = 1,
    assumptions: Iterable[tuple[Atom, bool]] | Mapping[Symbol, bool] | Mapping[str, bool] = (),
    start_from: Earlier | None = None,
    stay_near: Earlier | None = None,
    max_changes: int | None = None,
    bound: Sequence[int] = (),
    seed: int = 0,
) -> Search:
    """Start to search for `models` answers. 0 is all; the default is one, or ever better ones under costs.

    Only answers count that meet the `assumptions`, and cost at most `bound`. `start_from` is an earlier answer, or a
    file as `--start-from` takes it. So is `stay_near`: as few of its symbols as possible change, before the costs
    count, or else at most `max_changes`.
    """
    if not 1 <= threads <= 64:
        raise ValueError(f"threads must be from 1 to 64, not {threads}")
    for name, number in (("models", models or 0), ("seed", seed), ("max_changes", max_changes or 0)):
        if not 0 <= number < 2**64:
            raise ValueError(f"{name} must be from 0 to 2**64 - 1, not {number}")
    pairs = assumptions.items() if isinstance(assumptions, Mapping) else assumptions
    search = native.Search(
        program,
        loaded(policy),
        grounder(),
        {
            "models": models,
            "time_limit": limit("time_limit", time_limit),
            "threads": threads,
            "seed": seed,
            "assumptions": [(str(given(atom)), holds) for atom, holds in pairs],
            "bound": list(bound),
            "start_from": _earlier(start_from),
            "stay_near": _earlier(stay_near),
            "max_changes": max_changes,
        },
    )
    return Search(search)
