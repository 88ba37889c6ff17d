"""Writing g(id) as a map, for a scalar function g."""

from collections.abc import Iterable

from sympy import Expr, Lambda

from ...algebra.maps.arithmetic import MapSum, Scaled, unit
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.functions import StarFunction
from ...algebra.maps.functions_of_id import x
from ...algebra.maps.named import antipode, augmentation, identity
from ...runtime.caches import bounded_cache
from .germs import shapes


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
