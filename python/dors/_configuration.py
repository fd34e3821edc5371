"""`Control.configuration`. clingo keeps and describes the values, and each change goes to our flags too."""

from functools import lru_cache

from clingo import configuration
from clingo.control import Control

from _dors import native
from dors._errors import ControlError, warn


@lru_cache
def _is_clingos(flag: str) -> bool:
    try:
        Control([flag])
    except RuntimeError:
        return False
    return True


def store(settings: native.Settings) -> Control:
    """A control that does nothing but hold the values."""
    flags = [
        f"--{name}" if value is None else f"--{name}={value}" for name, value in dict(settings.clasp_flags).items()
    ]
    return Control([flag for flag in flags if _is_clingos(flag)], logger=lambda *_: None)


class Configuration(configuration.Configuration):
    def __init__(self, node: configuration.Configuration, owner: Control, settings: native.Settings | None) -> None:
        """`settings` is None below `tester`, which tunes clasp's test of minimality."""
        vars(self).update(vars(node), _owner=owner, _settings=settings)

    def __getitem__(self, idx: int) -> "Configuration":
        return Configuration(super().__getitem__(idx), *self._context(""))

    def __getattr__(self, name: str) -> "str | Configuration | None":
        value = super().__getattr__(name)
        return Configuration(value, *self._context(name)) if isinstance(value, configuration.Configuration) else value

    def __setattr__(self, name: str, val: object) -> None:
        before = super().__getattr__(name)
        super().__setattr__(name, val)
        value, (_, settings) = super().__getattr__(name), self._context(name)
        if settings is None:
            warn([f"the tuning of clasp's search is ignored: tester.{name}"] * (value != before))
        elif str(val) != before:
            known = settings.warnings
            try:
                # clasp cannot always print a value as it has read it: it garbles `dom_mod`.
                settings.set(name.rpartition(".")[2].replace("_", "-"), str(int(val) if isinstance(val, bool) else val))
            except ControlError:
                super().__setattr__(name, before)
                raise
            warn([message for message in settings.warnings if message not in known and value != before])

    def _context(self, name: str) -> tuple[Control, native.Settings | None]:
        return vars(self)["_owner"], None if name.startswith("tester") else vars(self)["_settings"]
