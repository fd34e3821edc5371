"""CP-SAT as a rival on tight programs, with one thread. It needs the package `ortools`.

The time of building its model in Python is not counted. Levels of costs are solved one after the other.
"""

import math
import resource
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

import completion
import runs

SATISFIABLE, UNSATISFIABLE, OPTIMAL, UNKNOWN = 10, 20, 30, 0


def build(program: completion.Completion) -> tuple[Any, list[Any]]:
    """The model, and the costs with the highest priority first."""
    model = cp_model.CpModel()
    variables = [model.new_bool_var("") for _ in range(program.variables + 1)]

    def literal(number: int) -> Any:  # noqa: ANN401
        return variables[number] if number > 0 else ~variables[-number]

    def total(terms: Iterable[tuple[int, int]]) -> Any:  # noqa: ANN401
        return cp_model.LinearExpr.sum([weight * literal(number) for number, weight in terms])

    for clause in program.clauses:
        model.add_bool_or(map(literal, clause))
    for reached, terms, bound in program.sums:
        model.add(total(terms) >= bound).only_enforce_if(literal(reached))
        model.add(total(terms) < bound).only_enforce_if(literal(-reached))
    return model, [total(terms) for _, terms in sorted(program.costs.items(), reverse=True)]


def solve(program: Path, limit: int, seed: int) -> runs.Run:
    model, levels = build(completion.read(program))
    steps, start = [(0.0, runs.NOTHING)], time.monotonic()

    class Recorder(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            result: runs.Result = ([self.value(level) for level in levels], 1)
            if levels and result < steps[-1][1]:
                steps.append((time.monotonic() - start, result))

    for level in levels or [0]:
        model.minimize(level)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers, solver.parameters.random_seed = 1, seed
        solver.parameters.max_time_in_seconds = max(0.0, start + limit - time.monotonic())
        ending = solver.solve(model, Recorder())
        if ending != cp_model.OPTIMAL:
            break
        model.add(level <= solver.value(level))
    costs, status = steps[-1][1][0], UNKNOWN
    if ending in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        steps.append((time.monotonic() - start, ([] if costs == [math.inf] else costs, 0)))
        status = UNSATISFIABLE if ending == cp_model.INFEASIBLE else OPTIMAL if levels else SATISFIABLE
    steps = [(min(seconds, limit), result) for seconds, result in steps]
    return runs.Run(limit, steps, status, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
