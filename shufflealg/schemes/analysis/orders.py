"""The order of a scheme, and the conditions on its symbols for an order."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

from sympy import Expr, Ne, Or, Piecewise, Rational, S, Symbol, sqf_part

from ...algebra.scalars.coefficients import Scalar, symbols_of, to_scalar
from ...algebra.scalars.exact import as_scalar, brief
from ...runtime.errors import InvalidValueError
from ..series.step_series import Key, Reduce, StepSeries
from .conditions import cannot_vanish, cannot_vanish_everywhere, independent
from .failures import Combine, Failure, WeakFailures, strong_failures
from .relations import reduction

# The search gives up on a scheme that is exact on this many grades, though not by construction.
_MOST_IDLE_LEVELS = 24
# A mean of size sqrt(t) makes the error grow, which is the order -1/2.
_LOWEST_LEVEL = -1


class Stop(NamedTuple):
    """An order, and the first failure that keeps it from being higher, if there is one."""

    order: Expr
    failure: Failure | None
    #: The series whose indices the failure names. Without one they are words.
    series: StepSeries | None = None


def strong_order(series: StepSeries, reduce: Reduce[Key], generic: bool = False) -> Stop:
    """With ``generic``, the factors of ``reduce`` are functions, which count as zero only if they
    vanish everywhere."""
    failures = partial(strong_failures, series, reduce)
    stop = first_stop(failures, _strong_levels(series), series.parameters, generic)
    return stop._replace(series=series)


def _strong_levels(series: StepSeries) -> Iterable[int]:
    last = series.deciding_grade
    return _levels(series, "strong") if last is None else range(_LOWEST_LEVEL, last)


def searched_grades(series: StepSeries) -> Iterator[int]:
    """The grades on which to look for a remainder. If they run out, there is none."""
    return (level + 1 for level in _strong_levels(series) if level >= 0)


def weak_order(
    series: StepSeries,
    reduce: Reduce[Key],
    combine: Combine[Key] | None = None,
    generic: bool = False,
) -> Stop:
    if series.deciding_grade is not None:
        levels = range(series.deciding_grade)
        if not any(any(strong_failures(series, reduce, level)) for level in levels):
            return Stop(S.Infinity, None)
    failures = WeakFailures(series, reduce, combine)
    stop = first_stop(failures, _levels(series, "weak"), series.parameters, generic)
    return stop._replace(series=series)


def _levels(series: StepSeries, kind: str) -> Iterator[int]:
    """The levels in turn. A refusal on the way says how far the search has come."""
    idle = 0
    for level in count(_LOWEST_LEVEL):
        reached = (
            f"The scheme is exact as far as the search went, which shows a {kind} order of at "
            f"least {Rational(level, 2)}"
        )
        if series.alphabet.parameters:
            reached += f" for some values of the symbols of {series.alphabet}"
        if level > 0:
            series.moments.work = f"{reached}. Searching further"
        idle += bool(level >= 0 and series.inexact_indices(level + 1))
        if idle > _MOST_IDLE_LEVELS:
            raise InvalidValueError(
                f"{reached}, and it cannot be shown to be exact on all grades. Use an alphabet "
                "with more letters, or with fewer relations."
            )
        yield level


def first_stop(
    failures: Callable[[int], Iterable[Failure]],
    levels: Iterable[int],
    unknowns: set[Symbol],
    generic: bool = False,
) -> Stop:
    """The lowest level that fails, or infinity if the levels run out.

    An order that depends on the scheme's ``unknowns`` is refused. One that depends on other
    symbols, such as a correlation, is a Piecewise.
    """
    fails = partial(cannot_vanish_everywhere, unknowns) if generic else cannot_vanish
    cases: list[tuple[Expr, object]] = []
    open_conditions: list[Scalar] = []
    first, order = None, S.Infinity
    for level in levels:
        found, is_certain = _until_certain(failures(level), fails)
        if not found:
            continue
        first = first or found[-1 if is_certain else 0]
        conditions = [condition for failure in found for condition in failure.conditions]
        if is_certain or fails(open_conditions + conditions):
            order = Rational(level, 2)
            break
        symbols = set().union(*map(symbols_of, conditions))
        if generic or not symbols or symbols & unknowns:
            raise _unknown_order(conditions, symbols & unknowns, Rational(level, 2))
        cases.append(
            (Rational(level, 2), Or(*(Ne(sqf_part(c), 0) for c in independent(conditions))))
        )
        open_conditions += map(to_scalar, independent(conditions))
    return Stop(Piecewise(*cases, (order, True)), first)


def _until_certain(
    failures: Iterable[Failure], fails: Callable[[list[Scalar]], bool]
) -> tuple[list[Failure], bool]:
    found = []
    for failure in failures:
        found.append(failure)
        if fails(failure.conditions):
            return found, True
    return found, False


def _unknown_order(conditions: list[Scalar], unknowns: set[Symbol], order: Expr) -> Exception:
    shown = brief(independent(conditions), 300)
    if not unknowns:
        return InvalidValueError(
            f"The order is {order} unless all of {shown} are 0, which cannot be decided. Simplify "
            "the coefficients."
        )
    return InvalidValueError(
        f"The order depends on {', '.join(sorted(map(str, unknowns)))}: it is {order} unless all "
        f"of {shown} are 0. Put in values with subs, or ask for order_conditions."
    )


def order_conditions(series: StepSeries, strong: object, weak: object) -> list[Expr]:
    if strong is None and weak is None:
        raise InvalidValueError("Say which order is wanted: strong=Rational(3, 2), or weak=2.")
    reduce = reduction(series)
    series.moments.work = "Listing these order conditions"
    wanted: list[tuple[Callable[[int], Iterator[Failure]], int]] = [
        (partial(strong_failures, series, reduce), _as_level(strong, "strong")),
        (WeakFailures(series, reduce), _as_level(weak, "weak")),
    ]
    return independent(
        condition
        for failures, end in wanted
        for level in range(_LOWEST_LEVEL, end)
        for failure in failures(level)
        for condition in failure.conditions
    )


def _as_level(order: object, name: str) -> int:
    if order is None:
        return _LOWEST_LEVEL
    level = 2 * as_scalar(order, f"The order {name}=")
    if not (level.is_Integer and level > 0):
        raise InvalidValueError(
            f"{name}={order} is no order. Use a positive multiple of 1/2, such as 1 or "
            "Rational(3, 2)."
        )
    return int(level)
