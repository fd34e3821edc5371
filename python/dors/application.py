"""`clingo.application`, with our `clingo_main` in it."""

from clingo.application import Application, ApplicationOptions, Flag

from dors._application import clingo_main

__all__ = ["Application", "ApplicationOptions", "Flag", "clingo_main"]
