"""Finding jumps that no Heaviside, sign or Piecewise shows: y/|y|, atan(1/y), atan2(y, x).

They lie where a denominator is zero, or on the cut of an angle. The values on both sides are
compared in floats. A find only ever holds a derivative back, so it cannot make a result wrong.
"""

from collections.abc import Iterator
from contextlib import suppress

from sympy import (
    Abs,
    Derivative,
    DiracDelta,
    Expr,
    Float,
    Mul,
    Pow,
    Rational,
    Subs,
    Symbol,
    acot,
    atan2,
    default_sort_key,
    nsolve,
    real_roots,
)
from sympy.core.function import AppliedUndef

from ...runtime.caches import bounded_cache

_DIGITS = 90
# A jump has the same size at both distances. A kink shrinks, and a pole grows.
_DISTANCES = (Rational(1, 10**20), Rational(1, 10**26))
_SMALLEST_JUMP, _AGREEMENT = 1e-40, 1e-4
_STARTS = (0.3, 1.7, -2.1)


def has_hidden_jump(expr: Expr, variable: Symbol) -> bool:
    """Whether ``expr`` is seen to jump along the variable, for some values of the other symbols.

    >>> y = Symbol("y", real=True)
    >>> has_hidden_jump(y / Abs(y), y), has_hidden_jump(y**2 / Abs(y), y)
    (True, False)
    """
    edges = {edge for edge in _edges(expr) if variable in edge.free_symbols}
    if not edges or expr.is_rational_function(variable):
        return False
    if expr.has(AppliedUndef, Derivative, DiracDelta, Subs):
        return False
    others = sorted(expr.free_symbols - {variable}, key=default_sort_key)
    for side in (1, -1) if others else (1,):
        values = {
            symbol: Rational(7 + 4 * place, 13) * (1 if symbol.is_nonnegative else side)
            for place, symbol in enumerate(others)
        }
        along = expr.xreplace(values)
        roots = (root for edge in edges for root in _roots(edge.xreplace(values), variable))
        if any(_jumps_at(along, variable, root) for root in roots):
            return True
    return False


def _edges(expr: Expr) -> Iterator[Expr]:
    for part in expr.atoms(Pow, acot, atan2):
        if not part.is_Pow or part.exp.is_negative:
            base = part.args[0]
            for factor in Mul.make_args(base.args[0] if isinstance(base, Abs) else base):
                if not factor.is_nonzero:
                    yield factor


@bounded_cache(256)
def _roots(edge: Expr, variable: Symbol) -> tuple[Expr, ...]:
    polynomial = edge.as_poly(variable)
    if polynomial is not None and (polynomial.domain.is_ZZ or polynomial.domain.is_QQ):
        return tuple(root.evalf(_DIGITS) for root in set(real_roots(polynomial)))
    roots = [Float(0, _DIGITS)]
    for start in _STARTS:
        with suppress(ArithmeticError, NameError, NotImplementedError, TypeError, ValueError):
            roots.append(nsolve(edge, variable, start, prec=_DIGITS))
    return tuple(root for root in roots if root.is_real)


def _jumps_at(expr: Expr, variable: Symbol, root: Expr) -> bool:
    gaps = []
    for distance in _DISTANCES:
        try:
            left, right = (
                expr.xreplace({variable: Float(root, _DIGITS) + side * distance}).evalf(_DIGITS)
                for side in (-1, 1)
            )
        except (TypeError, ValueError):  # Max or a condition met a complex number
            return False
        if not (left.is_real and right.is_real and left.is_Number and right.is_Number):
            return False
        gaps.append(right - left)
    size = abs(gaps[0])
    return bool(size > _SMALLEST_JUMP and abs(gaps[1] - gaps[0]) < _AGREEMENT * size)
