#!/usr/bin/env python3
"""Race dors against clingo on incremental encodings: how many times sooner it finds the shortest plan.

Each FOLDER holds a domain: `encoding.asp` with the parts of incmode, and instances. The two take turns, and times are
on the wall clock, with grounding. A time-out counts as the limit, and an instance that neither solves is left out.
Exits with 1 if two horizons differ.
"""

import argparse
import re
import shlex
import subprocess
import sys
import time
from pathlib import Path
from statistics import geometric_mean

import families
import runs


def plan(command: list[str], files: list[Path], limit: int) -> tuple[float, int, bool]:
    """The seconds, the number of horizons that were tried, and whether the last has a plan."""
    words = [*command, *map(str, files), "-", "--quiet=2", f"--time-limit={limit}"]
    start = time.monotonic()
    done = subprocess.run(words, input="#include <incmode>.", capture_output=True, text=True, check=False)
    seconds, calls = time.monotonic() - start, re.search(r"^Calls\s*: (\d+)", done.stdout, re.MULTILINE)
    if not calls:
        sys.exit(f"{shlex.join(words)} failed with status {done.returncode}:\n{done.stderr}")
    return min(limit, max(runs.SHORTEST, seconds)), int(calls[1]), done.returncode in (10, 30)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    families.add_arguments(parser)
    parser.add_argument("--time-limit", type=int, default=20, metavar="SECONDS")
    parser.add_argument("--rival", default="clingo", metavar="COMMAND")
    arguments = parser.parse_args()
    commands, means = [[str(arguments.bin / "dors")], shlex.split(arguments.rival)], []
    for folder in arguments.folders:
        ratios = []
        for files in families.programs_in(folder, arguments):
            ours, theirs = (plan(command, files, arguments.time_limit) for command in commands)
            shown = (
                f"{calls}{'' if is_solved else '+'} calls in {seconds:.2f} s"
                for seconds, calls, is_solved in (ours, theirs)
            )
            print(f"  {files[-1].name}: {' against '.join(shown)}", flush=True)
            if any(one[2] and one[1] < other[1] for one, other in ((ours, theirs), (theirs, ours))):
                sys.exit("the horizons differ")
            ratios += [theirs[0] / ours[0]] if ours[2] or theirs[2] else []
        if ratios:
            means.append(geometric_mean(ratios))
            print(f"{folder.name}: {means[-1]:.2f} on {len(ratios)} instances", flush=True)
    print(f"Mean: {geometric_mean(means):.2f}" if means else "Nobody found a plan.")


if __name__ == "__main__":
    main()
