"""SymPy's polynomial rings over the rationals, with any expressions as their variables.

Making a ``PolyRing`` compiles code, so there is one for each width, and a ``GeneratorRing`` says
which expression each of its variables stands for.
"""

from collections.abc import Callable, Iterable
from functools import cache
from operator import itemgetter

from sympy import QQ, Expr, Pow, exp
from sympy.polys.rings import PolyElement, PolyRing

from ...runtime.caches import bounded_cache
from ...runtime.size_limits import require
from ...runtime.work import spend

Exponents = tuple[int, ...]
Powers = tuple[tuple[Expr, int], ...]

_WIDEST_EXACT = 8


class GeneratorRing:
    """Polynomials in ``generators``: Symbols, and whatever else is no sum or product."""

    def __init__(self, generators: tuple[Expr, ...]) -> None:
        self.generators = generators
        self.places = {generator: place for place, generator in enumerate(generators)}
        count = len(generators)
        spend(10 * count)
        self.polys = _polys(count if count <= _WIDEST_EXACT else 1 << (count - 1).bit_length())
        #: The places of generators that SymPy multiplies out, such as sqrt(2), I and exp(a).
        self.related = [place for place, g in enumerate(generators) if is_related(g)]

    def cost(self, terms: int, sample: PolyElement) -> int:
        """The steps of work in an operation on so many terms, with numbers as long as these."""
        bits = int(next(iter(sample.values())).denominator).bit_length()
        return 40 + terms * (24 + self.polys.ngens // 4 + bits // 8)

    def powers(self, exponents: Exponents) -> Powers:
        """A monomial in a form that does not depend on the ring."""
        return tuple((g, n) for g, n in zip(self.generators, exponents, strict=False) if n)

    def taken_from(self, source: "GeneratorRing", polynomial: PolyElement) -> PolyElement:
        """A polynomial of another ring. It may use only generators that this one has."""
        if source is self or (move := _mover(source, self)) is None:
            return polynomial
        if self.polys.ngens > _WIDEST_EXACT:
            require(len(polynomial) * self.polys.ngens // 32, "This coefficient")
        return self.polys.zero.new({move((*m, 0)): c for m, c in polynomial.items()})


@bounded_cache(4096)
def ring_of(generators: tuple[Expr, ...]) -> GeneratorRing:
    return GeneratorRing(generators)


@bounded_cache(4096)
def joined(first: GeneratorRing, second: GeneratorRing) -> GeneratorRing:
    """A ring with the generators of both."""
    if first.places.keys() >= second.places.keys():
        return first
    if first.places.keys() <= second.places.keys():
        return second
    return common_ring([first, second])


def common_ring(rings: Iterable[GeneratorRing]) -> GeneratorRing:
    return ring_of(tuple(dict.fromkeys(g for ring in rings for g in ring.generators)))


@bounded_cache(20_000)
def is_related(generator: Expr) -> bool:
    if generator.is_Symbol:
        return False
    if generator.is_Pow or isinstance(generator, exp):
        return True
    return bool(generator**2 != Pow(generator, 2, evaluate=False))


@cache
def _polys(width: int) -> PolyRing:
    # SymPy stores a full row of exponents for each variable.
    require(width**2 // 32, "A coefficient in so many symbols")
    return PolyRing([f"x{place}" for place in range(width)], QQ)


@bounded_cache(512)
def _mover(source: GeneratorRing, target: GeneratorRing) -> Callable[[Exponents], Exponents] | None:
    """Rearranges exponents that are followed by a 0. None if they may stay as they are."""
    shared = len(source.generators)
    if source.polys is target.polys and target.generators[:shared] == source.generators:
        return None
    spend(4 * target.polys.ngens)
    places = [-1] * target.polys.ngens
    for place, generator in enumerate(source.generators):
        if generator in target.places:
            places[target.places[generator]] = place
    if len(places) == 1:
        return lambda exponents: (exponents[places[0]],)
    return itemgetter(*places)
