"""Means under a law that has a density. What SymPy finds is checked by quadrature."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice, pairwise, product
from typing import Any

import mpmath
from sympy import (
    Add,
    Dummy,
    Expr,
    Integral,
    Interval,
    Rational,
    S,
    Sum,
    Symbol,
    erf,
    erfc,
    lambdify,
)

from ...algebra.scalars.decisions import allowed_values, sign_of
from ...algebra.scalars.exact import NOT_FINITE, with_positive_t
from ...runtime.errors import InvalidValueError

_DIGITS, _TOLERANCE = 20, 1e-7
# Values to try for symbols, and how many of their combinations.
_SAMPLES = (Rational(3, 7), Rational(19, 2), S(11), Rational(-2, 5), S(-3), S(12))
_MOST_TRIALS = 300
# What SymPy and mpmath raise when they cannot do a sum or an integral.
_FAILURES = (ArithmeticError, AttributeError, NameError, NotImplementedError, TypeError, ValueError)


class Density:
    """The law of a draw as a density on an interval, or as weights on whole numbers."""

    def __init__(self, draw: Expr) -> None:
        self.draw, self.law = draw, draw.pspace.distribution
        self.is_continuous = bool(draw.pspace.is_Continuous)

    def require_unit_mass(self) -> None:
        """For a density that the user wrote."""
        x = Dummy(real=True)
        if not self.law.pdf(x).free_symbols <= {x}:
            return  # it may be a law for some values of its symbols
        seen: list[Any] = []
        mass = self._quadrature(S.One, x, {}, seen)
        if any(abs(value) - value.real > _TOLERANCE for value in seen):
            raise InvalidValueError(
                f"The density of {self.draw} is negative or complex somewhere. Correct it, or give "
                "the set on which it holds."
            )
        if mass is None or not _is_close(mass, 1):
            exact = self._by_definition(S.One, x)
            if exact.has(Integral, Sum):
                is_wrong, exact = mass is not None, mpmath.nstr(mass, 6)
            else:
                is_wrong = exact.has(*NOT_FINITE) or _is_surely_not_zero(exact - 1)
            if is_wrong:
                raise InvalidValueError(
                    f"The probabilities of {self.draw} sum to {exact}, not to 1. Divide its "
                    "density by its total, or correct the set on which it holds."
                )

    def mean(self, function: Expr, x: Symbol) -> Expr:
        """E f(draw), where ``function`` is f(x).

        ``sympy.stats`` is believed only if quadrature agrees. The integral or the sum that defines
        the mean is believed unless quadrature disagrees.
        """
        from sympy.stats import E

        agrees = self._judge(function, x)
        with suppress(*_FAILURES):
            found = E(function.xreplace({x: self.draw})).doit()
            if _is_closed(found) and agrees(found):
                return found.replace(erfc, lambda u: 1 - erf(u))
        found = self._by_definition(function, x)
        if _is_closed(found) and agrees(found) is not False:
            return found
        raise InvalidValueError(
            f"The mean of {function.xreplace({x: self.draw})} is infinite, or SymPy cannot find "
            "it. Use a distribution whose moments are all known, such as Normal or FiniteRV."
        )

    def _by_definition(self, function: Expr, x: Symbol) -> Expr:
        try:
            if self.is_continuous:
                low, high = self._ends()  # in two parts, or SymPy takes the mean of 1/x for 0
                ends = (
                    (low, 0, high)
                    if low.is_extended_negative and high.is_extended_positive
                    else (low, high)
                )
                held = Add(*(Integral(function * self.law.pdf(x), (x, *p)) for p in pairwise(ends)))
            else:
                k = Dummy(integer=True)
                held = Sum(function.subs(x, k) * self._weight(k), (k, *self._ends()))
            return with_positive_t(held, lambda part: part.doit().simplify())
        except _FAILURES:
            return Integral(function, x)

    def _weight(self, x: Expr) -> Expr:
        return self.law.pmf(x) if self.draw.pspace.is_Finite else self.law.pdf(x)

    def _ends(self) -> tuple[Expr, Expr]:
        if self.draw.pspace.is_Finite:
            return self.law.low, self.law.high
        support = self.law.set
        has_no_gaps = (
            isinstance(support, Interval)
            if self.is_continuous
            else support.is_subset(S.Integers) and getattr(support, "step", 1) == 1
        )
        if not has_no_gaps:
            raise NotImplementedError
        return support.inf, support.sup

    def _judge(self, function: Expr, x: Symbol) -> Callable[[Expr], bool | None]:
        """Whether a formula is the mean at sample values of its symbols, or None if unknown."""
        for values in islice(self._parameter_values(function.free_symbols - {x}), 3):
            mass = self._quadrature(S.One, x, values, [])
            mean = self._quadrature(function, x, values, [])
            if mass is not None and mean is not None and _is_close(mass, 1):
                return lambda found: _is_close(found.subs(values).evalf(_DIGITS), mean)  # noqa: B023
        return lambda found: None

    def _parameter_values(self, others: set[Symbol]) -> Iterator[dict[Symbol, Expr]]:
        symbols = sorted(others.union(*(part.free_symbols for part in self.law.args)), key=str)
        # Each symbol starts at another sample, so that they differ.
        choices = [
            allowed_values(symbol, _SAMPLES[place % 3 :] + _SAMPLES[: place % 3])
            for place, symbol in enumerate(symbols)
        ]
        for numbers in islice(product(*choices), _MOST_TRIALS):
            values = dict(zip(symbols, numbers, strict=True))
            with suppress(*_FAILURES):
                self.law.check(*(part.subs(values) for part in self.law.args))
                yield values

    def _quadrature(
        self, function: Expr, x: Symbol, values: dict[Symbol, Expr], seen: list[Any]
    ) -> Any:
        """The mean, or None if two grids differ. The integrand's values go into ``seen``."""

        def f(point: Any) -> Any:
            seen.append(integrand(point))
            return seen[-1]

        with suppress(*_FAILURES), mpmath.workdps(_DIGITS):
            integrand = lambdify(x, (function * self._weight(x)).subs(values).doit(), "mpmath")
            low, high = (mpmath.mpf(float(S(end).subs(values))) for end in self._ends())
            if self.is_continuous:
                ends = list(pairwise([low, *(cut for cut in (-1, 0, 1) if low < cut < high), high]))
                first, second = ([mpmath.quad(f, x, maxdegree=n) for x in ends] for n in (5, 7))
            else:
                first, second = (
                    [mpmath.fsum(map(f, mpmath.arange(max(low, -n), min(high, n) + 1)))]
                    for n in (500, 1000)
                )
            # Piece by piece, as the infinities of 1/x would cancel in the whole.
            if mpmath.isfinite(sum(second)) and all(map(_is_close, first, second)):
                return sum(second)
        return None


def _is_closed(value: Expr) -> bool:
    return not value.has(*NOT_FINITE, Integral, Sum) and not any(
        getattr(symbol, "pspace", None) for symbol in value.free_symbols
    )


def _is_surely_not_zero(value: Expr) -> bool:
    if value.is_number:
        return bool(abs(value.evalf()) > _TOLERANCE)
    return (sign_of(value) or (0, False))[1]


def _is_close(x: Any, y: Any) -> bool:
    try:
        return abs(complex(x) - complex(y)) <= _TOLERANCE * max(abs(complex(y)), 1e-3)
    except TypeError:
        return False
