"""The first level on which a scheme fails, and the cases if that depends on a symbol."""

from collections.abc import Callable, Iterable, Set
from functools import partial
from typing import NamedTuple

from sympy import Eq, Expr, Ne, Or, Piecewise, Rational, S, Symbol, factor_list, sqf_part

from ...algebra.scalars.coefficients import Scalar, symbols_of, to_scalar
from ...algebra.scalars.decisions import allowed_values
from ...algebra.scalars.exact import brief
from ...runtime.errors import InvalidValueError, TooLargeError
from ..series.step_series import StepSeries
from .failures import Failure, Failures
from .ideals import cannot_vanish, cannot_vanish_everywhere, independent

#: The order when a symbol of the scheme has this value, or None if there is then no scheme.
AtValue = Callable[[Symbol, Expr], Expr | None]
_Fails = Callable[[list[Scalar]], bool]


class Stop(NamedTuple):
    """An order, and the first failure that keeps it from being higher, if there is one."""

    order: Expr
    failure: Failure | None
    #: The series whose indices the failure names. Without one they are words.
    series: StepSeries | None = None


def first_stop(
    failures: Failures,
    levels: Iterable[int],
    unknowns: Set[Symbol],
    generic: bool = False,
    at_value: AtValue | None = None,
) -> Stop:
    """The lowest level that fails, or infinity if the levels run out.

    An order that depends on a symbol, such as a correlation, is a Piecewise. One that depends on
    the scheme's ``unknowns`` is refused, unless ``at_value`` is given.
    """
    fails: _Fails = partial(cannot_vanish_everywhere, unknowns) if generic else cannot_vanish
    cases: list[tuple[Expr, object]] = []
    assumed: list[Scalar] = []
    first, order = None, S.Infinity
    for level in levels:
        found, is_certain = _until_certain(failures, level, fails)
        if not found:
            continue
        first = first or found[-1 if is_certain else 0]
        conditions = [condition for failure in found for condition in failure.conditions]
        if is_certain or fails(assumed + conditions):
            order = Rational(level, 2)
            break
        symbols = set().union(*map(symbols_of, conditions))
        if generic or not symbols or (symbols & unknowns and at_value is None):
            raise _unknown_order(conditions, symbols & unknowns, Rational(level, 2))
        needed = [sqf_part(condition) for condition in independent(conditions)]
        if at_value and symbols <= unknowns and (roots := _roots(needed[0])) is not None:
            special = ((at_value(x, root), Eq(x, root)) for x, root in roots)
            order = by_cases([case for case in special if case[0] is not None], Rational(level, 2))
            break
        if not assumed or independent([*assumed, *conditions]) != independent(assumed):
            cases.append((Rational(level, 2), Or(*(Ne(condition, 0) for condition in needed))))
            assumed += map(to_scalar, needed)
    return Stop(by_cases(cases, order), first)


def by_cases(cases: Iterable[tuple[Expr, object]], otherwise: Expr) -> Expr:
    return Piecewise(*(case for case in cases if case[0] != otherwise), (otherwise, True))


def _roots(condition: Expr) -> list[tuple[Symbol, Expr]] | None:
    """A symbol with a value for each way to meet the condition, if those are easily listed."""
    found: list[tuple[Symbol, Expr]] = []
    for factor, _ in factor_list(condition)[1]:
        if not (symbols := sorted(factor.free_symbols, key=str)):
            continue
        x, *others = symbols
        if not others and factor.is_polynomial(x) and factor.as_poly(x).domain.is_ZZ:
            found += ((x, root) for root in allowed_values(x, factor.as_poly(x).real_roots()))
        elif linear := [x for x in symbols if factor.is_polynomial(x) and factor.diff(x).is_number]:
            found.append((linear[0], -factor.subs(linear[0], 0) / factor.diff(linear[0])))
        else:
            return None
    return found


def exact_so_far(level: int) -> str:
    return (
        "The scheme is exact as far as the search went, which shows an order of at least "
        f"{Rational(level, 2)}"
    )


def _until_certain(failures: Failures, level: int, fails: _Fails) -> tuple[list[Failure], bool]:
    found = []
    try:
        for failure in failures(level):
            found.append(failure)
            if fails(failure.conditions):
                return found, True
    except TooLargeError as error:
        if level > 0:
            error.args = (f"{error}\n{exact_so_far(level)}.",)
        raise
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
