"""Series in s = √t whose coefficients are polynomials in random variables at t = 1.

A coefficient is worked out when it is first asked for, so a search need not know where it ends.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache, reduce
from itertools import combinations
from operator import mul

from sympy import (
    Abs,
    Derivative,
    DiracDelta,
    Dummy,
    Expr,
    Heaviside,
    Max,
    Min,
    Pow,
    S,
    Subs,
    Symbol,
    sign,
)
from sympy.core.function import Application, AppliedUndef

from ....algebra.scalars.coefficients import to_scalar, to_sympy
from ....algebra.scalars.decisions import decide_zero
from ....algebra.scalars.exact import NOT_FINITE, brief, t
from ....algebra.scalars.taylor import NOT_ANALYTIC
from ....kernel.words.letters import weight
from ....runtime.errors import InvalidValueError
from ....schemes.series.closed_means import random_variables
from ....stochastic.integrals import IteratedIntegral
from ....stochastic.polynomials import ONE, Polynomial, linear_combination, multiply, of_draw
from ....stochastic.unit_step import of_words
from ...fields.point_values import Point, value_at

# What is under a root or below a fraction bar must show its first term within so many grades.
_GRADES_TO_A_FIRST_TERM = 24


class RandomSeries:
    """Σ term(k) s**k over k ≥ ``low``."""

    def __init__(self, low: int, term: Callable[[int], Polynomial]) -> None:
        self.low, self._term = low, cache(term)

    @staticmethod
    def of(polynomial: Polynomial, grade: int = 0) -> "RandomSeries":
        return RandomSeries(grade, lambda k: polynomial if k == grade else {})

    def __getitem__(self, grade: int) -> Polynomial:
        return self._term(grade) if grade >= self.low else {}

    def __mul__(self, other: "RandomSeries") -> "RandomSeries":
        def term(k: int) -> Polynomial:
            grades = (j for j in range(self.low, k - other.low + 1) if self[j])
            return linear_combination((multiply(self[j], other[k - j]), 1) for j in grades)

        return RandomSeries(self.low + other.low, term)

    def shifted(self, grades: int) -> "RandomSeries":
        return RandomSeries(self.low + grades, lambda k: self[k - grades])


def constant(value: Expr) -> RandomSeries:
    return RandomSeries.of({ONE: scalar} if (scalar := to_scalar(value)) else {})


class SeriesReader:
    """Expands expressions, in which each symbol of ``moving`` stands for its series.

    Integrals are Stratonovich's. ``refusal`` is the error for a part that has no such series. The
    series must hold at ``point``, which may be on a kink where a general point is not.
    """

    def __init__(
        self,
        moving: Mapping[Symbol, RandomSeries],
        refusal: Callable[[str], InvalidValueError],
        point: Point,
    ) -> None:
        self._moving = {**moving, t: RandomSeries.of({ONE: 1}, 2)}
        self._refusal, self._point = refusal, point
        self.read = cache(self._read)

    def _read(self, expr: Expr) -> RandomSeries:
        if expr in self._moving:
            return self._moving[expr]
        if isinstance(expr, IteratedIntegral):
            return RandomSeries.of(of_words({expr.letters: 1}), weight(expr.letters))
        if expr in (random := random_variables(expr)):
            return RandomSeries.of({of_draw(expr): 1})
        if not (expr.free_symbols & self._moving.keys() or random):
            return constant(expr)
        if expr.is_Add:
            parts = list(map(self.read, expr.args))
            low = min(part.low for part in parts)
            return RandomSeries(low, lambda k: linear_combination((x[k], 1) for x in parts))
        if expr.is_Mul:
            return reduce(mul, map(self.read, expr.args))
        if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
            half = expr.exp // 2
            return self.read(expr.base**half) * self.read(expr.base ** (expr.exp - half))
        return self._read_function(expr)

    def _read_function(self, expr: Expr) -> RandomSeries:
        if isinstance(expr, Abs) or (expr.is_Pow and expr.exp.is_Rational):
            return self._homogeneous(expr)
        if isinstance(expr, Subs):
            given = dict(zip(expr.variables, map(self.read, expr.point), strict=True))
            return SeriesReader(self._moving | given, self._refusal, self._point).read(expr.expr)
        if isinstance(expr, Application | Pow) and all(isinstance(x, Expr) for x in expr.args):
            if not isinstance(expr, NOT_ANALYTIC) or self._is_off_its_edges(expr):
                names = [Dummy(real=True) for _ in expr.args]
                arguments = dict(zip(names, map(self.read, expr.args), strict=True))
                return self._composed(expr.func(*names), arguments, expr)
        elif isinstance(expr, Derivative) and not random_variables(expr):
            inside = expr.free_symbols & self._moving.keys()
            return self._composed(expr, {x: self._moving[x] for x in inside}, expr)
        raise self._refusal(f"{brief(expr)} is not smooth")

    def _is_off_its_edges(self, expr: Expr) -> bool:
        """Whether a function that has branches stays on one of them as t → 0."""
        if not isinstance(expr, Max | Min | Heaviside | sign):
            return False
        starts = [self._start(self.read(x), expr) for x in expr.args]
        sides = combinations(starts, 2) if isinstance(expr, Max | Min) else [(starts[0], 0)]
        return not any(decide_zero(value_at(a - b, self._point)) for a, b in sides)

    def _homogeneous(self, expr: Expr) -> RandomSeries:
        """A power or an absolute value, out of which the lowest power of s is taken."""
        inner, degree = self.read(expr.args[0]), expr.exp if expr.is_Pow else S.One
        grades = range(inner.low, inner.low + _GRADES_TO_A_FIRST_TERM)
        first = next((k for k in grades if not all(map(decide_zero, inner[k].values()))), None)
        if first is None or not (first * degree).is_Integer:
            raise self._refusal(f"{brief(expr)} does not start with a whole power of sqrt(t)")
        rest, x = RandomSeries(0, lambda k: inner[k + first]), Dummy(real=True)
        if expr.is_Pow:
            return self._composed(x**degree, {x: rest}, expr).shifted(int(first * degree))
        start = self._start(rest, expr)
        signed, is_on_kink = constant(sign(start)) * rest, decide_zero(value_at(start, self._point))

        def term(k: int) -> Polynomial:
            if k and is_on_kink and rest[k]:
                raise self._refusal(f"{brief(expr)} is not smooth at y0")
            return (signed if k else constant(Abs(start)))[k]

        return RandomSeries(0, term).shifted(first)

    def _start(self, argument: RandomSeries, whole: Expr) -> Expr:
        if any(argument[k] for k in range(argument.low, 0)) or argument[0].keys() - {ONE}:
            raise self._refusal(f"what is inside {brief(whole)} has no fixed limit as t → 0")
        return to_sympy(argument[0].get(ONE, 0))

    def _composed(
        self, function: Expr, arguments: Mapping[Symbol, RandomSeries], whole: Expr
    ) -> RandomSeries:
        """By the chain rule, s dF/ds = Σ ∂F/∂x s dx/ds."""
        start = {x: self._start(series, whole) for x, series in arguments.items()}

        @cache
        def series_of(f: Expr) -> RandomSeries:
            def term(k: int) -> Polynomial:
                if k:
                    return linear_combination(
                        (multiply(series[j], series_of(f.diff(x))[k - j]), Fraction(j, k))
                        for x, series in arguments.items()
                        for j in range(1, k + 1)
                        if f.has(x) and series[j]
                    )
                value = f.subs({x: a for x, a in start.items() if x != a}, simultaneous=True).doit()
                is_stuck = not all(x.has(AppliedUndef) for x in value.atoms(Derivative))
                if is_stuck or value.has(DiracDelta, *NOT_FINITE):
                    raise self._refusal(f"{brief(whole)} is not smooth")
                return constant(value)[0]

            return RandomSeries(0, term)

        return series_of(function)
