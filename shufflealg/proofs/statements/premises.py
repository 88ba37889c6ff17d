"""What must be proved of a map before a rule may use it: that it is defined, or that it is real."""

from collections.abc import Iterator

import sympy
from sympy import Add, Basic, Expr, Lambda, Mul, Pow, S, factor, log, preorder_traversal

from ...algebra.maps.arithmetic import Composition, Convolution, NamedMap, linear_terms
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.functions import (
    ConvolutionPower,
    StarFunction,
    StarInverse,
    value_at_empty_word,
)
from ...algebra.maps.named import GradeFilter, augmentation
from ...algebra.maps.series import MapSeries, SumIndex
from ...algebra.maps.user import EndomorphismSymbol
from ...algebra.scalars.coefficients import to_scalar, to_sympy
from ...algebra.scalars.decisions import is_real, sign_of
from ...algebra.scalars.exact import NOT_FINITE
from ...algebra.scalars.taylor import VARIABLE, taylor_coefficients
from ...runtime.caches import bounded_cache
from ...runtime.errors import InvalidValueError
from ...stochastic.best_approximation import ProductProjection
from .grade_signs import signs

_Series = ConvolutionPower | StarFunction | StarInverse

_REAL_ON_THE_LINE = tuple(
    getattr(sympy, name)
    for name in ("exp", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "atan", "asinh", "erf")
)


@bounded_cache(4096)
def center(X: Endomorphism) -> Expr | None:
    """X(1), if it is one known scalar for all values of the symbols."""
    value = _center_by_parts(X)
    if value is None and not X._has_symbolic_grade:
        try:
            value = value_at_empty_word(X)
        except InvalidValueError:
            if not X._has_unknowns:  # a series in an unknown map may yet be defined
                raise
    return None if value is None else to_sympy(value)


def _center_by_parts(X: Endomorphism) -> Expr | None:
    """For maps with a symbolic grade, which cannot be applied to a word."""
    if X not in (terms := linear_terms(X)):
        values = [center(term) for term in terms]
        return None if None in values else Add(*map(Mul, terms.values(), values))
    if isinstance(X, Composition) and center(X.halves[1]) == 0:
        return S.Zero
    if isinstance(X, Composition | Convolution):
        values = [center(part) for part in X.args]
        if None in values:
            return S.Zero if isinstance(X, Convolution) and 0 in values else None
        return Mul(*values)
    if isinstance(X, GradeFilter):
        kept = {X.keeps(sign) for sign in signs(-X.grade) - {1}}
        return S(int(kept.pop())) if len(kept) == 1 else None
    if isinstance(X, _Series):
        return _center_of_series(X)
    return S.Zero if isinstance(X, ProductProjection) else None


def _center_of_series(X: _Series) -> Expr | None:
    if (inner := center(X.argument)) is None:
        return None
    if isinstance(X, ConvolutionPower):
        value = to_sympy(to_scalar(inner)) ** X.exponent
        return None if value.is_Pow and value.base == 0 else value
    return to_sympy(_about_its_center(X, inner)._series_coefficients(0)[0])


def _about_its_center(X: _Series, inner: Expr) -> _Series:
    """The same series of a map with the same value on the empty word, and no symbolic grade."""
    return X.func(*(inner + augmentation if arg is X.argument else arg for arg in X.args))


def function_of(X: _Series) -> Lambda:
    """The scalar function of a power, or the f of f⋆(X) and of f⁻¹(X)."""
    return Lambda(VARIABLE, VARIABLE**X.exponent) if isinstance(X, ConvolutionPower) else X.args[0]


def is_whole_power(X: Endomorphism) -> bool:
    """Whether it is a repeated product, which needs no expansion."""
    return isinstance(X, ConvolutionPower) and bool(
        X.exponent.is_integer and X.exponent.is_nonnegative
    )


def divisors(statement: Basic) -> list[Expr] | None:
    """The scalars that must not be 0 for the statement to mean anything.

    None if a series is expanded about an unknown point. A singular point raises.
    """
    found = list(_singular_points(statement))
    for X in statement.atoms(ConvolutionPower, StarFunction, StarInverse):
        if is_whole_power(X):
            continue
        if (inner := center(X.argument)) is None:
            return None
        _about_its_center(X, inner)._series_coefficients(1)
        f, point = function_of(X), inner
        if isinstance(X, StarInverse):
            found.append(to_sympy(taylor_coefficients(f, 1, 1)[1]))
            point = S.One
        found += [g.xreplace({VARIABLE: point}) for g in _singular_points(f(VARIABLE), True)]
    factors = (p.as_base_exp()[0] for g in found for p in Mul.make_args(factor(g)))
    return sorted(
        {g for g in factors if g.free_symbols and not (g.has(SumIndex) or _is_never_zero(g))},
        key=str,
    )


def _singular_points(expr: Basic, moving: bool = False) -> Iterator[Expr]:
    """The bases of reciprocals and logarithms, and of roots that are expanded."""
    for node in preorder_traversal(expr):
        if isinstance(node, Pow | log) and node.args[0].has(VARIABLE) == moving:
            power = node.exp if node.is_Pow else S.NegativeOne
            if not (power.is_nonnegative and (power.is_integer or not moving)):
                yield node.args[0]


def _is_never_zero(value: Expr) -> bool:
    sign = sign_of(value)
    return value.is_zero is False or (sign is not None and sign[1])


def _is_positive(value: Expr) -> bool:
    return not value.has(*NOT_FINITE) and sign_of(value) == (1, True)


def is_real_map(X: Endomorphism) -> bool:
    """Whether all coefficients are proved real. An unknown map stands for a real one."""
    if X not in (terms := linear_terms(X)):
        return all(is_real(c) and is_real_map(term) for term, c in terms.items())
    if isinstance(X, _Series) and not is_whole_power(X):
        point = S.One if isinstance(X, StarInverse) else center(X.argument)
        if point is None or not _is_real_near(function_of(X)(VARIABLE), point):
            return False
    if isinstance(X, _Series | Composition | Convolution | MapSeries):
        return all(map(is_real_map, X._parts))
    return isinstance(X, NamedMap | GradeFilter | ProductProjection | EndomorphismSymbol)


def _is_real_near(g: Expr, point: Expr) -> bool:
    """Whether g is real on the real numbers near the point, so that its whole series is."""
    if not g.has(VARIABLE):
        return bool(is_real(g))
    if not all(_is_real_near(part, point) for part in g.args):
        return False
    if g == VARIABLE or g.is_Add or g.is_Mul or isinstance(g, _REAL_ON_THE_LINE):
        return True
    value = g.args[0].xreplace({VARIABLE: point})
    if isinstance(g, Pow | log):
        return bool(g.is_Pow and g.exp.is_integer) or _is_positive(value)
    if isinstance(g, sympy.asin | sympy.acos | sympy.atanh):
        return _is_positive(1 - value**2)
    return isinstance(g, sympy.acosh) and _is_positive(value - 1)
