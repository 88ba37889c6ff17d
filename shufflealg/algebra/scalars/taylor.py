"""Scalar functions of one variable, and their Taylor coefficients."""

from typing import Any

import sympy
from sympy import Dummy, Expr, Function, Lambda, Poly, exp, log

from ...kernel import power_series as series
from ...runtime.caches import bounded_cache
from ...runtime.errors import InvalidTypeError, InvalidValueError, ShuffleAlgError
from .coefficients import Scalar, divide, to_scalar, to_sympy
from .decisions import decide_zero
from .exact import NOT_FINITE, as_scalar, brief

#: The variable of every stored function. Its fixed index makes equal functions compare equal.
#: Read a function's body as f(VARIABLE): SymPy gives Lambda(x, x) a variable of its own.
VARIABLE = Dummy("x", dummy_index=0)

NOT_ANALYTIC = (
    sympy.Abs, sympy.sign, sympy.floor, sympy.ceiling, sympy.frac, sympy.Piecewise, sympy.Max,
    sympy.Min, sympy.Heaviside, sympy.DiracDelta, sympy.re, sympy.im, sympy.arg, sympy.conjugate,
    sympy.Mod, sympy.KroneckerDelta,
)  # fmt: skip
# A singularity such as x**(5/2) shows only in later terms.
_LEAST_ORDER_AT_SINGULARITY = 8


class _Singular(Exception):
    """A part of the function is singular at the point, though the whole need not be."""


def as_function(f: Any) -> Lambda:
    """A Lambda, a SymPy function or a Python function of one scalar, as a Lambda."""
    try:
        body = f(VARIABLE)
    except ShuffleAlgError:
        raise
    except (TypeError, ValueError) as error:
        raise InvalidTypeError(
            f"{brief(f)} is not a function of one SymPy variable. Pass a SymPy function such as "
            "log, or Lambda(x, (x - 1/x)/2)."
        ) from error
    return Lambda(VARIABLE, as_scalar(body, "The value of f"))


@bounded_cache(512)
def taylor_coefficients(f: Lambda, center: Scalar, order: int) -> tuple[Scalar, ...]:
    """The coefficients of h**0 to h**order in f(center + h)."""
    try:
        return tuple(_expand(f(VARIABLE), center, max(order, 1))[: order + 1])
    except _Singular:
        return _through_singularity(f, center, max(order, _LEAST_ORDER_AT_SINGULARITY))[: order + 1]


def _expand(expr: Expr, center: Scalar, order: int) -> list[Scalar]:
    if not expr.has(VARIABLE):
        return series.constant(to_scalar(expr), order)
    if expr == VARIABLE:
        return [center, 1] + [0] * (order - 1)
    if expr.is_Add:
        return series.add([_expand(term, center, order) for term in expr.args])
    if expr.is_Mul:
        product = series.constant(1, order)
        for factor in expr.args:
            product = series.multiply(product, _expand(factor, center, order))
        return product
    if expr.is_Pow and expr.exp.has(VARIABLE):
        return _expand(exp(expr.exp * log(expr.base), evaluate=False), center, order)
    moving = {arg for arg in expr.args if arg.has(VARIABLE)}
    if isinstance(expr, NOT_ANALYTIC) or not isinstance(expr, Function | sympy.Pow):
        raise InvalidValueError(
            f"f holds {type(expr).__name__}, which has no Taylor series. Use an analytic function."
        )
    if len(moving) > 1:
        raise _Singular
    (argument,) = moving
    inner = _expand(argument, center, order)
    if expr.is_Pow:
        return series.compose(_binomial_series(inner[0], expr.exp, order), inner)
    if isinstance(expr, exp):
        return [to_scalar(exp(to_sympy(inner[0]))) * value for value in series.exponential(inner)]
    if isinstance(expr, log) and not decide_zero(inner[0]):
        scaled = [divide(value, inner[0]) for value in inner]
        return [to_scalar(log(to_sympy(inner[0]))), *series.logarithm(scaled)[1:]]
    z = Dummy("z")
    outer = expr.func(*(z if arg == argument else arg for arg in expr.args))
    return series.compose(_by_derivatives(outer, z, inner[0], order), inner)


def _binomial_series(base: Scalar, exponent: Expr, order: int) -> list[Scalar]:
    if decide_zero(base):
        if exponent.is_Integer and exponent >= 0:
            return [int(k == exponent) for k in range(order + 1)]
        if exponent.is_integer and exponent.is_nonnegative:
            return [to_scalar(sympy.KroneckerDelta(exponent, k)) for k in range(order + 1)]
        raise _Singular
    coefficients, power = [to_scalar(to_sympy(base) ** exponent)], to_scalar(exponent)
    for k in range(order):
        coefficients.append(divide(coefficients[-1] * (power - k), base * (k + 1)))
    return coefficients


def _by_derivatives(outer: Expr, z: Dummy, point: Scalar, order: int) -> list[Scalar]:
    coefficients = []
    for k in range(order + 1):
        value = outer.subs(z, to_sympy(point))
        if value.has(*NOT_FINITE):
            raise _Singular
        coefficients.append(to_scalar(value))
        outer = outer.diff(z) / (k + 1)
        outer = sympy.factor(outer) if k % 3 == 2 else outer  # keeps high derivatives short
    return coefficients


def _through_singularity(f: Lambda, center: Scalar, order: int) -> tuple[Scalar, ...]:
    """For functions like (x - 1)/log(x). The expansions from both sides must agree."""
    h = Dummy("h")
    shifted = f(VARIABLE).xreplace({VARIABLE: to_sympy(center) + h})
    try:
        sides = [shifted.series(h, 0, order + 1, dir=side).removeO() for side in "+-"]
    except (ValueError, NotImplementedError, RecursionError, sympy.PoleError):
        sides = []
    if not sides or not sides[0].is_polynomial(h) or not decide_zero(sides[0] - sides[1]):
        raise InvalidValueError(
            f"The function {spell_function(f)} has no Taylor series that SymPy can find at "
            f"x = {to_sympy(center)}, the map's value on the empty word. Shift the map by a "
            "scalar, as in log_star(1 + X) or (1 + X)**-1."
        )
    polynomial = Poly(sides[0], h)
    return tuple(to_scalar(polynomial.coeff_monomial(h**k)) for k in range(order + 1))


def readable(f: Lambda) -> tuple[sympy.Symbol, Expr]:
    """The function in a variable whose name none of its parameters has."""
    taken, name = {str(symbol) for symbol in f.free_symbols}, "x"
    while name in taken:
        name += "x"
    return sympy.Symbol(name), f(VARIABLE).xreplace({VARIABLE: sympy.Symbol(name)})


def spell_function(f: Lambda) -> str:
    return "{} -> {}".format(*readable(f))
