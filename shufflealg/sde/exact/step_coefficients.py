"""What an integrator's step puts in place of each iterated integral, for any equation.

Under Brownian noise a coefficient of V_w scales as t**(weight(w)/2). So all work is at t = 1, and
t is put back last. With jumps the coefficients keep their t.
"""

from collections.abc import Hashable, Mapping
from typing import TypeVar

from ...algebra.maps.endomorphism import bind
from ...algebra.scalars.arguments import as_count
from ...algebra.scalars.coefficients import Scalar, T, total
from ...kernel.words.letters import GRADINGS, Letters, rearrangements, weight
from ...kernel.words.vectors import Vector, add_into, without_zeros
from ...runtime.errors import InvalidValueError
from ...runtime.size_limits import require
from ...schemes.kinds.recipes import Inverse, Inversion
from ...schemes.series.random_polynomials import at_unit_step
from ...stochastic.alphabets import Alphabet
from ...stochastic.facts import Fact
from ...stochastic.spaces import WordSpace

Key = TypeVar("Key", bound=Hashable)


class StepCoefficients:
    """An integrator on one alphabet, with f⁻¹ expanded through grade ``keep``."""

    def __init__(self, recipe: Inversion, alphabet: Alphabet, keep: int | None) -> None:
        self.method = maps = recipe.method
        self.alphabet, self.depth, self.keep = alphabet, int(maps.depth), last_grade(recipe, keep)
        self._grading, self.grade = maps.grading, GRADINGS[maps.grading]
        self.last_mean = self.depth + maps.added_mean_grades
        self._flow = bind(maps.flow, alphabet)
        self._is_at_unit_step = Fact.SELF_SIMILAR in alphabet.facts

    def words_between(self, first: int, last: int, grading: str, work: str) -> list[Letters]:
        """The words of these grades, unless their coefficients are too many to work with."""
        if first > last:
            return []
        require(last**2, work)
        space = WordSpace(self.alphabet, range(first, last + 1), grading)
        require(space.dimension * last**2, work)
        # Only through grade keep does a coefficient hold rearrangements of its word.
        kept, letters = min(self.keep, last), self.alphabet.letters
        mixed = rearrangements(letters[k % len(letters)] for k in range(kept))
        require(WordSpace(self.alphabet, kept, grading).dimension * mixed, work)
        return space.letter_tuples

    @property
    def words(self) -> list[Letters]:
        """All w whose V_w a step may hold, from the empty word on."""
        work = f"A step of {self.method} on {self.alphabet.describe()}"
        return self.words_between(0, max(self.keep, self.last_mean), self._grading, work)

    def coefficient(self, word: Letters) -> Vector:
        """The coefficient in the step, with the mean that is added."""
        found = self._without_mean(word)
        add_into(found, self.mean(word))
        return without_zeros(found)

    def remainder(self, word: Letters) -> Vector:
        found: Vector = {word: 1}
        add_into(found, self.coefficient(word), -1)
        return without_zeros(found)

    def mean(self, word: Letters) -> Vector:
        if not self.depth < self.grade(word) <= self.last_mean:
            return {}
        mean, is_ito = self.alphabet.driver.mean, self.alphabet.is_ito
        kept = total(c * mean(u, is_ito) for u, c in self._without_mean(word).items())
        return self.scaled({(): mean(word, is_ito) - kept})

    def _without_mean(self, word: Letters) -> Vector:
        return {} if self.grade(word) > self.keep else self.scaled(self._flow.on_word(word))

    def scaled(self, values: Mapping[Key, Scalar]) -> dict[Key, Scalar]:
        """At t = 1, if the coefficients are."""
        if self._is_at_unit_step:
            values = {key: at_unit_step(value) for key, value in values.items()}
        return without_zeros(values)

    def in_t(self, word: Letters, coefficient: Vector) -> Vector:
        """The coefficient of V_w with its powers of t."""
        if not self._is_at_unit_step:
            return coefficient
        return {u: c * T ** ((weight(word) - weight(u)) // 2) for u, c in coefficient.items()}


def last_grade(recipe: Inversion, keep: object) -> int:
    """The grade through which a step expands f⁻¹."""
    depth, series_grade = int(recipe.method.depth), int(recipe.method.series_grade)
    last = max(depth + 2, series_grade) if keep is None else as_count(keep, "keep")
    if last <= depth:
        raise InvalidValueError(
            f"keep={keep} cuts every method of depth {depth} down to Taylor's or less. "
            f"Use keep={depth + 1} or more."
        )
    return series_grade if recipe.inverse is Inverse.NONE else last
