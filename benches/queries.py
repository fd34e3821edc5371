#!/usr/bin/env python3
"""The time of a query under assumptions on the ward, against clingo's, and dors's memory over many queries.

Run it with the Python of an optimised wheel.
"""

import argparse
import resource
import sys
import time
from pathlib import Path
from random import Random

import clingo

import dors

WARD = Path(__file__).parents[1] / "examples/ward"
ASSUMPTIONS = 3
WARM_UP = 100


def megabytes() -> float:
    """The most that this process has held so far."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2 ** (20 if sys.platform == "darwin" else 10)


class Ward:
    """Asks for a roster that has, or lacks, a few random shifts, and reads it."""

    def __init__(self, kind: type[clingo.Control]) -> None:
        self.control, self.random = kind(["--opt-mode=ignore"]), Random(0)
        for name in ("encoding.lp", "june.lp"):
            self.control.load(str(WARD / name))
        self.control.ground()
        self.shifts = [atom.symbol for atom in self.control.symbolic_atoms.by_signature("work", 3)]
        self.rosters = 0

    def read(self, model: clingo.Model) -> None:
        self.rosters += bool(list(model.symbols(shown=True)))

    def milliseconds(self, queries: int, yields: bool) -> float:
        start = time.perf_counter()
        for _ in range(queries):
            assumed = [(shift, self.random.random() < 0.5) for shift in self.random.sample(self.shifts, ASSUMPTIONS)]
            if yields:
                with self.control.solve(assumed, yield_=True) as handle:
                    for model in handle:
                        self.read(model)
            else:
                self.control.solve(assumed, on_model=self.read)
        return (time.perf_counter() - start) / queries * 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("queries", type=int, nargs="?", default=10_000, help="for each way to ask")
    queries = parser.parse_args().queries
    ours, theirs = Ward(dors.Control), Ward(clingo.Control)
    ours.milliseconds(WARM_UP, yields=True)
    theirs.milliseconds(WARM_UP, yields=True)
    before = megabytes()
    our_times = [ours.milliseconds(queries, yields) for yields in (False, True)]
    print(f"memory: {before:.0f} MB, and {megabytes():.0f} MB after {2 * queries} queries")
    for yields, our_time in zip((False, True), our_times, strict=True):
        their_time = theirs.milliseconds(queries, yields)
        way = "yield_" if yields else "on_model"
        print(f"{way}: dors {our_time:.2f} ms, clingo {their_time:.2f} ms, ratio {our_time / their_time:.2f}")
    if ours.rosters != theirs.rosters:
        sys.exit(f"dors found {ours.rosters} rosters, and clingo {theirs.rosters}")


if __name__ == "__main__":
    main()
