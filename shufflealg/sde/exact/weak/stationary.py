"""The limit of a mean at long times, and the condition under which there is one."""

from collections.abc import Iterable, Iterator
from itertools import combinations_with_replacement
from math import comb

from sympy import (
    Add,
    Expr,
    Mul,
    Piecewise,
    S,
    Symbol,
    default_sort_key,
    factor,
    fraction,
)

from ....algebra.scalars.coefficients import Scalar, to_scalar, to_sympy, total
from ....algebra.scalars.decisions import decide_zero
from ....algebra.scalars.echelon import Echelon
from ....algebra.scalars.exact import t
from ....runtime.errors import InvalidValueError
from ....runtime.size_limits import require
from ....schemes.kinds.definition import Definition
from ...fields.vector_fields import VectorFields
from .closed_steps import mean_after_step
from .hurwitz import all_positive, hurwitz_terms, inside_unit_circle
from .spectral_forms import as_matrix, characteristic_factors
from .stand_ins import StandIns
from .state_polynomials import MomentMap, as_polynomial, degree, equation_map, moment_map


def stationary_mean(fields: VectorFields, phi: Expr, method: Definition | None) -> Expr:
    """The limit from every start exists if all moments through the degree of φ have one."""
    terms, state = as_polynomial(fields, phi), fields.variables[:-1]
    highest = max([1, *map(degree, terms)])
    require(highest * comb(highest + len(state), len(state)), "The moments that must settle")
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
    return Piecewise((_arranged(names.shown(factor(to_sympy(names.reduced(value))))), condition))


def _arranged(value: Expr) -> Expr:
    """With brackets that are positive at small steps, as in σ²/(a (2 − at)) and 1 − ω²t²/4."""
    factors = []
    for side, power in zip(fraction(value), (1, -1), strict=True):
        fixed, varying = side.as_independent(t, as_Add=False)
        if len(Add.make_args(varying.expand())) == 2:
            varying = varying.expand()
        factors.append(fixed**power)
        for base, n in varying.as_powers_dict().items():
            number, rest = base.subs(t, 0).as_coeff_Add()
            is_turned = S(n).is_Integer and (number or rest).could_extract_minus_sign()
            factors += [S(-1) ** n, (-base) ** (n * power)] if is_turned else [base ** (n * power)]
    return Mul(*factors)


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
