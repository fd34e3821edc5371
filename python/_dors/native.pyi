from collections.abc import Sequence
from datetime import timedelta
from os import PathLike
from typing import TypeAlias, TypedDict, final, type_check_only

_Path: TypeAlias = str | PathLike[str]

@final
class Program: ...

@final
class Policy:
    @staticmethod
    def load(path: _Path) -> Policy: ...
    def save(self, path: _Path) -> None: ...

@final
class Grounding:
    def __new__(cls, grounder: str, constants: Sequence[tuple[str, str]], dialect: str | None) -> Grounding: ...
    def ground(self, files: Sequence[_Path], text: str | None) -> tuple[Program, list[str]]: ...
    def learn(
        self, encoding: Sequence[_Path], instances: Sequence[_Path], budget: timedelta | None
    ) -> tuple[Policy, list[str]]: ...

@type_check_only
class _Settings(TypedDict):
    models: int | None
    time_limit: timedelta | None
    threads: int
    seed: int
    assumptions: list[tuple[str, bool]]
    bound: list[int]
    start_atoms: list[str] | None
    start_file: _Path | None

@type_check_only
class _End(TypedDict):
    exhausted: bool
    optimal: bool
    interrupted: bool
    lower_bound: list[int]
    warnings: list[str]

@final
class Search:
    def __new__(cls, program: Program, policy: Policy | None, settings: _Settings) -> Search: ...
    def next(self) -> tuple[list[str], list[int]] | _End: ...
    def check_process(self) -> None: ...
    def stop(self) -> None: ...

def run_command(name: str, words: Sequence[str]) -> int | None: ...
