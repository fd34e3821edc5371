#!/usr/bin/env python3
"""Compare dors-ground, grounder included, with the grounder alone: CPU time and peak memory.

Each FOLDER holds instances. Its encoding is the file named `encoding.*` in it, unless --encoding names one.
Exits with 1 if time passes 1.35 times the grounder's in the geometric mean or 1.7 times on a folder, or if memory
passes twice the larger of the grounder's and the size of the output.
"""

import argparse
import os
import random
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import families

MOST_MEAN_TIME = 1.35
MOST_TIME = 1.7
MOST_MEMORY = 2.0
SAMPLE_SECONDS = 0.005


@dataclass
class Cost:
    seconds: float = 0.0
    megabytes: float = 0.0
    output_megabytes: float = 0.0


def facts(size: int) -> Iterator[str]:
    rng = random.Random(1)
    yield "{ keep(X) } :- edge(X,X,_).\n#show keep/1.\n"
    for number in range(size):
        yield f"edge({rng.randrange(size)},{rng.randrange(size)},w{number % 100}).\n"


def ground_rules(size: int) -> Iterator[str]:
    """Random clauses and implications, written out as rules."""
    rng = random.Random(2)
    atoms = size // 20
    yield f"{{ x(1..{atoms}) }}.\n"
    for number in range(size // 5):
        body = ", ".join(f"{rng.choice(['', 'not '])}x({rng.randint(1, atoms)})" for _ in range(3))
        yield f"y({number}) :- {body}.\n" if number % 2 else f":- {body}.\n"


def ground_aggregates(size: int) -> Iterator[str]:
    """Ground rules that each have auxiliary atoms. gringo takes quadratic time on them, so they are few."""
    rng = random.Random(3)
    atoms = size // 1000
    for number in range(1, atoms + 1):
        yield f"1 {{ x({number},1); x({number},2); x({number},3) }} 1.\n"
        elements = "; ".join(f"x({rng.randint(1, atoms)},{rng.randint(1, 3)})" for _ in range(4))
        yield f"y({number}) :- 2 {{ {elements} }}.\n" if number % 2 else f":- 3 {{ {elements} }}.\n"


SYNTHETIC: dict[str, Callable[[int], Iterator[str]]] = {
    "facts": facts,
    "ground rules": ground_rules,
    "ground aggregates": ground_aggregates,
}


def kilobytes_in_use(process: int) -> int:
    """Of a process and all below it, with shared pages counted once. 0 without Linux's /proc."""
    try:
        lines = Path(f"/proc/{process}/smaps_rollup").read_text().splitlines()
        threads = Path(f"/proc/{process}/task").glob("*/children")
        children = [child for thread in threads for child in thread.read_text().split()]
    except OSError:
        return 0
    own = sum(int(line.split()[1]) for line in lines if line.startswith("Pss:"))
    return own + sum(kilobytes_in_use(int(child)) for child in children)


def run(command: list[str], sample: bool) -> Cost:
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(command, stdout=output if sample else subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        peak = 0
        while True:
            ended, status, usage = os.wait4(process.pid, os.WNOHANG if sample else 0)
            if ended:
                break
            peak = max(peak, kilobytes_in_use(process.pid))
            time.sleep(SAMPLE_SECONDS)
        written = output.seek(0, os.SEEK_END)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{shlex.join(command)} failed with status {process.returncode}")
    return Cost(usage.ru_utime + usage.ru_stime, (peak or usage.ru_maxrss) / 1024, written / 2**20)


def compare(name: str, programs: list[list[Path]], arguments: argparse.Namespace) -> tuple[float, float]:
    """Prints the total of the fastest runs and the highest peak, and gives the ratios of time and memory."""
    mode = ["--mode=gringo"] if "clingo" in arguments.grounder else []
    commands = [
        [*shlex.split(arguments.grounder), *mode],
        [str(arguments.bin / "dors-ground"), "--grounder", arguments.grounder],
    ]
    alone, ours = totals = [Cost(), Cost()]
    for files in programs:
        lines = [[*command, *map(str, files)] for command in commands]
        rounds = [[run(line, sample=False).seconds for line in lines] for _ in range(arguments.repeat)]
        for total, line, seconds in zip(totals, lines, zip(*rounds, strict=True), strict=True):
            total.seconds += min(seconds)
            sampled = run(line, sample=True)
            total.megabytes = max(total.megabytes, sampled.megabytes)
            total.output_megabytes = max(total.output_megabytes, sampled.output_megabytes)
    slower, larger = ours.seconds / alone.seconds, ours.megabytes / max(alone.megabytes, ours.output_megabytes)
    print(
        f"| {name} | {len(programs)} | {alone.seconds:.2f} | {ours.seconds:.2f} | {slower:.2f} "
        f"| {alone.megabytes:.0f} | {ours.output_megabytes:.0f} | {ours.megabytes:.0f} | {larger:.2f} |",
        flush=True,
    )
    return slower, larger


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    families.add_arguments(parser)
    parser.add_argument("--synthetic", type=int, metavar="N", help="also N facts, and N/5 and N/500 ground rules")
    parser.add_argument("--grounder", default="gringo")
    parser.add_argument("--repeat", type=int, default=3, metavar="N", help="take the fastest of N runs")
    arguments = parser.parse_args()
    if not arguments.folders and not arguments.synthetic:
        parser.error("name a folder, or give --synthetic")

    times = "| Family | Instances | Grounder, s | dors-ground, s | Ratio |"
    print(times, "Grounder, MB | Output, MB | dors-ground, MB | Ratio |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|--:|")
    results = [compare(folder.name, families.programs_in(folder, arguments), arguments) for folder in arguments.folders]
    for name, lines in SYNTHETIC.items() if arguments.synthetic else ():
        with tempfile.NamedTemporaryFile("w", suffix=".lp") as file:
            file.writelines(lines(arguments.synthetic))
            file.flush()
            results.append(compare(name, [[Path(file.name)]], arguments))
    ratios, memories = zip(*results, strict=True)
    mean = statistics.geometric_mean(ratios)
    print(f"\nGeometric mean of the ratios of time: {mean:.2f}")
    return int(mean > MOST_MEAN_TIME or max(ratios) > MOST_TIME or max(memories) > MOST_MEMORY)


if __name__ == "__main__":
    sys.exit(main())
