"""The mean of a polynomial on a linear equation, in closed form.

The means u of its monomials solve u′ = M u, where M is the matrix of the generator.
"""

from collections.abc import Mapping

from sympy import Add, Dummy, Expr, Integral, Symbol, exp

from ....algebra.scalars.coefficients import symbols_of, to_sympy
from ....algebra.scalars.exact import t
from ....schemes.series.closed_means import NoClosedForm
from ...fields.vector_fields import VectorFields
from .spectral_forms import as_matrix, exponential
from .state_polynomials import (
    MomentMap,
    StatePolynomial,
    as_polynomial,
    equation_map,
    written_terms,
)


def closed_mean(fields: VectorFields, phi: Expr, start: Expr | None = None) -> Expr:
    """E φ(y) at the time t after ``start``, which may stay general, in the fields' variables."""
    terms, time = as_polynomial(fields, phi), fields.variables[-1]
    images = equation_map(fields, terms)
    if not _varies(images, time):
        return summed(exponential(images, terms, t))
    means = _by_quadrature(images, time, time if start is None else start)
    whole = Add(*(to_sympy(value) * means[monomial] for monomial, value in terms.items()))
    return written_terms(as_polynomial(fields, whole))


def summed(parts: Mapping[Expr, StatePolynomial]) -> Expr:
    return Add(*(function * written_terms(terms) for function, terms in parts.items()))


def _varies(images: MomentMap, time: Symbol) -> bool:
    return any(time in symbols_of(value) for terms in images.values() for value in terms.values())


def _by_quadrature(images: MomentMap, time: Symbol, start: Expr) -> dict[Expr, Expr]:
    """Variation of constants, for each group of means that feed each other."""
    means: dict[Expr, Expr] = {}
    keys = list(images)
    for block in as_matrix(images, keys).strongly_connected_components():
        group, s = [keys[place] for place in block], Dummy("s", positive=True)
        own = {m: {other: x for other, x in images[m].items() if other in group} for m in group}
        forcing = {
            m: Add(
                *(
                    to_sympy(x).subs(time, start + s) * means[other].subs(t, s)
                    for other, x in images[m].items()
                    if other not in group
                )
            )
            for m in group
        }
        for m in group:
            if not _varies(own, time):
                free = summed(exponential(own, {m: 1}, t))
                parts = exponential(own, {m: 1}, t - s).items()
                forced = Add(
                    *(f * to_sympy(c) * forcing[k] for f, x in parts for k, c in x.items())
                )
            elif len(group) == 1:
                u = Dummy("u", positive=True)
                growth = _integral(to_sympy(own[m][m]).subs(time, start + u), u)
                free, forced = m * exp(growth), forcing[m] * exp(growth - growth.subs(t, s))
            else:
                raise NoClosedForm("The matrix that couples these moments depends on time.")
            means[m] = free + _integral(forced, s)
    return means


def _integral(integrand: Expr, variable: Symbol) -> Expr:
    """From 0 to t. What SymPy cannot integrate stays an Integral."""
    parts = (x.as_independent(variable, as_Add=False) for x in Add.make_args(integrand.expand()))
    return Add(
        *(fixed * Integral(rest, (variable, 0, t)).doit(conds="none") for fixed, rest in parts)
    )
