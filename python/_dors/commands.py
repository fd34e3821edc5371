"""The entry points of the five commands. Every import here delays each of their runs."""

import os
import sys

from _dors import native


def grounder() -> str:
    """The user's choice, or else the clingo package that this process finds."""
    folders = [os.path.abspath(folder) for folder in sys.path if folder]
    if package := getattr(sys.modules.get("clingo"), "__path__", None):
        folders.append(os.path.dirname(package[0]))
    words = [sys.executable, "-m", "clingo", "--dors-path=" + os.pathsep.join(folders)]
    own = " ".join("'" + word.replace("'", r"'\''") + "'" for word in words)
    return os.environ.get("DORS_GROUNDER", "").strip() or own


def _run(name: str) -> int | None:
    os.environ["DORS_GROUNDER"] = grounder()
    return native.run_command(name, sys.argv)


def dors() -> int | None:
    return _run("dors")


def ground() -> int | None:
    return _run("dors-ground")


def learn() -> int | None:
    return _run("dors-learn")


def policy() -> int | None:
    return _run("dors-policy")


def solve() -> int | None:
    return _run("dors-solve")
