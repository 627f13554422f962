"""The generator's one source of chance, so that Hypothesis or a seed can drive it. A lower throw is a simpler one."""

import random
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TypeVar

Thing = TypeVar("Thing")


class Dice(ABC):
    @abstractmethod
    def below(self, count: int) -> int:
        """From 0 up to `count - 1`."""

    def between(self, least: int, most: int) -> int:
        return least + self.below(most - least + 1)

    def within(self, least: float, most: float) -> float:
        return least + (most - least) * self.below(10_001) / 10_000

    def signed(self, most: int) -> int:
        throw = self.below(2 * most + 1)
        return (throw + 1) // 2 * (1 if throw % 2 else -1)

    def chance(self, percent: int) -> bool:
        return self.below(20) >= 20 - percent // 5

    def pick(self, things: Sequence[Thing]) -> Thing:
        return things[self.below(len(things))]

    def some(self, things: Sequence[Thing], count: int) -> list[Thing]:
        left = list(things)
        return [left.pop(self.below(len(left))) for _ in range(min(count, len(things)))]

    def shuffled(self, things: Sequence[Thing]) -> list[Thing]:
        return self.some(things, len(things))

    def turned(self, one: Thing, other: Thing) -> tuple[Thing, Thing]:
        return (other, one) if self.chance(35) else (one, other)


class SeededDice(Dice):
    def __init__(self, seed: int | str) -> None:
        self._random = random.Random(str(seed))

    def below(self, count: int) -> int:
        return int(self._random.random() * count)  # Python promises only this method's sequence for all versions.


class LoadedDice(SeededDice):
    """Often throws the lowest number, as Hypothesis does. That makes ties and idle lines, which are hard on solvers."""

    def below(self, count: int) -> int:
        return super().below(count) if super().below(2) else 0
