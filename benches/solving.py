#!/usr/bin/env python3
"""Compare dors-solve without a policy with clasp: CPU time, reading included, and peak memory.

Each FOLDER holds instances. Its encoding is the file named `encoding.*` in it, unless --encoding names one.
clasp reads gringo's output, and dors-solve that of dors-ground. Exits with 1 if their verdicts differ.
"""

import argparse
import math
import os
import resource
import signal
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import families

CLASP_AS = {"cdcl": [], "dpll": ["--no-lookback", "--lookahead=atom", "--heuristic=unit"]}
VERDICTS = {10: "satisfiable", 30: "satisfiable", 20: "unsatisfiable"}
# Below this, a time is mostly the start of a process.
SHORTEST = 0.01


@dataclass
class Run:
    verdict: str | None
    seconds: float
    megabytes: float


def solve(command: list[str], limit: float) -> Run:
    """A time-out counts as twice the limit."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    # The kernel counts in ticks, and may end a process a little early.
    resource.prlimit(process.pid, resource.RLIMIT_CPU, (math.ceil(limit) + 1, math.ceil(limit) + 1))
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    seconds = usage.ru_utime + usage.ru_stime
    verdict = VERDICTS.get(process.returncode) if seconds < limit else None
    if process.returncode not in {*VERDICTS, -signal.SIGKILL}:
        sys.exit(f"{command[0]} failed with status {process.returncode}")
    return Run(verdict, seconds if verdict else 2 * limit, usage.ru_maxrss / 1024)


def compare(arguments: argparse.Namespace, files: list[Path]) -> list[Run]:
    """The run of clasp, then ours."""
    pipelines = [
        ("gringo", ["clasp", *CLASP_AS[arguments.engine]]),
        (arguments.bin / "dors-ground", [str(arguments.bin / "dors-solve"), "--engine", arguments.engine]),
    ]
    runs = []
    for grounder, solver in pipelines:
        with tempfile.NamedTemporaryFile() as ground:
            subprocess.run([grounder, *files], stdout=ground, stderr=subprocess.DEVNULL, check=True)
            runs.append(solve([*solver, "-q", ground.name], arguments.time_limit))
    if len({run.verdict for run in runs} - {None}) > 1:
        sys.exit(f"the verdicts on {files[-1]} differ: {runs}")
    if arguments.verbose:
        print(files[-1], *runs, file=sys.stderr)
    return runs


def print_row(name: str, pairs: list[list[Run]]) -> None:
    sides = list(zip(*pairs, strict=True))
    cells = [str(sum(run.verdict is not None for run in side)) for side in sides]
    cells += [f"{statistics.mean(run.seconds for run in side):.2f}" for side in sides]
    cells += [f"{statistics.geometric_mean(max(run.seconds, SHORTEST) for run in side):.2f}" for side in sides]
    cells += [f"{max(run.megabytes for run in side):.0f}" for side in sides]
    print(f"| {name} | {len(pairs)} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    families.add_arguments(parser)
    parser.add_argument("--engine", choices=CLASP_AS, default="cdcl", help="with dpll, clasp runs as DPLL too")
    parser.add_argument("--time-limit", type=float, default=10, metavar="SECONDS")
    parser.add_argument("-j", "--jobs", type=int, default=1, metavar="N", help="instances at once")
    parser.add_argument("-v", "--verbose", action="store_true", help="list each run on standard error")
    arguments = parser.parse_args()
    if not arguments.folders:
        parser.error("name a folder")

    columns = [f"{what}: clasp | dors" for what in ("Solved", "PAR2, s", "Geometric mean, s", "Peak MB")]
    print(f"| Family | Instances | {' | '.join(columns)} |\n|---|{'--:|' * 9}")
    everything = []
    with ThreadPoolExecutor(arguments.jobs) as pool:
        for folder in arguments.folders:
            pairs = list(pool.map(partial(compare, arguments), families.programs_in(folder, arguments)))
            print_row(folder.name, pairs)
            everything += pairs
    print_row("all", everything)


if __name__ == "__main__":
    main()
