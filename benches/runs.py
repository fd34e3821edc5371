"""One run of a solver with clasp's command line, and the measure that compares two."""

import json
import math
import os
import shlex
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import geometric_mean

# Below this, a time is mostly the start of a process.
SHORTEST = 0.1
# The costs, and 0 for a verdict or 1 for none. Lower is better.
Result = tuple[list[float], int]
NOTHING: Result = ([math.inf], 1)
# The shares of the limit at which each run's result is taken as a target.
MARKS = (1 / 16, 1 / 8, 1 / 4, 1 / 2, 1)
# Costs that are higher by this share, on their last level, count as level.
TOLERANCE = 0.01


@dataclass
class Run:
    limit: int
    # Ever better results, each with its time on the wall clock.
    steps: list[tuple[float, Result]]
    status: int
    megabytes: float

    def __str__(self) -> str:
        seconds, (costs, is_open) = self.steps[-1]
        return f"{' '.join(map(str, costs))}{'' if is_open else '*'} at {seconds:.1f} s, {self.megabytes:.0f} MB"

    def held_at(self, share: float) -> Result:
        return min(result for seconds, result in self.steps if seconds <= share * self.limit)

    def time_to(self, target: Result) -> float:
        first = next((seconds for seconds, result in self.steps if reaches(result, target)), self.limit)
        return max(SHORTEST, first)


def reaches(result: Result, target: Result) -> bool:
    costs, is_open = target
    if is_open:
        return result[0] <= [*costs[:-1], costs[-1] + TOLERANCE * abs(costs[-1])]
    return result <= target


def solve(command: str, program: Path, limit: int, seed: int) -> Run:
    words = [*shlex.split(command), f"--time-limit={limit}", "--quiet=2,0", f"--seed={seed}", str(program)]
    steps, start = [(0.0, NOTHING)], time.monotonic()
    guarded = ["timeout", "-k", "1", str(limit + 3), *words]
    with subprocess.Popen(guarded, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        for line in process.stdout or []:
            if line.startswith("Optimization:"):
                steps.append((time.monotonic() - start, ([int(cost) for cost in line.split()[1:]], 1)))
        _, ending, usage = os.wait4(process.pid, 0)
        status = process.returncode = os.waitstatus_to_exitcode(ending)
    if status in (2, 65, 101, 126, 127):
        sys.exit(f"{shlex.join(words)} failed with status {status}")
    if status in (20, 30) or (status == 10 and len(steps) == 1):
        steps.append((time.monotonic() - start, (steps[-1][1][0] if len(steps) > 1 else [], 0)))
    steps = [(min(seconds, limit), result) for seconds, result in steps]
    return Run(limit, steps, status, usage.ru_maxrss / 1024)


def stored(record: Path, make: Callable[[], Run]) -> Run:
    """The run in `record`, which is made if it is missing."""
    if not record.exists():
        record.write_text(json.dumps(asdict(make())))
    run = Run(**json.loads(record.read_text()))
    run.steps = [(seconds, (costs, is_open)) for seconds, (costs, is_open) in run.steps]
    return run


def speedup(ours: Run, theirs: Run) -> float:
    """The geometric mean of the ratios of the times to ten targets. With one, a last lucky step would decide."""
    our_last, their_last = ours.steps[-1][1], theirs.steps[-1][1]
    if our_last[1] == their_last[1] == 0 and (our_last != their_last or (ours.status == 20) != (theirs.status == 20)):
        sys.exit(f"two verdicts differ: {ours} and {theirs}")
    targets = [run.held_at(mark) for run in (ours, theirs) for mark in MARKS]
    return geometric_mean([theirs.time_to(it) / ours.time_to(it) for it in targets if it != NOTHING] or [1])
