"""Ground a logic program, solve it in this process, and learn from past instances to solve the next one sooner."""

from typing import Any

import clingo as _package

from _dors.native import Policy, Program
from dors._errors import Error, InputWarning
from dors._explain import BlamedRule, Explanation, Payment, explain
from dors._ground import Dialect, ground, learn
from dors._solve import Answer, Search, Status, solve
from dors.application import clingo_main
from dors.control import Control

__all__ = [
    "Answer",
    "BlamedRule",
    "Control",
    "Dialect",
    "Error",
    "Explanation",
    "InputWarning",
    "Payment",
    "Policy",
    "Program",
    "Search",
    "Status",
    "clingo_main",
    "explain",
    "ground",
    "learn",
    "solve",
]


def __getattr__(name: str) -> Any:  # noqa: ANN401
    """Any other name is clingo's, so that a program changes only where it imports from."""
    if (name == "__version__" or not name.startswith("_")) and hasattr(_package, name):
        return getattr(_package, name)
    raise AttributeError(f"module 'dors' has no attribute '{name}'")
