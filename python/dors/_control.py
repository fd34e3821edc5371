"""`Control`: clingo's for all that grounds, and our solver for the rest."""

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from importlib import import_module
from types import FunctionType
from typing import TYPE_CHECKING, Any, NoReturn

from clingo import solving
from clingo.backend import Backend, Observer
from clingo.control import BackendType
from clingo.control import Control as ClingosControl
from clingo.core import Logger
from clingo.propagator import Propagator
from clingo.solving import SolveResult
from clingo.statistics import StatisticsMap
from clingo.symbol import Symbol

from _dors import native
from dors import _clingo, _configuration, _shown
from dors._call import Call, Callbacks, Printer
from dors._errors import ControlError, warn
from dors._handle import Exchange, SolveHandle
from dors._model import Literals, literal_of
from dors._statistics import Statistics
from dors._values import Path, loaded


class Control(ClingosControl):
    """Stands in for `clingo.Control`, and follows `policy` if one is given."""

    # The grounder's statements go to clasp's store of the program too. clasp never searches, but the grounder asks it
    # which atoms are facts, external, false for good or defined already. To end a step costs clasp a translation, so a
    # solve call leaves the step open, and whatever adds to the program next ends it.

    _free = False
    _exchange: Exchange | None = None

    def __new__(cls, *arguments: Any, **keywords: Any) -> "Control":  # noqa: ANN401
        """`unifier` asks for clorm's wrapper, which `clorm.monkey.patch()` puts in the place of clingo's class."""
        if cls is not Control or "unifier" not in keywords:
            return super().__new__(cls)
        unifier = keywords.pop("unifier")
        wrapper: Control = import_module("clorm.clingo").Control(control_=cls(*arguments, **keywords), unifier=unifier)
        return wrapper

    def __init__(
        self,
        arguments: Sequence[str] = (),
        logger: Logger | None = None,
        message_limit: int = 20,
        *,
        policy: native.Policy | Path | None = None,
    ) -> None:
        settings = native.Settings(list(arguments))
        warn(settings.warnings)
        self._set_up(settings, logger, message_limit, loaded(policy), None)

    def _set_up(
        self,
        settings: native.Settings,
        logger: Logger | None,
        message_limit: int,
        policy: native.Policy | None,
        printer: Printer | None,
    ) -> None:
        super().__init__(settings.grounder_arguments, logger, message_limit)
        self._settings = settings
        self._printer = printer
        self._session = native.Session(_clingo.LIBRARY, settings, policy)
        if self._session.unused_streamliners:
            warn(["a Control cannot ground a policy's streamliners; the rest of the policy is used"], own_frames=2)
        self._counts = Statistics()
        self._store: ClingosControl | None = None
        self._call: Call | None = None
        self._table: native.Atoms | None = None
        self._shown: set[_clingo.Signature] = set()
        self._is_observed = self._is_step_solved = self._is_step_ended = False
        _clingo.observe(self, self._session)

    def __del__(self) -> None:
        if self._exchange:
            self._exchange.abandon()
        ClingosControl.__del__(self)

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Control cannot be pickled or copied")

    def _check_idle(self) -> None:
        if self._call and self._call.is_running:
            raise ControlError("a solve call of this Control is still running; close its handle first")

    def _end_step(self, assumptions: Sequence[int] = ()) -> None:
        """An interrupted call translates, and does not search."""
        if self._is_step_solved and not self._is_step_ended:
            super().interrupt()
            super().solve(assumptions)
            self._is_step_ended = True

    def _begin_step(self) -> None:
        self._check_idle()
        self._end_step()
        self._is_step_solved = self._is_step_ended = False
        self._table = None

    def _atoms(self) -> native.Atoms:
        self._table = self._table or _clingo.atoms(self, self._session, self._shown)
        return self._table

    def _note_shown(self, signatures: Iterable[_clingo.Signature]) -> None:
        if new := set(signatures):
            if not self._shown:
                self._session.forget_shown_atoms()
            self._shown |= new
            self._table = None

    def _add2(self, name: str, parameters: Sequence[str], program: str) -> None:
        super()._add2(name, parameters, program)
        self._note_shown(_shown.in_text(program))

    def load(self, path: str) -> None:
        super().load(os.fspath(path))
        self._note_shown(_shown.in_file(path, set()))

    def ground(self, parts: Sequence[tuple[str, Sequence[Symbol]]] = (("base", ()),), context: Any = None) -> None:  # noqa: ANN401
        self._begin_step()
        super().ground(parts, context)

    def backend(self) -> Backend:
        self._begin_step()
        return super().backend()

    def cleanup(self) -> None:
        self._check_idle()
        self._end_step()
        self._table = None
        super().cleanup()

    def assign_external(self, external: Symbol | int, truth: bool | None) -> None:
        self._check_idle()
        is_direct = self._is_step_solved and not self._is_observed
        value = None if truth is None else bool(truth)
        if not (is_direct and self._session.assign_external(self._program_atom(external), value)):
            self._begin_step()
            super().assign_external(external, truth)

    def release_external(self, external: Symbol | int) -> None:
        self._begin_step()
        super().release_external(external)

    def remove_minimize(self) -> None:
        self._begin_step()
        # This opens clasp's step, in which alone it lets statements be removed.
        super().ground([])
        super().remove_minimize()
        self._session.remove_minimize()

    def _update_project(self, atoms: Sequence[Symbol | int], append: bool) -> None:
        self._begin_step()
        if not append:
            self._session.remove_projection()
        super()._update_project(atoms, append)

    def register_observer(self, observer: Observer, replace: bool = False) -> None:
        self._is_observed = True
        super().register_observer(observer, replace)

    def register_backend(
        self, type: BackendType, file: str, replace: bool = False, reify_sccs: bool = False, reify_steps: bool = False
    ) -> None:
        self._is_observed = True
        super().register_backend(type, file, replace, reify_sccs, reify_steps)

    def register_propagator(self, propagator: Propagator) -> NoReturn:
        raise ControlError(
            f"dors runs no propagators, such as {type(propagator).__name__}; use clingo.Control for them"
        )

    def interrupt(self) -> None:
        self._session.interrupt()

    @property
    def configuration(self) -> _configuration.Configuration:
        self._store = self._store or _configuration.store(self._settings)
        return _configuration.Configuration(self._store.configuration, self._store, self._settings)

    @property
    def statistics(self) -> dict[str, Any]:
        return self._counts.tree()

    @property
    def is_conflicting(self) -> bool:
        if not (self._call and self._call.is_running):
            self._end_step()
        return super().is_conflicting or self._session.is_conflicting

    def _literals(self, assumptions: Literals) -> list[int]:
        atoms, literals = self.symbolic_atoms, []
        for assumption in assumptions or ():
            if isinstance(assumption, int):
                literals.append(assumption)
            elif literal := literal_of(atoms, assumption[0]):
                literals.append(literal if assumption[1] else -literal)
            elif assumption[1]:
                # clingo assumes the same contradiction for an atom that the program lacks.
                return [1, -1]
        return literals

    def _prepare(self, assumptions: Literals) -> None:
        self._check_idle()
        literals = self._literals(assumptions)
        if self._is_observed:
            self._begin_step()
        if not self._is_step_solved or self._session.has_rules:
            self._table = None
            if atom := next(self.theory_atoms, None):
                raise ControlError(
                    f"dors solves no theory atoms, such as {atom}; use clingo.Control with their propagator, "
                    "such as clingo-dl's or clingcon's"
                )
        self._is_step_solved = True
        if self._is_observed:
            self._end_step(literals)
        warn(self._session.prepare(literals, self._atoms() if self._session.has_rules else None), own_frames=2)
        if self._printer:
            sys.stdout.flush()

    def _solve(
        self,
        assumptions: Literals = (),
        on_model: Callable[[solving.Model], bool | None] | None = None,
        on_unsat: Callable[[Sequence[int]], None] | None = None,
        on_statistics: Callable[[StatisticsMap, StatisticsMap], None] | None = None,
        on_finish: Callable[[SolveResult], None] | None = None,
        on_core: Callable[[Sequence[int]], None] | None = None,
        on_last: Callable[[solving.Model], None] | None = None,
        yield_: bool = False,
        async_: bool = False,
    ) -> solving.SolveHandle | SolveResult:
        self._prepare(assumptions)
        callbacks = Callbacks(on_model, on_unsat, on_statistics, on_finish, on_core, on_last)
        self._call = call = Call(self, self._session, callbacks)
        if yield_ or async_:
            self._exchange = Exchange(call, yield_, async_)
            return SolveHandle(self, self._exchange, async_)
        call.search()
        return call.finish()

    # A type checker keeps the overloads of clingo's method.
    if not TYPE_CHECKING:
        solve = _solve


# For `help`, and for wrappers such as clorm's, which add to these texts.
for _name, _member in vars(Control).items():
    if isinstance(_member, FunctionType | property) and hasattr(ClingosControl, _name):
        _member.__doc__ = _member.__doc__ or getattr(ClingosControl, _name).__doc__
