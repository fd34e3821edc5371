"""What the generators of random programs have in common."""

import random
from abc import ABC, abstractmethod


class Generator(ABC):
    prelude: str
    """Starts every program."""
    command: tuple[str, ...]
    """The language's own grounder."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)

    def pick(self, *choices: str) -> str:
        return self.random.choice(choices)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    @abstractmethod
    def statement(self) -> str: ...
