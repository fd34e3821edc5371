"""Programs that print and exit as clingo does: a script's `main`, and `clingo_main`."""

import argparse
import contextlib
import io
import os
import re
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from clingo import application
from clingo.application import Application, Flag
from clingo.script import enable_python
from clingo.solving import Model

from _dors import native
from dors._control import Control
from dors._errors import ControlError, Error
from dors._values import loaded

_INCMODE = re.compile(rb"^\s*#include\s*<incmode>", re.MULTILINE)


def _own(app: object, name: str) -> Callable[..., Any] | None:
    """A method that the application has, and does not merely inherit."""
    method = getattr(app, name, None)
    return None if getattr(method, "__func__", method) is getattr(Application, name) else method


def _printed(print_model: Callable[..., object] | None, model: Model, texts: list[str]) -> list[str]:
    """What an application prints takes the place of the line of atoms."""
    if print_model is None:
        return texts
    with contextlib.redirect_stdout(io.StringIO()) as output:
        print_model(model, lambda: print(*texts))
    return [output.getvalue().removesuffix("\n")]


def _run(app: object, settings: native.Settings, files: list[str], policy: str | None) -> str | None:
    """Returns the error that the command ends with."""
    # A time limit ends the process without a word to Python.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)
    flags = dict(settings.clasp_flags)
    prints_text = flags.get("outf", "0") in ("0", "1") and (flags.get("quiet", "0") or "2")[0] != "2"
    printer = partial(_printed, _own(app, "print_model") if prints_text else None)
    try:
        control = Control.__new__(Control)
        control._set_up(settings, _own(app, "logger"), getattr(app, "message_limit", 20), loaded(policy), printer)
        (_own(app, "main") or _main)(control, files)
    except Error as error:
        return str(error)
    except BaseException as error:
        traceback.print_exc()
        return str(error) if isinstance(error, RuntimeError) else "main has raised an exception"
    finally:
        sys.stdout.flush()
    return None


def _main(control: Control, files: Sequence[str], stdin: str | None = None) -> None:
    for file in files or ["-"]:
        if file == "-" and stdin is not None:
            control.add(stdin)
        elif stdin is None and os.path.isfile(file) and _INCMODE.search(Path(file).read_bytes()):
            raise ControlError(f"{file} includes <incmode>, which needs the command dors, or an application's own main")
        else:
            control.load(file)
    if stdin is not None and callable(main := getattr(sys.modules["__main__"], "main", None)):
        main(control)
    else:
        control.ground()
        control.solve()


def run_script(settings: native.Settings, files: list[str], policy: str | None, stdin: str | None) -> str | None:
    """For the command `dors`, which has read `stdin` already."""
    enable_python()
    return _run(argparse.Namespace(main=partial(_main, stdin=stdin or "")), settings, files, policy)


class _Options(application.ApplicationOptions):
    def __init__(self) -> None:
        self.parser = argparse.ArgumentParser(
            usage=argparse.SUPPRESS, add_help=False, allow_abbrev=False, exit_on_error=False
        )
        self._groups: dict[str, argparse._ArgumentGroup] = {}

    @property
    def _rep(self) -> NoReturn:
        raise ControlError("dors runs no theories with their propagators; use clingo.clingo_main for them")

    def _declare(self, group: str, option: str) -> tuple[argparse._ArgumentGroup, list[str]]:
        """An option is `NAME[!][,LETTER][,@LEVEL]`."""
        name, *others = option.split(",")
        if group not in self._groups:
            self._groups[group] = self.parser.add_argument_group(group)
        return self._groups[group], [f"--{name.rstrip('!')}", *(f"-{word}" for word in others if word[0] != "@")]

    def add(
        self,
        group: str,
        option: str,
        description: str,
        parser: Callable[[str], bool],
        multi: bool = False,
        argument: str | None = None,
    ) -> None:
        values: list[str] = []

        def take(value: str) -> None:
            values.append(value)
            if len(values) > 1 and not multi:
                raise argparse.ArgumentTypeError("it is given twice")
            if not parser(value):
                raise argparse.ArgumentTypeError(f"'{value}' is an invalid value")

        place, names = self._declare(group, option)
        place.add_argument(*names, type=take, metavar=argument or "<arg>", help=description.replace("%", "%%"))

    def add_flag(self, group: str, option: str, description: str, target: Flag) -> None:
        class Set(argparse.BooleanOptionalAction):
            def __call__(self, *arguments: object) -> None:
                target.flag = arguments[-1] in names

        place, names = self._declare(group, option)
        place.add_argument(*names, action=Set, help=description.replace("%", "%%"))


@contextlib.contextmanager
def _signals_restored() -> Iterator[None]:
    """A command takes the signals over, and the program that called it may go on."""
    handlers = {number: signal.getsignal(number) for number in signal.valid_signals()}
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        if threading.current_thread() is threading.main_thread():
            for number, handler in handlers.items():
                if handler is not None and number not in (signal.SIGKILL, signal.SIGSTOP):
                    signal.signal(number, handler)


def clingo_main(application: Application, arguments: Sequence[str] | None = None) -> int:
    """Stands in for clingo's: runs the application with a `dors.Control`, and returns the exit status."""
    name, options = getattr(application, "program_name", "dors"), _Options()
    if register := _own(application, "register_options"):
        register(options)
    try:
        _, words = options.parser.parse_known_args(sys.argv[1:] if arguments is None else arguments)
        if (validate := _own(application, "validate_options")) and not validate():
            raise argparse.ArgumentError(None, "the options are invalid")
    except argparse.ArgumentError as error:
        print(f"*** ERROR: ({name}): {error}", file=sys.stderr)
        return 1
    if any(word.startswith(("-h", "--help")) for word in words):
        print(options.parser.format_help())
    sys.stdout.flush()
    version = getattr(application, "version", None)
    with _signals_restored():
        return native.run_application(name, version, words, lambda *script: _run(application, *script[:3]))
