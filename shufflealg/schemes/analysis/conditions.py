"""Lists of expressions that must all vanish: thinning them out, and seeing that they cannot."""

from collections.abc import Iterable

from sympy import QQ, Dummy, Expr, Poly, S, Symbol, parallel_poly_from_expr
from sympy.polys.groebnertools import groebner
from sympy.polys.orderings import grevlex
from sympy.polys.rings import PolyElement, PolyRing

from ...algebra.scalars.coefficients import (
    Scalar,
    by_monomial,
    denominator_of,
    generators_of,
    symbols_of,
    to_scalar,
    to_sympy,
)
from ...algebra.scalars.decisions import decide_zero, sign_of
from ...kernel.words.vectors import add_into
from ...runtime.progress import progress
from ...runtime.size_limits import require

# A Gröbner basis is safe to wait for while degree**unknowns, Bézout's bound, is below this.
_SMALL_SYSTEM = 300


def independent(conditions: Iterable[Scalar]) -> list[Expr]:
    """Those, cleared of denominators, that simpler ones are not seen to imply.

    None is a linear combination of the others. In a small system none lies in the ideal of the
    simpler ones.
    """
    kept = list(map(_written, _thinned(conditions)[0]))
    return [S.One] if any(x.is_number and _is_never_zero(x) for x in kept) else kept


def cannot_vanish(conditions: Iterable[Scalar]) -> bool:
    """Whether it is proved that no real values of the symbols make all of them 0."""
    conditions = list(conditions)
    if any(_is_never_zero(to_sympy(condition)) for condition in conditions):
        return True
    return any(_is_never_zero(element.as_expr()) for element in _thinned(conditions)[1])


def cannot_vanish_everywhere(unknowns: set[Symbol], conditions: Iterable[Scalar]) -> bool:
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


def _is_never_zero(expr: Expr) -> bool:
    if expr.is_number:
        return decide_zero(expr) is False
    real = {s: Dummy(real=True) for s in expr.free_symbols if s.is_real is None}
    _, is_strict = sign_of(expr.xreplace(real)) or (0, False)
    return is_strict


def _thinned(conditions: Iterable[Scalar]) -> tuple[list[PolyElement], list[PolyElement]]:
    """The conditions that are kept, and simpler generators of their ideal."""
    kept: list[PolyElement] = []
    basis: list[PolyElement] = []
    work = 0
    for condition in progress(sorted(_polynomials(conditions), key=_size), "conditions"):
        require(work := work + len(condition) * (1 + len(basis) // 16), "These conditions")
        if rest := condition.rem(basis) if basis else condition:
            kept.append(condition)
            basis.append(rest.monic())
            if _size(condition)[0] ** (rest.ring.ngens - 1) <= _SMALL_SYSTEM:
                basis = groebner(basis, rest.ring)
    return kept, basis


def _size(polynomial: PolyElement) -> tuple[int, int]:
    return sum(polynomial.LM), len(polynomial)


def _polynomials(conditions: Iterable[Scalar]) -> list[PolyElement]:
    """The numerators in one ring, whose numbers include the algebraic ones that occur."""
    tops = [c * denominator_of([c]) for c in dict.fromkeys(conditions) if c]
    layers = by_monomial(dict(enumerate(tops)))
    # The Dummy gives the ring a generator even if every condition is a number.
    monomials, options = parallel_poly_from_expr(
        [*map(to_sympy, layers), Dummy()], extension=True, field=True
    )
    ring = PolyRing(options.gens, options.domain, grevlex)
    terms: list[dict[tuple[int, ...], object]] = [{} for _ in tops]
    for monomial, layer in zip(monomials, layers.values(), strict=False):
        parts = monomial.as_dict(native=True)
        for place, number in layer.items():
            add_into(terms[place], parts, ring.domain.convert(QQ(*number.as_integer_ratio())))
    return [polynomial.monic() for polynomial in map(ring.from_dict, terms) if polynomial]


def _written(polynomial: PolyElement) -> Expr:
    """With whole numbers that have no common factor."""
    if polynomial.ring.domain.is_QQ:
        return polynomial.clear_denoms()[1].as_expr()
    return polynomial.as_expr().expand().as_content_primitive()[1]
