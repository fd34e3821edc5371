"""Symbols from text, and into pickles."""

import copyreg
import re
from collections.abc import Callable

from clingo import Function, String, Symbol, SymbolType, parse_term

from dors._errors import Error

_STRING = re.compile(r'"(?:[^"\\]|\\.)*"')
_LONG_NUMBER = re.compile(r"(?<![\w'])(?:- *)?[1-9][0-9]{9,}")
# clingo's parser of terms ends the process on a remainder by 0.
_DOUBTFUL_REMAINDER = re.compile(r"\\(?! *[1-9][0-9]* *(?:[,)]|$))")


def parsed(text: str) -> Symbol:
    # A logger would end the process on a message that quotes half of a letter.
    try:
        return parse_term(text)
    except (RuntimeError, UnicodeError):
        raise Error(f"`{text}` is no ground term") from None


def given(atom: Symbol | str) -> Symbol:
    """Refuses text that clingo would read as another term."""
    if not isinstance(atom, str):
        return atom
    bare = _STRING.sub("", atom)
    if "\0" in atom or _DOUBTFUL_REMAINDER.search(bare):
        raise Error(f"`{atom}` is no ground term")
    if any(not -(2**31) <= int(number.replace(" ", "")) < 2**31 for number in _LONG_NUMBER.findall(bare)):
        raise Error(f"`{atom}` has a number of more than 32 bits")
    return parsed(atom)


def _recipe(symbol: Symbol) -> tuple[Callable[..., Symbol], tuple[object, ...]]:
    """Text is the quicker way and has no limit on depth, but a name such as `Ann` cannot be read back."""
    text = str(symbol)
    try:
        if given(text) == symbol:
            return parse_term, (text,)
    except Error:
        pass
    if symbol.type is SymbolType.String:
        return String, (symbol.string,)
    return Function, (symbol.name, symbol.arguments, symbol.positive)


# By itself a symbol pickles as its address, which ends the process that loads it.
if Symbol not in copyreg.dispatch_table:
    copyreg.pickle(Symbol, _recipe)
