#!/usr/bin/env python3
"""Compare dors-ground, through an old grounder and through gringo, with the old grounder alone on random programs.

Needs the dors commands, gringo, and lparse or gringo3 on PATH. Prints each program on which they differ, shrunk.
"""

import argparse
import json
import subprocess
import sys

from generator import Generator
from gringo3 import Gringo3
from lparse import Lparse

Answers = list[tuple[list[str], list[int]]]

LANGUAGES: dict[str, type[Generator]] = {"lparse": Lparse, "gringo3": Gringo3}


def solve(grounder: list[str], program: str, seconds: float) -> Answers | None:
    """Every answer set with its costs, or None if the program is not grounded."""
    try:
        ground = subprocess.run(grounder, input=program.encode(), capture_output=True, timeout=seconds, check=True)
    except subprocess.SubprocessError:
        return None
    # clasp is wrong on some of these programs, and hangs on others.
    solver = ["dors-solve", "-n", "3000", "--opt-mode=enum", "--outf=2"]
    solved = subprocess.run(solver, input=ground.stdout, capture_output=True, check=False)
    if not solved.stdout:
        print(f"{grounder[0]} wrote no sound ground program:", solved.stderr.decode().strip(), file=sys.stderr)
        return None
    result = json.loads(solved.stdout)
    if result["Result"] == "UNKNOWN" or result["Models"]["Number"] >= 3000:
        return None
    witnesses = result["Call"][0].get("Witnesses", [])
    costs = [witness.get("Costs", []) for witness in witnesses]
    # gringo leaves out a level that has no literal.
    levels = [level for level in zip(*costs, strict=True) if any(level)]
    return sorted((sorted(it["Value"]), [level[index] for level in levels]) for index, it in enumerate(witnesses))


def differs(dialect: str, statements: list[str], grounder: str) -> bool | None:
    """None if the old grounder itself fails."""
    language = LANGUAGES[dialect]
    program = "\n".join([language.prelude, *statements]) + "\n"
    # lparse loops for ever on some programs.
    expected = solve(list(language.command), program, 2)
    if expected is None:
        return None
    return solve(["dors-ground", "--dialect", dialect, "--grounder", grounder], program, 30) != expected


def shrink(dialect: str, statements: list[str], grounder: str) -> list[str]:
    for index in reversed(range(len(statements))):
        rest = statements[:index] + statements[index + 1 :]
        if differs(dialect, rest, grounder):
            statements = rest
    return statements


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dialect", choices=LANGUAGES)
    parser.add_argument("first_seed", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("--grounder", action="append", help="default: the old grounder and gringo")
    arguments = parser.parse_args()
    compared = failed = 0
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.count):
        generator = LANGUAGES[arguments.dialect](seed)
        statements = [generator.statement() for _ in range(generator.random.randint(1, 4))]
        for grounder in arguments.grounder or [arguments.dialect, "gringo"]:
            outcome = differs(arguments.dialect, statements, grounder)
            if outcome is None:
                break
            compared += 1
            if outcome:
                failed += 1
                print(f"seed {seed}, {grounder}:", *shrink(arguments.dialect, statements, grounder), flush=True)
    print(f"{compared} comparisons, {failed} differences")
    return int(failed > 0 or compared == 0)


if __name__ == "__main__":
    sys.exit(main())
