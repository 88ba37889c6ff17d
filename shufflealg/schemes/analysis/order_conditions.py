"""What the symbols of a scheme must satisfy for it to have an order."""

from collections.abc import Iterator
from functools import partial
from math import isqrt

from sympy import Expr

from ...algebra.scalars.exact import as_scalar, unrounded
from ...runtime.errors import InvalidValueError
from ...runtime.size_limits import capped_power, require, term_cost
from ..series.basis import require_patterns
from ..series.step_series import StepSeries
from .failures import Failure, Failures, WeakFailures, strong_failures
from .ideals import independent
from .orders import first_level


def order_conditions(series: StepSeries, strong: object, weak: object) -> list[Expr]:
    return independent(
        c for failure in failed_conditions(series, strong, weak) for c in failure.conditions
    )


def failed_conditions(series: StepSeries, strong: object, weak: object) -> Iterator[Failure]:
    if strong is None and weak is None:
        raise InvalidValueError("Say which order is wanted: strong=Rational(3, 2), or weak=2.")
    series, first = series.by_patterns(), first_level(series)
    wanted: list[tuple[Failures, int]] = [
        (partial(strong_failures, series), first if strong is None else _level(strong, "strong")),
        (WeakFailures(series), first if weak is None else _level(weak, "weak")),
    ]
    if (last := max(end for _, end in wanted)) > first:
        _require_room(series, last + 1, series.on_trees or wanted[1][1] == last)
    for failures, end in wanted:
        for level in range(first, end):
            yield from failures(level)


def _require_room(series: StepSeries, grade: int, has_forests: bool) -> None:
    """There is an index on most grades, and a tree or a product for each partition."""
    require_patterns(series.alphabet, grade)
    forests = capped_power(2, isqrt(grade // 2)) if has_forests else 0
    require(term_cost(max(grade // 2, forests), grade), "Listing these order conditions")


def _level(order: object, name: str) -> int:
    level = 2 * as_scalar(unrounded(order), f"The order {name}=")
    if not (level.is_Integer and level > 0):
        raise InvalidValueError(
            f"{name}={order} is no order. Use a positive multiple of 1/2, such as 1 or "
            "Rational(3, 2)."
        )
    return int(level)
