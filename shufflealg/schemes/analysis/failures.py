"""Where a step may differ from the exact flow, listed by the order at which each matters.

A scheme that fails nowhere below level k, and somewhere on it, has order k/2.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import partial
from typing import Any, Generic, NamedTuple

from sympy import Expr

from ...algebra.scalars.coefficients import Scalar
from ...algebra.scalars.decisions import decide_zero
from ...kernel.words.letters import rearrangements
from ...kernel.words.trees import multisets
from ...kernel.words.vectors import add_into
from ...runtime.progress import progress
from ..series.basis import Index
from ..series.random_polynomials import RandomPolynomial, with_step
from ..series.step_series import Key, Reduce, Sources, StepSeries, gathered, summed

#: Writes a product of functions in independent ones.
Combine = Callable[[tuple[Key, ...]], Mapping[Hashable, Scalar]]
# Independent functions, each as its grade and its place among those of that grade, sorted.
_Forest = tuple[tuple[int, int], ...]


class Failure(NamedTuple):
    """The coefficient of a function, or of a product of several, that is right just if all the
    ``conditions`` vanish. ``moments`` works out the mean of its error, and perhaps its variance."""

    keys: tuple[Any, ...]
    conditions: list[Scalar]
    moments: Callable[[], tuple[Expr, Expr | None]]


def strong_failures(series: StepSeries, reduce: Reduce[Key], level: int) -> Iterator[Failure]:
    """Milstein's theorem: order k/2 needs no remainder through grade k, and no mean on k + 1."""
    for key, remainder in series.remainders(level + 1, reduce):
        if conditions := series.components(remainder):
            yield Failure((key,), conditions, partial(_moments, series, remainder, level + 1))
    yield from _wrong_means(series, reduce, level + 2)


def _moments(series: StepSeries, x: list[RandomPolynomial], grade: int) -> tuple[Expr, Expr]:
    mean = series.average(map(series.moments.mean, x))
    return with_step(mean, grade), with_step(series.mean_product(x, x) - mean**2, 2 * grade)


def _wrong_means(series: StepSeries, reduce: Reduce[Key], grade: int) -> Iterator[Failure]:
    for key, mean in series.mean_remainders(grade, reduce):
        yield from _wrong_mean((key,), mean, grade)


def _wrong_mean(keys: tuple[Hashable, ...], mean: Scalar, grade: int) -> Iterator[Failure]:
    if not decide_zero(mean):
        yield Failure(keys, [mean], lambda: (with_step(mean, grade), None))


class WeakFailures(Generic[Key]):
    """Weak order k/2 needs the right mean for each product of coefficients through grade k + 1."""

    def __init__(
        self, series: StepSeries, reduce: Reduce[Key], combine: Combine[Key] | None = None
    ) -> None:
        self._series, self._reduce, self._combine = series, reduce, combine
        self._functions: dict[int, list[tuple[Key, Sources]]] = {}
        self._sides: list[Callable[[Index], RandomPolynomial]] = [series.exact]
        self._sides += [branch.coefficient for branch in series.branches]
        self._products: dict[tuple[int, _Forest], RandomPolynomial] = {}

    def __call__(self, level: int) -> Iterator[Failure]:
        grade = level + 2
        # Single functions multiply the first derivative of the test function, and products others.
        yield from _wrong_means(self._series, self._reduce, grade)
        combined: dict[Hashable, Scalar] = {}
        for forest in progress(self._suspects(grade), "products"):
            exact, *means = (self._mean(side, forest) for side in range(len(self._sides)))
            error = exact - self._series.average(means)
            keys = tuple(self._of_grade(own)[place][0] for own, place in forest)
            if self._combine is None:
                yield from _wrong_mean(keys, error, grade)
            elif error:
                add_into(combined, self._combine(keys), error * rearrangements(forest))
        for key, error in combined.items():
            yield from _wrong_mean((key,), error, grade)

    def _of_grade(self, grade: int) -> list[tuple[Key, Sources]]:
        if grade not in self._functions:
            found = gathered(self._series.indices(grade), self._reduce)
            self._functions[grade] = list(found.items())
        return self._functions[grade]

    def _places(self, grade: int) -> list[tuple[int, int]]:
        return [(grade, place) for place in range(len(self._of_grade(grade)))]

    def _suspects(self, grade: int) -> Iterator[_Forest]:
        """The products of two or more coefficients of which one has a remainder."""
        seen = set()
        for own in range(1, grade):
            if not self._series.inexact_indices(own):
                continue
            for place, (_, sources) in enumerate(self._of_grade(own)):
                if any(summed(branch.remainder, sources) for branch in self._series.branches):
                    for others in multisets(self._places, grade - own):
                        self._series.moments.spend(grade)
                        if (forest := tuple(sorted([(own, place), *others]))) not in seen:
                            seen.add(forest)
                            yield forest

    def _mean(self, side: int, forest: _Forest) -> Scalar:
        factors = self._product(side, forest[:-1]), self._product(side, forest[-1:])
        return self._series.moments.mean_product(*factors)

    def _product(self, side: int, forest: _Forest) -> RandomPolynomial:
        if (side, forest) not in self._products:
            if len(forest) == 1:
                ((grade, place),) = forest
                found = summed(self._sides[side], self._of_grade(grade)[place][1])
            else:
                factors = self._product(side, forest[:-1]), self._product(side, forest[-1:])
                found = self._series.moments.multiply(*factors)
            self._products[side, forest] = found
        return self._products[side, forest]
