#!/usr/bin/env python3
"""Race dors against clingo on incremental encodings: how many times sooner it finds the shortest plan.

Each FOLDER holds a domain: `encoding.asp` with the parts of incmode, and instances. The two take turns, and times are
on the wall clock, with grounding. A time-out counts as the limit. Instances that neither solves have a figure of
their own: the ratio of the times to the last horizon that both reach. Exits with 1 if two horizons differ.
"""

import argparse
import shlex
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

import families
import runs


@dataclass
class Run:
    # When the search of each horizon began, and when the last ended.
    starts: list[float]
    seconds: float
    has_plan: bool

    def __str__(self) -> str:
        return f"{len(self.starts)}{'' if self.has_plan else '+'} calls in {self.seconds:.2f} s"


def plan(command: list[str], files: list[Path], limit: int) -> Run:
    with tempfile.NamedTemporaryFile("w", suffix=".lp") as incmode, tempfile.TemporaryFile("w+") as errors:
        print("#include <incmode>.", file=incmode, flush=True)
        words = [*command, *map(str, files), incmode.name, "--quiet=2", f"--time-limit={limit}"]
        start = time.monotonic()

        def elapsed() -> float:
            return min(limit, max(runs.SHORTEST, time.monotonic() - start))

        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=errors, text=True) as process:
            starts = [elapsed() for line in process.stdout or [] if line.startswith("Solving...")]
        if not starts:
            errors.seek(0)
            sys.exit(f"{shlex.join(words)} failed with status {process.returncode}:\n{errors.read()}")
    return Run(starts, elapsed(), process.returncode in (10, 30))


def mean(ratios: list[float]) -> str:
    return f"{geometric_mean(ratios):.2f} on {len(ratios)}" if ratios else "none"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    families.add_arguments(parser)
    parser.add_argument("--time-limit", type=int, default=20, metavar="SECONDS")
    parser.add_argument("--rival", default="clingo", metavar="COMMAND")
    arguments = parser.parse_args()
    commands = [[str(arguments.bin / "dors")], shlex.split(arguments.rival)]
    means: dict[str, list[float]] = {"plans": [], "refutations": []}
    for folder in arguments.folders:
        ratios: dict[str, list[float]] = {kind: [] for kind in means}
        for files in families.programs_in(folder, arguments):
            ours, theirs = (plan(command, files, arguments.time_limit) for command in commands)
            print(f"  {files[-1].name}: {ours} against {theirs}", flush=True)
            common = min(len(ours.starts), len(theirs.starts))
            if any(
                one.has_plan and len(one.starts) < len(other.starts) for one, other in ((ours, theirs), (theirs, ours))
            ):
                sys.exit("the horizons differ")
            if ours.has_plan or theirs.has_plan:
                ratios["plans"].append(theirs.seconds / ours.seconds)
            else:
                ratios["refutations"].append(theirs.starts[common - 1] / ours.starts[common - 1])
        print(f"{folder.name}:", ", ".join(f"{kind} {mean(own)}" for kind, own in ratios.items()), flush=True)
        for kind, own in ratios.items():
            means[kind] += [geometric_mean(own)] if own else []
    print("Mean over domains:", ", ".join(f"{kind} {mean(own)}" for kind, own in means.items()))


if __name__ == "__main__":
    main()
