"""A solve call that yields or is asynchronous, and so runs on a thread of its own."""

import os
import threading
from collections.abc import Callable
from types import TracebackType
from typing import Literal

from clingo import solving
from clingo.control import Control
from clingo.solving import SolveResult

from dors._call import SATISFIABLE, Call
from dors._errors import ControlError
from dors._model import Model


class Exchange:
    """What the searching thread shares with those that wait for it.

    As in clingo, the callbacks of an asynchronous call run on the searching thread. Otherwise they are jobs for the
    thread that waits, since it may own what they use.
    """

    def __init__(self, call: Call, yields: bool, is_async: bool) -> None:
        self.call = call
        self.model: Model | None = None
        self.error: BaseException | None = None
        self.is_done = False
        self._is_async = is_async
        self._changed = threading.Condition()
        self._is_model_seen = self._is_cancelled = self._is_abandoned = False
        self._job: Callable[[], None] | None = None
        self._in_callback: int | None = None
        self._process = os.getpid()
        threading.Thread(target=self._work, args=[yields], name="dors", daemon=True).start()

    def _work(self, yields: bool) -> None:
        try:
            self.call.search(self._perform, self._offer if yields else None)
            if not self.error:
                self._perform(self.call.finish, is_last=True)
        except BaseException as error:
            self.error = self.error or error
        with self._changed:
            self.is_done = True
            self._changed.notify_all()

    def _perform(self, callback: Callable[[], object], is_last: bool = False) -> object:
        """Returns False, which ends the search, if the callback fails or nobody is left to run it."""
        results: list[object] = []

        def job() -> None:
            result: object = False
            self._in_callback = threading.get_ident()
            try:
                result = callback()
            except BaseException as error:
                self.error = self.error or error
                self.call.session.cancel()
            with self._changed:
                self._in_callback = None
                self.is_done |= is_last
                results.append(result)
                self._changed.notify_all()

        if self._is_async:
            job()
        else:
            with self._changed:
                self._job = job
                self._changed.notify_all()
                self._changed.wait_for(lambda: results or self._is_abandoned)
        return results[0] if results else False

    def _offer(self, model: Model) -> None:
        with self._changed:
            if not self.error and not self._is_cancelled:
                self.model, self._is_model_seen = model, False
                self._changed.notify_all()
                self._changed.wait_for(lambda: self.model is None)

    def _check_process(self) -> None:
        if os.getpid() != self._process:
            raise ControlError("this solve call runs in the process that forked this one")

    def wait(self, timeout: float | None) -> bool:
        """Until there is a model, or the call is done."""
        self._check_process()
        if self._in_callback == threading.get_ident():
            if self.call.result is None:
                raise ControlError("a callback cannot wait for its own solve call")
            return True
        while True:
            with self._changed:
                if not self._changed.wait_for(lambda: self.is_done or self.model or self._job, timeout):
                    return False
                job, self._job = self._job, None
                if job is None:
                    self._is_model_seen = True
                    return True
            job()

    def resume(self) -> None:
        self._check_process()
        with self._changed:
            if self.model and self._is_model_seen:
                self.model = None
                self._changed.notify_all()

    def cancel(self) -> None:
        self._check_process()
        with self._changed:
            if self.call.is_running:
                self.call.session.cancel()
            self._is_cancelled, self.model = True, None
            self._changed.notify_all()
        if not self._is_abandoned and self._in_callback != threading.get_ident():
            self.wait(None)

    def abandon(self) -> None:
        """Ends the thread without waiting for it."""
        if os.getpid() == self._process:
            self._is_abandoned = True
            self.cancel()


class SolveHandle(solving.SolveHandle):
    def __init__(self, control: Control, exchange: Exchange, is_async: bool) -> None:
        self._control = control
        self._exchange = exchange
        self._is_async = is_async
        self._has_raised = False

    def __exit__(
        self, exc_type: type[BaseException] | None, exc_val: BaseException | None, exc_tb: TracebackType | None
    ) -> Literal[False]:
        self._exchange.cancel()
        if not self._has_raised and exc_type is None:
            self._raise_error()
        return False

    def _raise_error(self) -> None:
        if error := self._exchange.error:
            self._has_raised = True
            if self._is_async and not isinstance(error, RuntimeError):
                raise ControlError(f"a callback has raised {error!r}") from error
            raise error

    def cancel(self) -> None:
        self._exchange.cancel()

    def core(self) -> list[int]:
        self.get()
        return list(self._exchange.call.core)

    def last(self) -> Model | None:
        return self._exchange.call.last()

    def get(self) -> SolveResult:
        """While a yielded model is held, this tells only that there is one."""
        self.model()
        return self._exchange.call.result or SolveResult(SATISFIABLE)

    def model(self) -> Model | None:
        self._exchange.wait(None)
        self._raise_error()
        return self._exchange.model

    def resume(self) -> None:
        self._exchange.resume()

    def wait(self, timeout: float | None = None) -> bool:
        is_endless = timeout is None or not 0 <= timeout < threading.TIMEOUT_MAX
        return self._exchange.wait(None if is_endless else timeout)
