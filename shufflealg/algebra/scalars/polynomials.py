"""Sparse polynomials over the integers, with any expressions as their variables.

SymPy's own polynomials store an exponent for every variable in every term, so a sum of n symbols
takes n² of memory there. Here a term holds only the variables that occur in it.
"""

from collections.abc import Iterable, Mapping
from itertools import count
from math import comb, gcd, prod
from threading import Lock
from weakref import WeakValueDictionary

from sympy import ZZ, Expr, Pow, default_sort_key, exp
from sympy.polys.rings import PolyRing

from ...runtime.caches import bounded_cache
from ...runtime.progress import progress
from ...runtime.size_limits import number_cost, require


class Generator(float):
    """A variable: a Symbol, or whatever else is no sum or product.

    As a number it is a serial, so that monomials hash and compare without calling Python code. It
    is a float because a subclass of int cannot be weakly referenced. No result depends on it.
    """

    __slots__ = ("__weakref__", "expr", "is_related")
    expr: Expr
    #: Whether SymPy multiplies its powers out, as for sqrt(2), I and exp(a).
    is_related: bool


# Powers in decreasing order of their generators. Tuples then compare lexicographically.
Monomial = tuple[tuple[Generator, int], ...]
Polynomial = dict[Monomial, int]

_generators: WeakValueDictionary[Expr, Generator] = WeakValueDictionary()
_serials, _naming = count(), Lock()


def generator_for(expr: Expr) -> Generator:
    new = Generator(next(_serials))
    new.expr, new.is_related = expr, _is_related(expr)
    with _naming:
        return _generators.setdefault(expr, new)


def _is_related(expr: Expr) -> bool:
    if expr.is_Symbol:
        return False
    return bool(expr.is_Pow or isinstance(expr, exp) or expr**2 != Pow(expr, 2, evaluate=False))


def monomial_of(powers: Iterable[tuple[Generator, int]]) -> Monomial:
    return tuple(sorted((power for power in powers if power[1]), reverse=True))


def degrees(x: Polynomial) -> dict[Generator, int]:
    return dict(sorted({power for monomial in x for power in monomial}))


def combination(x: Polynomial, a: int, y: Polynomial, b: int) -> Polynomial:
    """a x + b y."""
    total = dict(x) if a == 1 else {monomial: a * number for monomial, number in x.items()}
    for monomial, number in y.items():
        if number := total.get(monomial, 0) + b * number:
            total[monomial] = number
        else:
            del total[monomial]
    return total


def product(x: Polynomial, y: Polynomial) -> Polynomial:
    if len(x) > len(y):
        x, y = y, x
    if len(x) == 1:
        ((first, a),) = x.items()
        return {_times(first, second): a * b for second, b in y.items()}
    total: Polynomial = {}
    for first, a in progress(x.items(), "coefficients") if len(x) > 100 else x.items():
        for second, b in y.items():
            monomial = _times(first, second)
            total[monomial] = total.get(monomial, 0) + a * b
        require(len(total), "This product of coefficients")
    return {monomial: number for monomial, number in total.items() if number}


def _times(first: Monomial, second: Monomial) -> Monomial:
    if not first or not second or first[-1][0] > second[0][0]:
        return first + second
    powers = dict(first)
    for generator, n in second:
        powers[generator] = powers.get(generator, 0) + n
    return tuple(sorted(powers.items(), reverse=True))


def power(x: Polynomial, exponent: int) -> Polynomial:
    """By the binomial theorem, on one term and the rest."""
    dense = prod(degree * exponent + 1 for degree in degrees(x).values())
    bits = exponent * (sum(map(abs, x.values())) - 1).bit_length()
    size = min(comb(len(x) + exponent - 1, exponent), dense)
    require(number_cost(size, bits), "This power of a coefficient")
    rest = dict(x)
    monomial, number = rest.popitem()
    total: Polynomial = {}
    rest_power: Polynomial = {(): 1}
    ways = 1
    for k in range(exponent, -1, -1) if rest else [exponent]:
        raised = monomial_of((generator, n * k) for generator, n in monomial)
        for key, value in product({raised: ways * number**k}, rest_power).items():
            total[key] = total.get(key, 0) + value
        if k:
            rest_power, ways = product(rest_power, rest), ways * k // (exponent - k + 1)
    return {key: value for key, value in total.items() if value}


def quotient(x: Polynomial, divisor: Polynomial) -> Polynomial | None:
    """None unless the division is exact. The numbers of the divisor have no common factor."""
    # The least and the greatest monomial of a multiple are multiples of those of the divisor.
    if len(x) == 1 < len(divisor) or _over(min(x), min(divisor)) is None:
        return None
    leading, found = max(divisor), Polynomial()
    if len(divisor) == 1:
        for monomial, number in x.items():
            if (lower := _over(monomial, leading)) is None:
                return None
            found[lower] = number // divisor[leading]
        return found
    while x:
        greatest = max(x)
        number, rest = divmod(x[greatest], divisor[leading])
        if rest or (lower := _over(greatest, leading)) is None:
            return None
        found[lower] = number
        x = combination(x, 1, product({lower: number}, divisor), -1)
    return found


def _over(monomial: Monomial, divisor: Monomial) -> Monomial | None:
    powers = dict(monomial)
    for generator, n in divisor:
        if powers.get(generator, 0) < n:
            return None
        powers[generator] -= n
    return tuple([power for power in powers.items() if power[1]])


def factored(x: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]]:
    """A whole number, and the irreducible factors with their powers."""
    if len(x) == 1:
        ((monomial, number),) = x.items()
        return number, [({((generator, 1),): 1}, n) for generator, n in monomial]
    # With sorted generators the signs of the factors do not depend on how the polynomial arose.
    used = sorted(degrees(x), key=lambda generator: default_sort_key(generator.expr))
    if all(sum(n for _, n in monomial) < 2 for monomial in x):
        content = gcd(*x.values()) * (1 if x[(used[0], 1),] > 0 else -1)
        return content, [({monomial: number // content for monomial, number in x.items()}, 1)]
    require(len(used) * (len(used) + len(x)), "Factoring this coefficient", "entries")
    dense = {_exponents(dict(monomial), used): number for monomial, number in x.items()}
    content, factors = _ring(len(used))(dense).factor_list()
    return int(content), [
        ({monomial_of(zip(used, m, strict=True)): int(c) for m, c in factor.items()}, n)
        for factor, n in factors
    ]


def _exponents(powers: Mapping[Generator, int], used: list[Generator]) -> tuple[int, ...]:
    return tuple(powers.get(generator, 0) for generator in used)


@bounded_cache(64)
def _ring(width: int) -> PolyRing:
    return PolyRing([f"x{place}" for place in range(width)], ZZ)
