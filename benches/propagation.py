#!/usr/bin/env python3
"""Propagations and conflicts per CPU second, beside CaDiCaL's on the completion of the same tight programs.

Each FOLDER holds a family without costs. A sum becomes clauses through its decision diagram. Rates include reading.
"""

import argparse
import functools
import itertools
import re
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

import completion
import families


def as_clauses(program: completion.Completion, reached: int, terms: completion.Terms, bound: int, true: int) -> None:
    rest = [*itertools.accumulate((weight for _, weight in reversed(terms)), initial=0)][::-1]

    @functools.cache
    def node(position: int, missing: int) -> int:
        if not 0 < missing <= rest[position]:
            return true if missing <= 0 else -true
        (literal, weight), own = terms[position], program.new_literal()
        taken, left = node(position + 1, missing - weight), node(position + 1, missing)
        program.clauses += [[-own, taken], [-own, literal, left], [own, -left], [own, -literal, -taken]]
        return own

    program.clauses += [[-reached, node(0, bound)], [reached, -node(0, bound)]]


def dimacs(program: completion.Completion) -> str:
    true = program.conjunction([])
    for reached, terms, bound in program.sums:
        as_clauses(program, reached, terms, bound, true)
    lines = (" ".join(map(str, [*clause, 0])) for clause in program.clauses)
    return "\n".join([f"p cnf {program.variables} {len(program.clauses)}", *lines, ""])


def rates(command: list[str | Path]) -> list[float]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    output = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
    counts = (re.search(rf"^(?:c )?{name}\s*:\s*(\d+)", output, re.I | re.M) for name in ("propagations", "conflicts"))
    return [max(1, int(count[1]) if count else 0) / seconds for count in counts]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    families.add_arguments(parser)
    parser.add_argument("--time-limit", type=int, default=10, metavar="SECONDS")
    arguments = parser.parse_args()
    sys.setrecursionlimit(10**6)
    print("| Family | Million propagations a second: dors | CaDiCaL | Thousand conflicts a second: dors | CaDiCaL |")
    print("|---|--:|--:|--:|--:|")
    for folder in arguments.folders:
        rows = []
        for files in families.programs_in(folder, arguments):
            with tempfile.TemporaryDirectory() as scratch:
                ground, cnf = Path(scratch, "ground.aspif"), Path(scratch, "ground.cnf")
                subprocess.run([arguments.bin / "dors-ground", "-o", ground, *files], capture_output=True, check=True)
                cnf.write_text(dimacs(completion.read(ground)))
                ours = rates(
                    [arguments.bin / "dors-solve", "-q", "--stats", f"--time-limit={arguments.time_limit}", ground]
                )
                theirs = rates(["cadical", "-n", "-t", str(arguments.time_limit), cnf])
            rows.append([ours[0] / 1e6, theirs[0] / 1e6, ours[1] / 1e3, theirs[1] / 1e3])
        cells = (f"{geometric_mean(column):.1f}" for column in zip(*rows, strict=True))
        print(f"| {folder.name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
