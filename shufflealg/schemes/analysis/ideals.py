"""Lists of expressions that must all vanish: thinning them out, and seeing that they cannot."""

from collections.abc import Iterable, Mapping, Set
from heapq import heappop, heappush

from sympy import Dummy, Expr, Poly, S, Symbol, parallel_poly_from_expr
from sympy.polys.groebnertools import groebner
from sympy.polys.orderings import grevlex
from sympy.polys.rings import PolyElement, PolyRing

from ...algebra.scalars.coefficients import (
    Coefficient,
    Scalar,
    denominator_of,
    generators_of,
    symbols_of,
    to_scalar,
    to_sympy,
)
from ...algebra.scalars.decisions import decide_zero
from ...algebra.scalars.polynomials import Monomial
from ...runtime.progress import progress
from ..series.zeros import is_never_zero

# A Gröbner basis is safe to wait for while degree**unknowns, Bézout's bound, is below this.
_SMALL_SYSTEM = 300


def independent(conditions: Iterable[Scalar]) -> list[Expr]:
    """Those, cleared of denominators, that simpler ones are not seen to imply.

    None is a linear combination of the others. In a small system none lies in the ideal of the
    simpler ones.
    """
    kept = list(map(_written, _thinned(conditions)[0]))
    return [S.One] if any(x.is_number and is_never_zero(x) for x in kept) else kept


def cannot_vanish(conditions: Iterable[Scalar]) -> bool:
    """Whether it is proved that no real values of the symbols make all of them 0."""
    conditions = list(conditions)
    if any(is_never_zero(to_sympy(condition)) for condition in conditions):
        return True
    return any(is_never_zero(element.as_expr()) for element in _thinned(conditions)[1])


def cannot_vanish_everywhere(unknowns: Set[Symbol], conditions: Iterable[Scalar]) -> bool:
    """Whether no values of the unknowns make all of them 0 as functions of the other symbols."""
    parts: list[Scalar] = []
    for condition in conditions:
        others = [g for g in generators_of(condition) if g.free_symbols - unknowns]
        if symbols_of(condition).isdisjoint(unknowns):
            if decide_zero(condition) is False:
                return True
        elif all(generator.is_Symbol for generator in others):
            top = to_sympy(condition * denominator_of([condition]))
            parts += map(to_scalar, Poly(top, *others).coeffs() if others else [top])
    return cannot_vanish(parts)


def _thinned(conditions: Iterable[Scalar]) -> tuple[list[PolyElement], list[PolyElement]]:
    """The conditions that are kept, and simpler generators of their ideal."""
    kept: list[PolyElement] = []
    basis: list[PolyElement] = []
    for condition in progress(sorted(_polynomials(conditions), key=_size), "conditions"):
        if rest := _remainder(condition, basis):
            kept.append(condition)
            basis.append(rest.monic())
            if _size(condition)[0] ** (rest.ring.ngens - 1) <= _SMALL_SYSTEM:
                basis = groebner(basis, rest.ring)
    return kept, basis


def _size(polynomial: PolyElement) -> tuple[int, int]:
    return sum(polynomial.LM), len(polynomial)


def _remainder(polynomial: PolyElement, basis: list[PolyElement]) -> PolyElement:
    """SymPy's ``rem``, which looks for the leading term afresh each time, with a heap of terms."""
    ring, left = polynomial.ring, dict(polynomial)
    divisors = [(element.LM, element) for element in basis]
    heap = sorted((-sum(monomial), monomial[::-1]) for monomial in left)
    rest = ring.zero
    while heap:
        monomial = heappop(heap)[1][::-1]
        quotients = ((ring.monomial_div(monomial, leading), x) for leading, x in divisors)
        if not (number := left[monomial]):
            continue
        factor, divisor = next(((q, x) for q, x in quotients if q is not None), (None, {}))
        if factor is None:
            rest[monomial] = number
        for part, value in divisor.items():
            if (term := ring.monomial_mul(part, factor)) not in left:
                heappush(heap, (-sum(term), term[::-1]))
            left[term] = left.get(term, ring.domain.zero) - number * value
    return rest


def _polynomials(conditions: Iterable[Scalar]) -> list[PolyElement]:
    """The numerators in one ring, whose numbers include the algebraic ones that occur."""
    distinct = filter(None, dict.fromkeys(conditions))
    tops: list[Mapping[Monomial, int]]
    tops = [c.top if isinstance(c, Coefficient) else {(): 1} for c in distinct]
    generators = list({generator for top in tops for monomial in top for generator, _ in monomial})
    # The Dummy gives the ring a generator even if every condition is a number.
    images, options = parallel_poly_from_expr(
        [*(g.expr for g in generators), Dummy()], extension=True, field=True, expand=False
    )
    ring = PolyRing(options.gens, options.domain, grevlex)
    # Each is one term: a number times powers of the ring's own generators.
    image = {g: ring(x.as_dict(native=True)).LT for g, x in zip(generators, images, strict=False)}

    def converted(top: Mapping[Monomial, int]) -> PolyElement:
        terms: dict[tuple[int, ...], object] = {}
        for monomial, whole in top.items():
            powers, number = ring.zero_monom, ring.domain.convert(whole)
            for own, factor in (image[g] for g, n in monomial for _ in range(n)):
                powers, number = ring.monomial_mul(powers, own), number * factor
            terms[powers] = terms.get(powers, ring.domain.zero) + number
        return ring.from_dict(terms)

    return list(dict.fromkeys(x.monic() for x in map(converted, tops) if x))


def _written(polynomial: PolyElement) -> Expr:
    """With whole numbers that have no common factor."""
    if polynomial.ring.domain.is_QQ:
        return polynomial.clear_denoms()[1].as_expr()
    return polynomial.as_expr().expand().as_content_primitive()[1]
