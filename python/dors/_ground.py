"""The functions that take source text."""

from collections.abc import Mapping
from typing import Literal, TypeAlias

from clingo import Symbol

from _dors.commands import grounder
from _dors.native import Grounding, Policy, Program
from dors._errors import warn
from dors._values import Path, Paths, limit, loaded, paths

Constants: TypeAlias = Mapping[str, int | str | Symbol]
Dialect: TypeAlias = Literal["gringo", "lparse", "gringo3"]


def _grounding(constants: Constants | None, dialect: Dialect | None, try_: Paths) -> Grounding:
    pairs = [(name, str(value)) for name, value in (constants or {}).items()]
    return Grounding(grounder(), pairs, dialect, paths(try_))


def ground(
    files: Paths = (),
    *,
    text: str | None = None,
    constants: Constants | None = None,
    dialect: Dialect | None = None,
    try_: Paths = (),
    policy: Policy | Path | None = None,
) -> Program:
    """Ground `files` and `text` together. A constant's string is read as a term, as after `-c`.

    The constraints in the files `try_` are streamliners, as after `--try`. Those of `policy` follow them.
    """
    program, messages = _grounding(constants, dialect, try_).ground(paths(files), text, loaded(policy))
    warn(messages)
    return program


def learn(
    encoding_files: Paths,
    instances: Paths,
    *,
    budget: float | None = None,
    constants: Constants | None = None,
    dialect: Dialect | None = None,
    try_: Paths = (),
) -> Policy:
    """Learn from instance files, or folders of them, on all cores and for `budget` seconds (default 300)."""
    grounding = _grounding(constants, dialect, try_)
    policy, messages = grounding.learn(paths(encoding_files), paths(instances), limit("budget", budget))
    warn(messages)
    return policy
