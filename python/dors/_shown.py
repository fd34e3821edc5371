"""Which predicates `#show` names.

clingo tells an observer of a shown atom when it is grounded. But its models go by the statements that it knows when
they are found, so a late `#show` hides or shows earlier atoms too. That is told to no one, and is read from the text.
"""

import os
import re
from collections.abc import Iterator

from dors._clingo import Signature

_STATEMENT = re.compile(
    r"""
    "(?:[^"\\\n]|\\.)*" | %\*.*?\*% | %[^\n]* | \#script.*?\#end
    | \#include \s* "(?P<file>[^"\n]*)"
    | (?P<show>\#show) \s* (?: (?P<minus>-?) \s* (?P<name>_*[a-z][\w']*) \s* / \s* (?P<arity>\d+) \s* )? \.
    """,
    re.VERBOSE | re.DOTALL,
)


def in_text(text: str, folder: str = "", seen: set[str] | None = None) -> Iterator[Signature]:
    """`#show.` has the empty name."""
    if "#show" not in text and "#include" not in text:
        return
    seen = set() if seen is None else seen
    for found in _STATEMENT.finditer(text):
        if found["show"]:
            yield found["name"] or "", int(found["arity"] or 0), not found["minus"]
        elif file := found["file"]:
            yield from in_file(file if os.path.exists(file) else os.path.join(folder, file), seen)


def in_file(path: str, seen: set[str]) -> Iterator[Signature]:
    """A pipe cannot be read again."""
    real = os.path.realpath(path)
    if real not in seen and os.path.isfile(real):
        seen.add(real)
        with open(real, encoding="latin-1") as file:
            text = file.read()
        yield from in_text(text, os.path.dirname(path), seen)
