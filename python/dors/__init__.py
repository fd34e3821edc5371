"""Ground a logic program, solve it in this process, and learn from past instances to solve the next one sooner."""

from _dors.native import Policy, Program
from dors._errors import Error, InputWarning
from dors._ground import Dialect, ground, learn
from dors._solve import Answer, Search, Status, solve

__all__ = [
    "Answer",
    "Dialect",
    "Error",
    "InputWarning",
    "Policy",
    "Program",
    "Search",
    "Status",
    "ground",
    "learn",
    "solve",
]
