"""Reading a map as g(id) for a scalar function g, and writing g(id) as a map."""

from collections.abc import Iterable

from sympy import Add, Expr, Lambda, Mul, S

from ...algebra.maps.arithmetic import Composition, Convolution, MapSum, Scaled, linear_terms, unit
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.functions import ConvolutionPower, StarFunction
from ...algebra.maps.named import antipode, augmentation, identity, parity
from ...runtime.caches import bounded_cache
from .germs import shapes, x

_NAMED: dict[Endomorphism, Expr] = {identity: x, antipode: 1 / x, augmentation: x - 1}


@bounded_cache(4096)
def function_of_id(X: Endomorphism, base: Endomorphism = identity) -> Expr | None:
    """The g for which X is g(base), if X is written as one. It is an expression in ``x``."""
    if unit == X:
        return S.One
    if base == X or (base == identity and X in _NAMED):
        return _NAMED.get(X, x) if base == identity else x
    if base == parity and isinstance(X, Composition) and X.halves[1] == parity:
        return function_of_id(X.args[0])  # cutting a word commutes with its sign
    terms = linear_terms(X)
    if X in terms and not isinstance(X, Convolution | ConvolutionPower | StarFunction):
        return None
    parts = [function_of_id(part, base) for part in (X.parts if X in terms else terms)]
    if None in parts:
        return None if X in terms else _as_multiple(X, base)
    if isinstance(X, ConvolutionPower):
        return parts[0] ** X.exponent
    if isinstance(X, StarFunction):
        return X.args[0](parts[0])
    return Mul(*parts) if X in terms else Add(*map(Mul, terms.values(), parts))


def _as_multiple(X: Endomorphism, base: Endomorphism) -> Expr | None:
    """A sum that holds the base, itself a sum, spread among its terms."""
    first, weight = next(((Y, c) for Y, c in linear_terms(base).items() if unit != Y), (unit, 1))
    share = linear_terms(X).get(first, S.Zero) / weight
    if first == base or share == 0 or not S(weight).is_number:
        return None
    rest = linear_terms(X - share * base)
    parts = [None if first == Y else function_of_id(Y, base) for Y in rest]
    return None if None in parts else share * x + Add(*map(Mul, rest.values(), parts))


@bounded_cache(2048)
def map_of(g: Expr) -> Endomorphism | None:
    """g(id) as a sum of simple functions of id, if each of them is defined."""
    found = shapes(g)
    return None if found is None else combination((simple_map(h), c) for h, c in found.items())


def combination(terms: Iterable[tuple[Endomorphism, Expr]]) -> Endomorphism:
    """The sum of these multiples of maps."""
    return MapSum(*(X if c == 1 else Scaled(c, X) for X, c in terms))


def simple_map(shape: Expr) -> Endomorphism:
    """The map of one simple function, in its most familiar spelling."""
    base, power = shape.as_base_exp()
    if shape == 1:
        return unit
    if base == x and not power.has(x):
        return antipode**-power if power.is_Integer and power < 0 else identity**power
    if base == x - 1 and not power.has(x):
        return augmentation**power
    if base.is_Function and power.is_integer and power.is_nonnegative:
        return StarFunction(Lambda(x, base), identity) ** power
    return StarFunction(Lambda(x, shape), identity)
