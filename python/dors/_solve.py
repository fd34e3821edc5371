"""Searching for answers."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cache
from typing import TypeAlias

from clingo import Symbol, parse_term

from _dors import native
from dors._errors import Error, warn
from dors._values import Path, limit

Atom: TypeAlias = Symbol | str


@dataclass(frozen=True)
class Answer:
    """What an answer set shows, and its costs with the highest priority first."""

    symbols: list[Symbol]
    costs: list[int]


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
    """The answers, as they are found. Leaving a loop over them ends the search."""

    def __init__(self, search: native.Search) -> None:
        self._search: native.Search | None = search
        self._symbol: Callable[[str], Symbol] = cache(_symbol)
        self.status = Status.RUNNING
        self.last: Answer | None = None
        """When optimising, this is the best so far."""
        self.lower_bound: list[int] = []
        """What the optimum costs at least, once the search has come to its own end."""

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

    def close(self) -> None:
        """End the search, if it is running."""
        search, self._search = self._search, None
        if search is not None:
            search.stop()
            self.status = Status.STOPPED

    def _advance(self) -> Answer | None:
        if self._search is None:
            return None
        try:
            event = self._search.next()
        except BaseException:
            self.close()
            raise
        if self._search is None:
            return None
        if isinstance(event, tuple):
            self.last = Answer([self._symbol(text) for text in event[0]], event[1])
            return self.last
        self.close()
        self.lower_bound = event["lower_bound"]
        if event["optimal"]:
            self.status = Status.OPTIMAL
        elif event["exhausted"]:
            self.status = Status.EXHAUSTED if self.last else Status.UNSATISFIABLE
        elif event["interrupted"]:
            self.status = Status.TIMED_OUT
        warn(event["warnings"], own_frames=2)
        return None


def _symbol(atom: Atom) -> Symbol:
    try:
        return parse_term(atom, logger=lambda *_: None) if isinstance(atom, str) else atom
    except RuntimeError:
        raise Error(f"`{atom}` is no ground term") from None


def solve(
    program: native.Program,
    *,
    policy: native.Policy | Path | None = None,
    models: int | None = None,
    time_limit: float | None = None,
    threads: int = 1,
    assumptions: Iterable[tuple[Atom, bool]] | Mapping[Symbol, bool] | Mapping[str, bool] = (),
    start_from: Answer | Iterable[Atom] | Path | None = None,
    bound: Sequence[int] = (),
    seed: int = 0,
) -> Search:
    """Start to search for `models` answers. 0 is all; the default is one, or ever better ones under costs.

    Only answers count that meet the `assumptions`, and cost at most `bound`. `start_from` is an earlier answer, or a
    file as `--start-from` takes it.
    """
    if not 1 <= threads <= 64:
        raise ValueError(f"threads must be from 1 to 64, not {threads}")
    for name, number in (("models", models or 0), ("seed", seed)):
        if not 0 <= number < 2**64:
            raise ValueError(f"{name} must be from 0 to 2**64 - 1, not {number}")
    start_file, start_atoms = None, None
    if isinstance(start_from, str | os.PathLike):
        start_file = start_from
    elif start_from is not None:
        atoms = start_from.symbols if isinstance(start_from, Answer) else start_from
        start_atoms = [str(_symbol(atom)) for atom in atoms]
    pairs = assumptions.items() if isinstance(assumptions, Mapping) else assumptions
    search = native.Search(
        program,
        native.Policy.load(policy) if isinstance(policy, str | os.PathLike) else policy,
        {
            "models": models,
            "time_limit": limit("time_limit", time_limit),
            "threads": threads,
            "seed": seed,
            "assumptions": [(str(_symbol(atom)), holds) for atom, holds in pairs],
            "bound": list(bound),
            "start_atoms": start_atoms,
            "start_file": start_file,
        },
    )
    return Search(search)
