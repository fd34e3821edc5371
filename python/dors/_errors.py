"""What dors raises and warns of."""

import re
import warnings

_GROUNDERS_PLACE = re.compile(r"^(.+?):(\d+):(\d+)[-:\d]*: error", re.MULTILINE)
_OUR_PLACE = re.compile(r"(.+?):(\d+):(?:(\d+):)? ")


class Error(Exception):
    """Input that cannot be read, grounded or solved. `file`, `line` and `column` are None where it has no place."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        place = _OUR_PLACE.match(message) or _GROUNDERS_PLACE.search(message)
        self.file: str | None = place[1] if place else None
        self.line: int | None = int(place[2]) if place else None
        self.column: int | None = int(place[3]) if place and place[3] else None


class ControlError(Error, RuntimeError):
    """Programs that were written for clingo expect a `Control` to raise a `RuntimeError`."""


class InputWarning(UserWarning):
    """What a command would print on standard error before it goes on."""


def warn(messages: list[str], own_frames: int = 1) -> None:
    """Warn in the name of the user's code, from which `own_frames` calls of ours led here."""
    for message in messages:
        warnings.warn(message.removeprefix("warning: "), InputWarning, stacklevel=own_frames + 2)
