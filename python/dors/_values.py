"""Arguments that several functions take."""

import os
from collections.abc import Iterable
from datetime import timedelta
from typing import TypeAlias

from _dors.native import Policy

Path: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = Path | Iterable[Path]

# Longer than any run, and short enough to add to a clock reading.
_LONGEST = 100_000_000


def paths(given: Paths) -> list[Path]:
    return [given] if isinstance(given, str | os.PathLike) else list(given)


def loaded(policy: Policy | Path | None) -> Policy | None:
    return Policy.load(policy) if isinstance(policy, str | os.PathLike) else policy


def limit(name: str, seconds: float | None) -> timedelta | None:
    """As on the command line, 0 is no limit."""
    if seconds is None:
        return None
    if not seconds >= 0:
        raise ValueError(f"{name} must be a number of seconds, not {seconds}")
    return timedelta(seconds=min(seconds, _LONGEST) or _LONGEST)
