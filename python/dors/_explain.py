"""Why there is no answer, or what the best one pays."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from clingo import Symbol

from _dors import native
from _dors.commands import grounder
from dors._errors import Error
from dors._solve import Atom, Status
from dors._symbols import given, parsed
from dors._values import limit

_ASSUMPTIONS = "<assumptions>"


@dataclass(frozen=True)
class BlamedRule:
    """A rule, and the values of its global variables in each instance that takes part. None stands for all."""

    name: str
    file: str
    line: int
    text: str
    instances: list[dict[str, Symbol]] | None


@dataclass(frozen=True)
class Payment:
    """What a weak constraint or a `#minimize` costs at one priority, and the weight and values of each instance."""

    name: str
    file: str
    line: int
    text: str
    priority: int
    total: int
    instances: list[tuple[int, dict[str, Symbol]]]


@dataclass(frozen=True)
class Explanation:
    """It prints as `dors --explain` prints it, and is empty after an answer without costs or without a result."""

    status: Status
    text: str = field(repr=False)
    rules: list[BlamedRule] = field(default_factory=list)
    """Those that conflict, together with `assumptions`."""
    assumptions: list[tuple[Symbol, bool]] = field(default_factory=list)
    facts: list[Symbol] = field(default_factory=list)
    """The given facts that the instances use."""
    blocking_facts: list[Symbol] = field(default_factory=list)
    """The facts that took away a choice."""
    minimal: bool = False
    """Without any one instance or assumption there would be an answer. Only the time limit leaves this open."""
    elsewhere: bool = False
    """No constraint or bound is to blame, and `rules` are the others that take part."""
    payments: list[Payment] = field(default_factory=list)

    def __str__(self) -> str:
        return self.text


def _values(values: dict[str, str]) -> dict[str, Symbol]:
    return {name: parsed(value) for name, value in values.items()}


def _place(rule: dict[str, Any]) -> tuple[str, str, int, str]:
    return rule["Name"], rule["File"], rule["Line"], rule["Text"]


def _blamed(rule: dict[str, Any]) -> BlamedRule:
    instances = rule["Instances"]
    return BlamedRule(*_place(rule), None if instances is None else [_values(values) for values in instances])


def _payment(rule: dict[str, Any]) -> Payment:
    instances = [(instance["Weight"], _values(instance["Values"])) for instance in rule["Instances"]]
    return Payment(*_place(rule), rule["Priority"], rule["Total"], instances)


def explain(
    program: native.Program,
    *,
    assumptions: Iterable[tuple[Atom, bool]] | Mapping[Symbol, bool] | Mapping[str, bool] = (),
    time_limit: float | None = None,
) -> Explanation:
    """Solve under the `assumptions`, and tell which rules conflict, or else what the best answer pays."""
    pairs = assumptions.items() if isinstance(assumptions, Mapping) else assumptions
    assumed = [(given(atom), holds) for atom, holds in pairs]
    for atom, _ in assumed:
        if not str(atom).lstrip("-_")[:1].islower() or atom.name == "_nu":
            raise Error(f"cannot explain under `{atom}`, which is no atom of the source")
    constraints = "".join(
        f"%@rule assumption_{number}\n:- {'not ' if holds else ''}{atom}.\n"
        for number, (atom, holds) in enumerate(assumed, 1)
    )
    status, data, text = native.explain(
        program, grounder(), (_ASSUMPTIONS, constraints), limit("time_limit", time_limit)
    )
    found = json.loads(data) or {}
    if not (conflict := found.get("Conflict")):
        return Explanation(Status[status], text, payments=[_payment(rule) for rule in found.get("Costs", ())])
    rules = [_blamed(rule) for rule in conflict["Rules"]]
    return Explanation(
        Status[status],
        text,
        rules=[rule for rule in rules if rule.file != _ASSUMPTIONS],
        assumptions=[assumed[rule.line // 2 - 1] for rule in rules if rule.file == _ASSUMPTIONS],
        facts=[parsed(fact) for fact in conflict["Facts"]],
        blocking_facts=[parsed(fact) for fact in conflict["BlockingFacts"]],
        minimal=conflict["Minimal"],
        elsewhere=conflict["Elsewhere"],
    )
