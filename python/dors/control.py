"""`clingo.control`, with our `Control` in it."""

from clingo.control import BackendType
from clingo.solving import Model, SolveHandle, SolveResult

from dors._control import Control

__all__ = ["BackendType", "Control", "Model", "SolveHandle", "SolveResult"]
