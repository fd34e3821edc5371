"""Where the native module is joined to clingo's library, by the parts of the clingo package that it does not export."""

from collections.abc import Collection, Sequence

from clingo._internal import _c_call, _ffi, _handle_error, _lib
from clingo.control import Control
from clingo.solving import _SymbolSequence
from clingo.symbol import Symbol

from _dors import native

Signature = tuple[str, int, bool]


def _address(pointer: object) -> int:
    return int(_ffi.cast("uintptr_t", pointer))


LIBRARY = native.Library(lambda name: _address(_ffi.addressof(_lib, name)))


def observe(control: Control, session: native.Session) -> None:
    """The control must keep the session alive."""
    callbacks, data = session.observer()
    fields = {name: _ffi.cast("void*", address) for name, address in callbacks}
    observer = _ffi.new("clingo_ground_program_observer_t*", fields)
    _handle_error(_lib.clingo_control_register_observer(control._rep, observer, False, _ffi.cast("void*", data)))


def atoms(control: Control, session: native.Session, shown: Collection[Signature]) -> native.Atoms:
    domain = control.symbolic_atoms
    signatures = [
        (_c_call("clingo_signature_t", _lib.clingo_signature_create, name.encode(), *rest), (name, *rest) in shown)
        for name, *rest in domain.signatures
    ]
    return session.atoms(_address(domain._rep), signatures)


def symbols(numbers: list[int]) -> Sequence[Symbol]:
    return _SymbolSequence(numbers)


def number(symbol: Symbol) -> int:
    return int(symbol._rep)
