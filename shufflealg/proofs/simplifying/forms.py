"""A function of id, written in the identity, in the antipode or in the augmentation."""

from sympy import (
    Add,
    Expr,
    Poly,
    Pow,
    S,
    Symbol,
    binomial,
    exp,
    expand_func,
    factor,
    factorial,
    log,
)

from ...algebra.maps.arithmetic import MapSum, linear_terms
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.functions_of_id import function_of_id, x
from ...algebra.maps.named import antipode, augmentation, identity
from ...algebra.maps.series import MapSeries
from ..all_orders.germs import series_at_one, shapes
from ..all_orders.series_rules import sum_of_series
from ..all_orders.simple_maps import map_of
from .maps import in_powers_of_j


def rewritten(X: Endomorphism, target: object) -> Endomorphism | None:
    """None if this is no function of id. SymPy then goes on with its parts."""
    if not isinstance(target, Endomorphism) or target not in (identity, antipode, augmentation):
        return None
    g = function_of_id(X, composes=True)
    if isinstance(X, MapSeries) and X.limits[0][2] is S.Infinity and target != augmentation:
        g = sum_of_series(X)
    if g is None:
        return None
    if target == augmentation:
        return _in_augmentation(g)
    if (found := map_of(g)) is None or target == antipode:
        return found
    return MapSum(*(c * _in_identity(Y) for Y, c in linear_terms(found).items()))


def _in_identity(X: Endomorphism) -> Endomorphism:
    base, count = X._as_whole_power
    return identity**-count if base == antipode else X.xreplace({augmentation: identity - 1})


def _in_augmentation(g: Expr) -> Endomorphism | None:
    """The first terms, as far as they follow no rule, and then a Sum."""
    k = Symbol("k", integer=True, nonnegative=True)
    while any(symbol.name == k.name for symbol in g.free_symbols):
        k = Symbol(k.name + "'", integer=True, nonnegative=True)
    if _is_polynomial(g):
        return in_powers_of_j(g)
    general, start = [], 0
    for shape, scalar in (shapes(g) or {g: S.One}).items():
        if _is_polynomial(shape):
            start = max(start, Poly(shape, x).degree() + 1)
        elif (coefficient := _taylor_coefficient(shape, k)) is None:
            return None
        else:
            general.append(scalar * coefficient)
            start = max(start, int(shape == log(x)))
    first = series_at_one(g, start)[:start]
    term = factor(Add(*general))
    # A first term that follows the rule after all joins the sum.
    while first and (first[-1] - term.subs(k, len(first) - 1)).expand() == 0:
        first.pop()
    sign = -1 if term.could_extract_minus_sign() else 1
    tail = sign * MapSeries(sign * term * augmentation**k, (k, len(first), S.Infinity))
    return MapSum(*(c * augmentation**power for power, c in enumerate(first)), tail)


def _is_polynomial(g: Expr) -> bool:
    """SymPy counts x**n as one too."""
    return bool(g.is_polynomial(x)) and all(p.exp.is_Integer for p in g.atoms(Pow) if p.has(x))


def _taylor_coefficient(shape: Expr, k: Symbol) -> Expr | None:
    """That of (x − 1)**k, for k > 0 at least."""
    if shape == log(x):
        return S.NegativeOne ** (k + 1) / k
    base, power = shape.as_base_exp()
    inner = power if isinstance(shape, exp) else base
    slope, value = inner.diff(x), inner.subs(x, 1)
    if slope.has(x) or (base.has(x) and power.has(x)):
        return None
    if isinstance(shape, exp):
        return exp(value) * slope**k / factorial(k)
    if value == 0:
        return None
    if power.is_Integer:
        return (
            value**power * (-slope / value) ** k * expand_func(binomial(k - power - 1, -power - 1))
        )
    return value**power * (slope / value) ** k * binomial(power, k)
