"""The set of words on which a truncated series is known."""

from collections.abc import Iterable
from dataclasses import dataclass

from .letters import Letters, weight


@dataclass(frozen=True)
class Extent:
    """The words that keep within one of some bounds on (length, variance grade).

    One bound serves for one grading. Several arise when series of both gradings are combined.
    """

    bounds: tuple[tuple[int, int], ...]

    @classmethod
    def through(cls, depth: int, grading: str) -> "Extent":
        """Every word up to this grade. A variance grade lies between the length and twice that."""
        return cls(((depth, 2 * depth if grading == "length" else depth),))

    @classmethod
    def of(cls, bounds: Iterable[tuple[int, int]]) -> "Extent":
        """Equal sets of words get equal bounds: each is tight, and none lies inside another."""
        tight = {(min(length, grade), min(grade, 2 * length)) for length, grade in bounds}
        kept: list[tuple[int, int]] = []
        for length, grade in sorted(tight, reverse=True):
            if not kept or grade > kept[-1][1]:
                kept.append((length, grade))
        return cls(tuple(kept))

    @property
    def depth(self) -> int:
        """The length of the longest word. For one grading it is also the highest grade."""
        return self.bounds[0][0]

    @property
    def grading(self) -> str:
        for name in ("length", "variance"):
            if self == Extent.through(self.depth, name):
                return name
        return "mixed"

    def __contains__(self, word: Letters) -> bool:
        return any(len(word) <= length and weight(word) <= grade for length, grade in self.bounds)

    def __or__(self, other: "Extent") -> "Extent":
        return Extent.of(self.bounds + other.bounds)

    def __and__(self, other: "Extent") -> "Extent":
        return Extent.of((min(m, n), min(g, h)) for m, g in self.bounds for n, h in other.bounds)

    def shortened(self, letters: int) -> "Extent":
        """The words that stay inside when this many noise letters are added."""
        return Extent.of((length - letters, grade - letters) for length, grade in self.bounds)

    def describe(self) -> str:
        return ", or ".join(map(_described, self.bounds))


def _described(bound: tuple[int, int]) -> str:
    length, grade = bound
    if grade == 2 * length:
        return f"length {length}"
    if grade == length:
        return f"variance grade {grade}"
    return f"length {length} and variance grade {grade}"
