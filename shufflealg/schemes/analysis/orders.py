"""The order of a scheme: the search through its levels, and where that search ends."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from heapq import merge
from itertools import count, repeat
from typing import Any

from sympy import Rational, S, Tuple

from ...algebra.scalars.coefficients import to_sympy
from ...runtime.errors import InvalidValueError, warn
from ..series.basis import Index
from ..series.branches import Reduce
from ..series.step_series import StepSeries
from ..series.zeros import Tolerance
from .failures import Combine, Failures, WeakFailures, strong_failures
from .stops import AtValue, Stop, exact_so_far, first_stop

# A search passes at most so many grades on which a scheme is exact, though not by construction.
_MOST_IDLE_GRADES = {"strong": 40, "weak": 24}
# Where the scheme may be exact, it passes only the first few if the grades have grown long:
# to so many indices, or to so many that do not vanish on the equation.
_FEW_IDLE_GRADES, _MOST_INDICES, _MOST_FUNCTIONS = 7, 20_000, 1000
_MORE_GENERAL = "Use an alphabet with more letters, or with fewer relations."
_TIGHTER = "A tolerance that is too large makes any scheme look exact."
# A defect below this looks like rounding.
_ROUNDING = Rational(1, 10**8)


def strong_order(
    series: StepSeries,
    reduce: Reduce[Any] | None = None,
    generic: bool = False,
    at_value: AtValue | None = None,
) -> Stop:
    """``reduce`` writes the indices in functions of its own. With ``generic`` their factors are
    functions too, which count as zero only if they vanish everywhere."""
    series = replace(series, functions=reduce).by_patterns()
    return _stop(series, _strong_failures, _strong_levels(series), generic, at_value)


def _strong_failures(series: StepSeries) -> Failures:
    return partial(strong_failures, series)


def weak_order(
    series: StepSeries,
    reduce: Reduce[Any] | None = None,
    combine: Combine | None = None,
    generic: bool = False,
    at_value: AtValue | None = None,
) -> Stop:
    series = replace(series, functions=reduce).by_patterns()
    if series.last_grade is not None:
        levels = range(series.last_grade)
        if not any(any(strong_failures(series, level)) for level in levels):
            return Stop(S.Infinity, None)
    failures = partial(WeakFailures, combine=combine)
    return _stop(series, failures, _levels(series, "weak"), generic, at_value)


def _stop(
    series: StepSeries,
    failures_of: Callable[[StepSeries], Failures],
    levels: Iterable[int],
    generic: bool,
    at_value: AtValue | None,
) -> Stop:
    stop = first_stop(failures_of(series), levels, series.parameters, generic, at_value)
    if stop.order.is_Rational and _may_be_rounding(series, stop):
        lenient = Tolerance(_ROUNDING, warns=False)
        if not any(failures_of(replace(series, tolerance=lenient))(int(2 * stop.order))):
            warn(
                f"The order stops at {stop.order} for a defect of only {lenient.largest:.2g}. If "
                "the coefficients are rounded, make the scheme with a tolerance= above that."
            )
    return stop._replace(series=series)


def _may_be_rounding(series: StepSeries, stop: Stop) -> bool:
    """A small defect needs a long denominator."""
    if stop.failure is None or not any(branch.may_be_rounded for branch in series.branches):
        return False
    numbers = Tuple(*map(to_sympy, stop.failure.conditions)).atoms(Rational)
    return any(number.q * _ROUNDING * 100 > 1 for number in numbers)


def first_level(series: StepSeries) -> int:
    """The lowest that can fail. A mean of size sqrt(t) makes the error grow, which is level −1."""
    return series.exact_through - 1


def first_grade(
    schemes: Iterable[StepSeries], is_wrong: Callable[[StepSeries, int], bool]
) -> int | None:
    """The lowest grade on which one of them is wrong, or None if all are exact."""
    searches = (zip(_strong_levels(x), repeat(x)) for x in map(StepSeries.by_patterns, schemes))
    for level, series in merge(*searches, key=lambda item: item[0]):
        if is_wrong(series, level + 1):
            return level + 1
    return None


def _strong_levels(series: StepSeries) -> Iterable[int]:
    last = series.last_grade
    return _levels(series, "strong") if last is None else range(first_level(series), last)


def _levels(series: StepSeries, kind: str) -> Iterator[int]:
    # Otherwise a scheme that is exact is known to be so, unless it has one word on each grade.
    may_be_exact = series.tolerance is not None or not series.has_plain_setting
    idle = 0
    for level in count(first_level(series)):
        idle += bool(indices := series.inexact_indices(level + 1))
        is_long = may_be_exact and idle > _FEW_IDLE_GRADES and _is_long(series, indices)
        if is_long or idle > _MOST_IDLE_GRADES[kind]:
            some = f" for some values of the symbols of {series.alphabet}"
            raise InvalidValueError(
                f"{exact_so_far(level)}{some if series.alphabet._parameters else ''}. The search "
                f"ends at the grade {level}, and the {kind} order may be {Rational(level, 2)} or "
                f"any higher one. {_TIGHTER if series.tolerance else _MORE_GENERAL}"
            )
        yield level


def _is_long(series: StepSeries, indices: list[Index]) -> bool:
    if len(indices) > _MOST_INDICES or series.has_plain_setting:
        return len(indices) > _MOST_INDICES
    counted = indices if series.functions is None else list(filter(series.reduce, indices))
    return len(counted) > _MOST_FUNCTIONS
