"""Lists of expressions that must all vanish: thinning them out, and seeing that they cannot."""

from collections.abc import Iterable

from sympy import Add, Dummy, Expr, Poly, S, Symbol, default_sort_key, parallel_poly_from_expr
from sympy.polys.groebnertools import groebner
from sympy.polys.orderings import grevlex
from sympy.polys.rings import PolyElement, PolyRing

from ..algebra.coefficients import (
    Scalar,
    denominator_of,
    generators_of,
    symbols_of,
    to_scalar,
    to_sympy,
)
from ..algebra.decisions import decide_zero, sign_of
from ..runtime.progress import progress
from ..runtime.size_limits import require

# A Gröbner basis is safe to wait for while the unknowns times the degree stay below this.
_SMALL_SYSTEM = 20


def independent(conditions: Iterable[Scalar]) -> list[Expr]:
    """Those, cleared of denominators, that simpler ones are not seen to imply.

    None is a linear combination of the others. In a small system none lies in the ideal of the
    simpler ones.
    """
    return _thinned(conditions)[0]


def cannot_vanish(conditions: Iterable[Scalar]) -> bool:
    """Whether it is proved that no real values of the symbols make all of them 0."""
    conditions = list(conditions)
    if any(_is_never_zero(to_sympy(condition)) for condition in conditions):
        return True
    return any(map(_is_never_zero, _thinned(conditions)[1]))


def cannot_vanish_everywhere(unknowns: set[Symbol], conditions: Iterable[Scalar]) -> bool:
    """Whether no values of the unknowns make all of them 0 as functions of the other symbols."""
    parts = []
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


def _thinned(conditions: Iterable[Scalar]) -> tuple[list[Expr], list[Expr]]:
    """The conditions that are kept, and simpler generators of their ideal."""
    tops = {_normalised(to_sympy(c * denominator_of([c]))) for c in set(conditions) if c}
    if numbers := [top for top in tops if top.is_number]:
        impossible = any(decide_zero(number) is False for number in numbers)
        kept = [S.One] if impossible else numbers
        return kept, kept
    if not tops:
        return [], []
    listed = sorted(tops, key=default_sort_key)
    polynomials, options = parallel_poly_from_expr(listed, extension=True, field=True)
    ring = PolyRing(options.gens, options.domain, grevlex)
    pairs = sorted(
        zip(listed, polynomials, strict=True),
        key=lambda pair: (pair[1].total_degree(), pair[1].length()),
    )
    kept, basis, work = [], list[PolyElement](), 0
    for expr, polynomial in progress(pairs, "conditions"):
        require(work := work + polynomial.length() * (1 + len(basis) // 4), "These conditions")
        rest = ring.from_dict(polynomial.as_dict(native=True))
        if rest := rest.rem(basis) if basis else rest:
            kept.append(expr)
            basis.append(rest.monic())
            if ring.ngens * polynomial.total_degree() <= _SMALL_SYSTEM:
                basis = groebner(basis, ring)
    return kept, [element.as_expr() for element in basis]


def _normalised(expr: Expr) -> Expr:
    """With whole coefficients that have no common factor, and a fixed sign."""
    primitive = expr.as_content_primitive()[1]
    terms = Add.make_args(primitive)
    leading = max(terms, key=lambda term: default_sort_key(term.as_coeff_Mul()[1]))
    return -primitive if leading.could_extract_minus_sign() else primitive
