"""The limit of a mean at long times, and the condition under which there is one."""

from collections.abc import Iterable, Iterator
from itertools import combinations_with_replacement

from sympy import (
    Expr,
    Mul,
    Piecewise,
    S,
    Symbol,
    default_sort_key,
    factor,
)

from ....algebra.scalars.coefficients import Scalar, to_scalar, to_sympy, total
from ....algebra.scalars.decisions import decide_zero
from ....algebra.scalars.echelon import Echelon
from ....runtime.errors import InvalidValueError
from ....schemes.kinds.definition import Definition
from ...fields.vector_fields import VectorFields
from .closed_steps import mean_after_step
from .spectral_forms import as_matrix, characteristic_factors
from .stability_conditions import all_positive, hurwitz_terms, inside_unit_circle
from .stand_ins import StandIns
from .state_polynomials import MomentMap, as_polynomial, degree, equation_map, moment_map


def stationary_mean(fields: VectorFields, phi: Expr, method: Definition | None) -> Expr:
    """The limit from every start exists if all moments through the degree of φ have one."""
    terms, state = as_polynomial(fields, phi), fields.variables[:-1]
    highest = max([1, *map(degree, terms)])
    wanted = [S.One, *terms, *_monomials(state, range(1, highest + 1))]
    if method is None:
        images = equation_map(fields, wanted)
    else:
        images = moment_map(fields, mean_after_step(fields, method), wanted)
    names = StandIns(x for image in images.values() for x in image.values())
    images = {m: {k: names.hidden(x) for k, x in image.items()} for m, image in images.items()}
    condition = all_positive(_margins(images, state, method is not None), names)
    if condition is S.false:
        who = (
            "This equation is unstable"
            if method is None
            else "At every step size this scheme is unstable on this equation"
        )
        raise InvalidValueError(
            f"{who}: its moments through the degree {highest} do not settle, so there is no "
            "stationary mean. Use mean for a finite time."
        )
    relations = Echelon[Expr](lambda m: (degree(m), default_sort_key(m)))
    for m in sorted(images, key=degree):
        relations.add(images[m] | {m: images[m].get(m, 0) - int(method is not None)})
    limits = {S.One: {S.One: 1}} | relations.solved()
    value = total(names.hidden(c) * limits[m].get(S.One, 0) for m, c in terms.items())
    return Piecewise((names.shown(factor(to_sympy(names.reduced(value)))), condition))


def _monomials(state: tuple[Symbol, ...], degrees: Iterable[int]) -> Iterator[Expr]:
    return (Mul(*x) for n in degrees for x in combinations_with_replacement(state, n))


def _margins(images: MomentMap, state: tuple[Symbol, ...], is_step: bool) -> Iterator[Expr]:
    """They are all positive just if every moment settles.

    No degree is raised, so each has eigenvalues of its own. Without multiplicative noise they are
    sums or products of those of the degree 1. With it, an even degree bounds all below it.
    """
    highest = max(map(degree, images))
    is_additive = highest == 1 or all(_is_not_random(images, y, is_step) for y in state)
    for n in [1] if is_additive else range(highest - highest % 2, highest + 1):
        for part in characteristic_factors(as_matrix(images, list(_monomials(state, [n])))):
            yield from hurwitz_terms(inside_unit_circle(part) if is_step else part, part.degree())


def _is_not_random(images: MomentMap, y: Symbol, is_step: bool) -> bool:
    """Whether what multiplies the state in this component has no variance."""

    def leading(m: Expr) -> Scalar:
        return total(x * to_scalar(k) for k, x in images[m].items() if degree(k) == degree(m))

    return bool(decide_zero(leading(y**2) - leading(y) * (leading(y) if is_step else 2 * y)))
