"""A model of a `Control`, and the door from it to the running search."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from clingo import solving
from clingo.solving import ModelType
from clingo.symbol import Symbol
from clingo.symbolic_atoms import SymbolicAtoms

from _dors import native
from dors import _clingo
from dors._errors import ControlError

if TYPE_CHECKING:
    from dors._call import Call

Literals = Sequence[tuple[Symbol, bool] | int]

_TYPES = {None: ModelType.StableModel, True: ModelType.BraveConsequences, False: ModelType.CautiousConsequences}


def literal_of(atoms: SymbolicAtoms, symbol: Symbol) -> int:
    """0 if the ground program lacks the atom."""
    atom = atoms[symbol]
    return 0 if atom is None else atom.literal


class SolveControl(solving.SolveControl):
    def __init__(self, call: "Call") -> None:
        self._call = call

    @property
    def symbolic_atoms(self) -> SymbolicAtoms:
        return self._call.control.symbolic_atoms

    def add_clause(self, literals: Literals) -> None:
        if not self._call.is_running:
            raise ControlError("a clause can only be added while its solve call runs")
        atoms, clause = self.symbolic_atoms, []
        for literal in literals:
            if isinstance(literal, int):
                clause.append(literal)
            elif number := literal_of(atoms, literal[0]):
                clause.append(number if literal[1] else -number)
            elif not literal[1]:
                return
        self._call.session.add_clause(clause, not self._call.control.enable_enumeration_assumption)


class Model(solving.Model):
    def __init__(self, model: native.Model, call: "Call", extension: list[Symbol]) -> None:
        self._model = model
        self._call = call
        self._extension = extension

    def __repr__(self) -> str:
        return f"Model(number={self.number})"

    def contains(self, atom: Symbol) -> bool:
        return self._model.is_true(literal_of(self._call.control.symbolic_atoms, atom))

    def extend(self, symbols: Sequence[Symbol]) -> None:
        self._extension += symbols

    def is_true(self, literal: int) -> bool:
        return self._model.is_true(literal)

    def is_consequence(self, literal: int) -> bool | None:
        return self._model.is_consequence(literal)

    def symbols(
        self,
        atoms: bool = False,
        terms: bool = False,
        shown: bool = False,
        theory: bool = False,
        complement: bool = False,
    ) -> Sequence[Symbol]:
        found = self._model.atoms(self._call.control._atoms(), not atoms, not complement) if atoms or shown else []
        if terms or shown:
            found += self._model.terms(not complement)
        if theory:
            found += map(_clingo.number, self._extension)
        return _clingo.symbols(found)

    @property
    def context(self) -> SolveControl:
        return SolveControl(self._call)

    @property
    def cost(self) -> list[int]:
        return self._model.cost

    @property
    def priority(self) -> list[int]:
        return self._model.priority

    @property
    def number(self) -> int:
        return self._model.number

    @property
    def optimality_proven(self) -> bool:
        return self._model.is_optimal

    @property
    def thread_id(self) -> int:
        """All models come from one thread."""
        return 0

    @property
    def type(self) -> ModelType:
        return _TYPES[self._model.is_brave]
