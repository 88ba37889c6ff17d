"""What an integrator puts in place of each iterated integral, under any driver."""

from enum import Enum
from typing import NamedTuple

from sympy import Expr

from ...algebra.maps.endomorphism import Endomorphism, bind
from ...algebra.scalars.coefficients import Scalar, total
from ...kernel.words.letters import GRADINGS, Letters
from ...kernel.words.vectors import Vector, add_into, without_zeros
from ...stochastic.alphabets import Alphabet


class Inverse(Enum):
    """How the flow of an integrator is recovered from its truncated series."""

    NONE = "the flow is a finite series"
    EXPONENTIAL = "the exponential"
    ROOT = "σ + (σ² + ε)^(1/2)"
    SERIES = "a power series"


class Inversion(NamedTuple):
    """The map ``flow`` in place of id, and then the mean of its remainder through ``last_mean``.

    ``flow`` is id through the grade ``depth``. It is the ``inverse`` of ``series``, which ends at
    the grade ``series_grade``. ``epsilon`` is the ε of ``Inverse.ROOT``.
    """

    grading: str
    depth: int
    last_mean: int
    series: Endomorphism
    series_grade: int
    flow: Endomorphism
    inverse: Inverse
    epsilon: Expr | None


class MapCoefficients:
    """Sums of integrals in the alphabet's calculus, with their powers of t.

    An inverse that is an infinite series is cut after the grade ``keep``, if that is given.
    """

    def __init__(self, maps: Inversion, alphabet: Alphabet, keep: int | None = None) -> None:
        self.maps, self.alphabet, self.grade = maps, alphabet, GRADINGS[maps.grading]
        self.keep = maps.series_grade if maps.inverse is Inverse.NONE else keep
        self._flow = bind(maps.flow, alphabet)

    def coefficient(self, word: Letters) -> Vector:
        """The coefficient of V_w in a step."""
        return _difference(word, self.remainder(word))

    def remainder(self, word: Letters) -> Vector:
        """The integral of the word minus that coefficient."""
        remainder = self._before_mean(word)
        add_into(remainder, {(): self.added_mean(word)}, -1)
        return without_zeros(remainder)

    def added_mean(self, word: Letters) -> Scalar:
        """The part of the coefficient that does not come from the flow."""
        return self._mean(word) if self.grade(word) <= self.maps.last_mean else 0

    def mean_remainder(self, word: Letters) -> Scalar:
        return self._mean(word) if self.grade(word) > self.maps.last_mean else 0

    def _before_mean(self, word: Letters) -> Vector:
        if (grade := self.grade(word)) <= self.maps.depth:
            return {}
        is_cut = self.keep is not None and grade > self.keep
        return _difference(word, {} if is_cut else self._flow.on_word(word))

    def _mean(self, word: Letters) -> Scalar:
        return total(c * self.alphabet._mean(u) for u, c in self._before_mean(word).items())


def _difference(word: Letters, vector: Vector) -> Vector:
    found: Vector = {word: 1}
    add_into(found, vector, -1)
    return without_zeros(found)
