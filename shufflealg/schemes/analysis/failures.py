"""Where a step may differ from the exact flow, listed by the order at which each matters.

A scheme that fails nowhere below level k, and somewhere on it, has order k/2.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import partial, reduce
from math import prod
from operator import xor
from typing import Any, NamedTuple

from sympy import Expr

from ...algebra.scalars.coefficients import Scalar
from ...algebra.scalars.decisions import decide_zero
from ...kernel.words.letters import Letters, rearrangements
from ...kernel.words.trees import multisets
from ...kernel.words.vectors import add_into
from ...runtime.progress import progress
from ...runtime.size_limits import require
from ...stochastic.polynomials import Polynomial, multiply
from ...stochastic.unit_step import with_step
from ..series.basis import Index
from ..series.branches import Sources, gathered, summed
from ..series.remembered import Remembered
from ..series.step_series import StepSeries

#: Writes a product of functions in independent ones.
Combine = Callable[[tuple[Any, ...]], Mapping[Hashable, Scalar]]
# Independent functions, each as its grade and its place among those of that grade, sorted.
_Forest = tuple[tuple[int, int], ...]


class Failure(NamedTuple):
    """The coefficient of a function, or of a product of several, that is right just if all the
    ``conditions`` vanish. ``moments`` works out the mean of its error, and perhaps its variance."""

    keys: tuple[Any, ...]
    conditions: list[Scalar]
    moments: Callable[[], tuple[Expr, Expr | None]]


#: The failures of each level.
Failures = Callable[[int], Iterator[Failure]]


def strong_failures(series: StepSeries, level: int) -> Iterator[Failure]:
    """Milstein's theorem: order k/2 needs no remainder through grade k, and no mean on k + 1."""
    for key, remainder in series.remainders(level + 1):
        if conditions := series.components(remainder):
            yield Failure((key,), conditions, partial(_moments, series, remainder, level + 1))
    yield from _wrong_means(series, level + 2)


def _moments(series: StepSeries, x: list[Polynomial], grade: int) -> tuple[Expr, Expr]:
    mean = series.average(map(series.moments.mean, x))
    return with_step(mean, grade), with_step(series.mean_product(x, x) - mean**2, 2 * grade)


def _wrong_means(series: StepSeries, grade: int) -> Iterator[Failure]:
    for key, mean in series.mean_remainders(grade):
        yield from _wrong_mean((key,), mean, grade)


def _wrong_mean(keys: tuple[Hashable, ...], mean: Scalar, grade: int) -> Iterator[Failure]:
    if not decide_zero(mean):
        yield Failure(keys, [mean], lambda: (with_step(mean, grade), None))


class WeakFailures:
    """Weak order k/2 needs the right mean for each product of coefficients through grade k + 1."""

    def __init__(self, series: StepSeries, combine: Combine | None = None) -> None:
        self._series, self._combine = series, combine
        self._products = _Products(series, series.noises_in_means(0))

    def __call__(self, level: int) -> Iterator[Failure]:
        series, grade = self._series, level + 2
        # Single functions multiply the first derivative of the test function, and products others.
        yield from _wrong_means(series, grade)
        if (noises := series.noises_in_means(grade)) != self._products.noises:
            self._products = _Products(series, noises)
        products, combined, scales = self._products, dict[Any, Scalar](), dict[Any, Scalar]()
        for forest in progress(products.suspects(grade), "products"):
            if error := products.error(forest):
                keys, scale = products.keys(forest), products.scale(forest)
                if self._combine is None:
                    yield from _wrong_mean(keys, series.significant(error, scale), grade)
                else:
                    add_into(combined, self._combine(keys), error * rearrangements(forest))
                    add_into(scales, self._combine(keys), scale * rearrangements(forest))
        for key, error in combined.items():
            yield from _wrong_mean((key,), series.significant(error, scales[key]), grade)


class _Products:
    """Products of the coefficients of the independent functions that hold only these noises."""

    def __init__(self, series: StepSeries, noises: Letters) -> None:
        self._series, self.noises = series, noises
        self._functions: dict[int, list[tuple[Any, Sources]]] = {}
        self._sides: list[Callable[[Index], Polynomial]] = [series.exact]
        self._sides += [branch.coefficient for branch in series.branches]
        self._product = Remembered(self._find_product)

    def keys(self, forest: _Forest) -> tuple[Any, ...]:
        return tuple(self._of_grade(grade)[place][0] for grade, place in forest)

    def scale(self, forest: _Forest) -> Scalar:
        return prod(self._series.scale(self._of_grade(grade)[place][1]) for grade, place in forest)

    def suspects(self, grade: int) -> Iterator[_Forest]:
        """The products of two or more coefficients of which one has a remainder."""
        seen: set[_Forest] = set()
        for own in range(self._series.exact_through + 1, grade):
            for place, (_, sources) in enumerate(self._of_grade(own)):
                if any(self._series.remainder_of(sources)):
                    for others in multisets(self._places, grade - own):
                        forest = tuple(sorted([(own, place), *others]))
                        if forest not in seen and self._may_have_a_mean(forest):
                            seen.add(forest)
                            require(len(seen), "Listing these products of coefficients")
                            yield forest

    def error(self, forest: _Forest) -> Scalar:
        mean, product = self._series.moments.mean_product, self._product
        exact, *means = (
            mean(product((side, forest[:-1])), product((side, forest[-1:])))
            for side in range(len(self._sides))
        )
        return exact - self._series.average(means)

    def _may_have_a_mean(self, forest: _Forest) -> bool:
        series = self._series
        return not (
            series.is_by_patterns and reduce(xor, map(series.odd_noises, self.keys(forest)))
        )

    def _of_grade(self, grade: int) -> list[tuple[Any, Sources]]:
        if grade not in self._functions:
            series = self._series
            if series.is_by_patterns:
                indices = series.basis.indices(series.alphabet, grade, self.noises)
            else:
                indices = series.indices(grade)
            self._functions[grade] = list(gathered(indices, series.reduce).items())
        return self._functions[grade]

    def _places(self, grade: int) -> list[tuple[int, int]]:
        return [(grade, place) for place in range(len(self._of_grade(grade)))]

    def _find_product(self, key: tuple[int, _Forest]) -> Polynomial:
        side, forest = key
        if len(forest) > 1:
            return multiply(self._product((side, forest[:-1])), self._product((side, forest[-1:])))
        ((grade, place),) = forest
        return summed(self._sides[side], self._of_grade(grade)[place][1])
