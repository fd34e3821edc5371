#!/usr/bin/env python3
"""Race solvers against clasp: how many times sooner each gets as good a result, by family.

Each FOLDER holds a family: `encoding.lp`, and instances beside it or in `instances/`. All solvers read the output of
dors-ground. A family's figure is the geometric mean over its instances, against the rival that does best on that
family. Exits with 1 if two verdicts differ.
"""

import argparse
import itertools
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median, median_low

import families
import plot
import runs

CP_SAT = "cp-sat"
EXPERT = {
    True: "usc=clasp --opt-strategy=usc --opt-usc-shrink=rgs --configuration=trendy",
    False: "trendy=clasp --configuration=trendy",
}


@dataclass
class Family:
    name: str
    instances: list[str]
    # By the solver's name, one run for each instance and seed.
    ours: dict[str, list[runs.Run]]
    rivals: dict[str, list[runs.Run]]

    def speedups(self, solver: str) -> tuple[str, list[float]]:
        """The rival that does best against `solver`, and the speedup on each instance."""
        against = {name: list(map(runs.speedup, self.ours[solver], theirs)) for name, theirs in self.rivals.items()}
        return min(against.items(), key=lambda item: geometric_mean(item[1]))


def ground(files: list[Path], target: Path) -> Path:
    if not target.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        subprocess.run(["dors-ground", "-o", target, *files], stderr=subprocess.DEVNULL, check=True)
    return target


def has_costs(program: Path) -> bool:
    with program.open("rb") as lines:
        return any(line.startswith(b"2 ") for line in lines)


def solve(command: str, program: Path, limit: int, seed: int) -> runs.Run:
    if command != CP_SAT:
        return runs.solve(command, program, limit, seed)
    # Only this rival needs a package.
    import cpsat

    return cpsat.solve(program, limit, seed)


def race(folder: Path, arguments: argparse.Namespace) -> Family:
    store = arguments.store / folder.name
    programs = [ground(files, store / f"{files[-1].stem}.aspif") for files in families.programs_in(folder, arguments)]
    solvers = arguments.solver or ["dors=dors-solve"]
    rivals = arguments.rival or ["default=clasp", EXPERT[has_costs(programs[0])]]
    trials = list(itertools.product(programs, range(arguments.seeds)))
    family = Family(folder.name, [program.stem for program, _ in trials], {}, {})
    for program, seed in trials:
        for side, entries in ((family.ours, solvers), (family.rivals, rivals)):
            for name, _, command in (entry.partition("=") for entry in entries):
                record = store / f"{program.stem}.{name}.{arguments.time_limit}s.{seed}.json"
                make = partial(solve, command.replace("{family}", folder.name), program, arguments.time_limit, seed)
                side.setdefault(name, []).append(runs.stored(record, make))
    return family


def print_instances(family: Family) -> None:
    for index, instance in enumerate(family.instances):
        cells = [f"{name} {series[index]}" for name, series in (family.ours | family.rivals).items()]
        print(
            f"{family.name}/{instance}: {family.speedups(next(iter(family.ours)))[1][index]:.2f}",
            *cells,
            sep=" | ",
            file=sys.stderr,
        )


def print_table(raced: list[Family]) -> None:
    """The rival and the memory are those beside the first solver."""
    solvers = list(raced[0].ours)
    print(f"| Family | Runs | Better rival | {' | '.join(solvers)} | Memory |")
    print(f"|---|--:|---|{'--:|' * (len(solvers) + 1)}")
    rows = []
    for family in raced:
        rival = family.speedups(solvers[0])[0]
        ours, theirs = (max(run.megabytes for run in side) for side in (family.ours[solvers[0]], family.rivals[rival]))
        rows.append([*(geometric_mean(family.speedups(solver)[1]) for solver in solvers), ours / theirs])
        print(
            f"| {family.name} | {len(family.instances)} | {rival} | {' | '.join(f'{cell:.2f}' for cell in rows[-1])} |"
        )
    for name, average in (("Geometric mean", geometric_mean), ("Median", median)):
        print(f"| {name} | | | {' | '.join(f'{average(column):.2f}' for column in zip(*rows, strict=True))} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    families.add_arguments(parser)
    parser.add_argument(
        "--solver", action="append", metavar="NAME=COMMAND", help="{family} stands for the family's name"
    )
    parser.add_argument(
        "--rival",
        action="append",
        metavar="NAME=COMMAND",
        help=f"default: clasp, plain and as an expert sets it; the command {CP_SAT} is CP-SAT, for tight programs",
    )
    parser.add_argument("--seeds", type=int, default=2, metavar="N")
    parser.add_argument("--time-limit", type=int, default=10, metavar="SECONDS")
    parser.add_argument(
        "--store", type=Path, metavar="FOLDER", help="keep ground programs and runs here, and reuse them"
    )
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help="draw cost over time in the first family's median run, as SVG"
    )
    parser.add_argument("-v", "--verbose", action="store_true", help="list each run on standard error")
    arguments = parser.parse_args()
    if not arguments.folders:
        parser.error("name a folder")
    os.environ["PATH"] = f"{arguments.bin}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as scratch:
        arguments.store = arguments.store or Path(scratch)
        raced = []
        for folder in arguments.folders:
            raced.append(race(folder, arguments))
            if arguments.verbose:
                print_instances(raced[-1])
    print_table(raced)
    if arguments.plot:
        first = raced[0]
        speedups = first.speedups(next(iter(first.ours)))[1]
        middle = speedups.index(median_low(speedups))
        curves = {name: series[middle] for name, series in (first.rivals | first.ours).items()}
        arguments.plot.write_text(plot.cost_over_time(f"{first.name}, instance {first.instances[middle]}", curves))


if __name__ == "__main__":
    main()
