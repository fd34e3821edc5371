"""maturin as a build backend, but with a manylinux tag: by itself it gives pip a wheel that no index accepts."""

from collections.abc import Mapping

import maturin
from maturin import (
    build_editable,
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
]


def build_wheel(
    wheel_directory: str, config_settings: Mapping[str, object] | None = None, metadata_directory: str | None = None
) -> str:
    arguments = maturin.get_maturin_pep517_args(config_settings)
    if not any(word.startswith(("--compatibility", "--manylinux")) for word in arguments):
        # Without a value, this asks for the oldest tag that the library allows.
        arguments = ["--compatibility", *arguments]
    return maturin.build_wheel(wheel_directory, {"maturin.build-args": arguments}, metadata_directory)
