"""Brownian motion: with a given covariance, and the standard one."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from sympy import Basic, ImmutableMatrix
from sympy.core.relational import Relational

from ...algebra.scalars.coefficients import (
    Scalar,
    T,
    polynomial_in,
    size_of,
    to_scalar,
    to_sympy,
    total,
)
from ...algebra.words.quasi_products import delta
from ...kernel.moments import brownian as moments
from ...kernel.moments import table as moment_table
from ...kernel.moments.deltas import Deltas
from ...kernel.moments.states import HeldProduct, factor_letters
from ...kernel.moments.table import IntegerVector
from ...kernel.words.letters import Letter, Letters, has_named, odd_letters, weight
from ...kernel.words.vectors import Vector
from ...printing.texts import Text
from ...runtime.size_limits import number_cost, require
from ..facts import Fact
from .covariances import open_conditions, require_semidefinite
from .driver import Driver, Json, LayeredRow
from .independent_increments import IndependentIncrements, named_letters_error

_ADVICE = "Variances must be at least 0, and correlations between -1 and 1."
_BROWNIAN_FACTS = (Fact.BROWNIAN, Fact.POSITIVE, Fact.SELF_SIMILAR, Fact.CLOSED_BRACKETS)


class BrownianMotion(IndependentIncrements, saved_as="covariance"):
    """Centred, with E[WᵃWᵇ] = t C[a, b]. The rows of C follow the noises in increasing order."""

    longest_ending = 2

    def __init__(self, noises: Letters, matrix: ImmutableMatrix) -> None:
        super().__init__(noises, matrix)
        self.matrix = matrix
        require_semidefinite(matrix, _ADVICE)
        self._entries = {
            (noises[i], noises[j]): to_scalar(value) for (i, j), value in matrix.todok().items()
        }

    @cached_property
    def conditions(self) -> tuple[Relational, ...]:  # type: ignore[override]
        return open_conditions(self.matrix)

    def description(self) -> Text:
        return Text("Brownian motion with covariance %s", self.matrix)

    def saved_arguments(self, write: Callable[[Basic], Json]) -> list[Json]:
        return [[list(map(write, row)) for row in self.matrix.tolist()]]

    @classmethod
    def restored(
        cls, noises: Letters, read: Callable[[Json], Basic], *saved: Json
    ) -> dict[str, Any]:
        (rows,) = saved
        return {"covariance": ImmutableMatrix([list(map(read, row)) for row in rows])}

    def bracket(self, a: Letter, b: Letter) -> Vector:
        rate = self.covariance(a, b)
        return {(0,): rate} if rate else {}

    def own_facts(self) -> Iterable[Fact]:
        return _BROWNIAN_FACTS

    def noise_cumulant(self, noises: Letters) -> Scalar:
        return self._entries.get(noises, 0)

    def _delta(self, a: Letter, b: Letter) -> Scalar:
        return self._entries.get((a, b), 0)

    def is_kept_by(self, renaming: Mapping[Letter, Letter], negated: Letters) -> bool:
        return all(
            self._delta(renaming.get(a, a), renaming.get(b, b))
            == (value if (a in negated) == (b in negated) else -value)
            for (a, b), value in self._entries.items()
        )

    def linear_mean(self, vector: IntegerVector, ito: bool) -> Scalar:
        self.require_known(a for word in vector for a in word)
        by_power: dict[int, list[Scalar]] = {}
        for word, coefficient in vector.items():
            power, value = moments.word_mean(word, self._delta)
            if value and not (ito and word.count(0) < len(word)):
                by_power.setdefault(power, []).append(value * coefficient)
        means = [total(values) * T**power for power, values in by_power.items()]
        return means[0] if len(means) == 1 else total(means)

    def peeled_mean(self, polynomial: Mapping[HeldProduct, int]) -> Scalar:
        means = moments.polynomial_mean(polynomial, self._delta, size_of)
        return total(value * T**power for power, value in means.items())


class StandardBrownianMotion(BrownianMotion, saved_as="brownian"):
    """As many independent noises as are asked for. A named letter stands for any one of them."""

    facts = frozenset(Fact) - {Fact.SHUFFLE, Fact.FREE_FIELDS}
    conditions = ()

    def __init__(self) -> None:
        Driver.__init__(self, ())

    def __reduce__(self) -> str:
        return "STANDARD"

    def saved_arguments(self, write: Callable[[Basic], Json]) -> list[Json]:
        return []

    @classmethod
    def restored(
        cls, noises: Letters, read: Callable[[Json], Basic], *saved: Json
    ) -> dict[str, Any]:
        () = saved
        return {}

    def description(self) -> Text:
        return Text("standard Brownian motion")

    def require_known(self, letters: Iterable[Letter]) -> None:
        """Every letter is."""

    def noise_cumulant(self, noises: Letters) -> Scalar:
        return delta(*noises) if len(noises) == 2 else 0

    _delta = staticmethod(delta)

    def block(self, word: Letters) -> Hashable:
        return odd_letters(word)

    def peeled_mean(self, polynomial: Mapping[HeldProduct, int]) -> Scalar:
        if not any(has_named(factor_letters(f)) for product in polynomial for f, _ in product):
            return super().peeled_mean(polynomial)
        return _mean_with_named_letters(polynomial)

    def moments(
        self, left: Sequence[Letters], right: Sequence[Letters], ito: bool = False
    ) -> Iterator[dict[int, Scalar]]:
        if ito:
            yield from super().moments(left, right, ito)
            return
        known: dict[tuple[Scalar, int], Scalar] = {}
        for layers in self.second_moments([{u: 1} for u in left], [{v: 1} for v in right]):
            for unit, row in layers.items():
                known.update(
                    {(unit, n): unit * n for n in set(row.values()) if (unit, n) not in known}
                )
            yield {j: known[unit, n] for unit, row in layers.items() for j, n in row.items()}

    def second_moments(
        self, left: Sequence[IntegerVector], right: Sequence[IntegerVector], ito: bool = False
    ) -> Iterator[LayeredRow]:
        if ito:
            yield from super().second_moments(left, right, ito)
            return
        if has_named(set().union(*(word for vector in (*left, *right) for word in vector))):
            raise named_letters_error()
        own, others = ([weight(next(iter(vector))) for vector in side] for side in (left, right))
        grades = set(others)
        units = {
            a + b: T ** ((a + b) // 2) * Fraction(1, moments.moment_denominator((a + b) // 2))
            for a in set(own)
            for b in grades
        }
        for a, row in zip(own, moment_table.second_moments(left, right), strict=True):
            by_grade = {others[0]: row} if len(grades) == 1 else _by_grade(row, others)
            yield {units[a + b]: part for b, part in by_grade.items() if part}


def _by_grade(row: dict[int, int], grades: list[int]) -> dict[int, dict[int, int]]:
    parts: dict[int, dict[int, int]] = {}
    for j, value in row.items():
        parts.setdefault(grades[j], {})[j] = value
    return parts


def _mean_with_named_letters(polynomial: Mapping[HeldProduct, int]) -> Scalar:
    """The Kronecker deltas ride along as bits, which is far faster than as Scalars."""
    bits: dict[Scalar, int] = {}
    # Each two factors bring a delta, with a bit of its own.
    deltas = max(map(len, polynomial)) ** 2 // 2
    require(number_cost(deltas, deltas), "This mean with named letters")

    def open_delta(a: Letter, b: Letter) -> int | Deltas:
        value = delta(a, b)
        return (
            value if isinstance(value, int) else Deltas({1 << bits.setdefault(value, len(bits)): 1})
        )

    means = moments.polynomial_mean(
        polynomial, open_delta, lambda x: len(x.terms) if isinstance(x, Deltas) else 1
    )
    terms = {
        (power, *(chosen >> bit & 1 for bit in range(len(bits)))): number
        for power, value in means.items()
        for chosen, number in (Deltas({}) + value).terms.items()
    }
    return polynomial_in([to_sympy(x) for x in (T, *bits)], terms)


STANDARD = StandardBrownianMotion()
