"""Polynomials in the state, on which a linear equation and its schemes act as finite matrices."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from sympy import Add, Expr, Symbol, factor, powsimp

from ....algebra.scalars.coefficients import Scalar, summands, to_scalar, to_sympy, total
from ....algebra.scalars.exact import brief
from ....runtime.progress import progress
from ....runtime.size_limits import require
from ....schemes.series.closed_means import NoClosedForm
from ...fields.product_sums import join_products
from ...fields.vector_fields import VectorFields
from .operators import generator

#: {monomial in the state: its coefficient}
StatePolynomial = dict[Expr, Scalar]
#: The image of each monomial. Those in an image have their own.
MomentMap = dict[Expr, StatePolynomial]


def polynomial_terms(value: "Scalar | Expr", state: Sequence[Symbol]) -> StatePolynomial | None:
    """None if it is no polynomial in the state."""
    groups: dict[Expr, list[Scalar]] = {}
    for term in summands(value):
        coefficient, monomial = term.as_independent(*state, as_Add=False)
        groups.setdefault(monomial, []).append(to_scalar(coefficient))
    if not all(monomial.is_polynomial(*state) for monomial in groups):
        return None
    return {monomial: total(parts) for monomial, parts in groups.items()}


def degree(monomial: Expr) -> int:
    return sum(int(power) for y, power in monomial.as_powers_dict().items() if y != 1)


def as_polynomial(fields: VectorFields, phi: Expr) -> StatePolynomial:
    if (terms := polynomial_terms(phi, fields.variables[:-1])) is None:
        raise NoClosedForm(f"{brief(phi)} is no polynomial in the state, as a closed form needs.")
    return terms


def equation_map(fields: VectorFields, monomials: Iterable[Expr]) -> MomentMap:
    """The generator, if its drift is affine and its diffusion's square is at most quadratic.

    Then it raises no degree, and all moments are finite. That Lφ is a polynomial is not enough:
    for dy = y² dW it is 0 on y, whose mean falls.
    """
    operator, state = generator(fields), fields.variables[:-1]
    for places in (
        x for first in operator.following(()) for x in (first, *operator.following(first))
    ):
        terms = polynomial_terms(join_products(operator.coefficient(places)), state)
        if terms is None or any(degree(monomial) > len(places) for monomial in terms):
            raise NoClosedForm("This equation is not linear, so its moments have no closed form.")

    def image(monomial: Expr) -> Scalar:
        return to_scalar(join_products(operator({monomial: 1})))

    return moment_map(fields, image, monomials)


def moment_map(
    fields: VectorFields, image: Callable[[Expr], Scalar], monomials: Iterable[Expr]
) -> MomentMap:
    """The images of these monomials, and of all that they lead to."""
    found: MomentMap = {}
    reached, size = list(dict.fromkeys(monomials)), 0
    seen, highest = set(reached), max(map(degree, reached), default=0)
    require(highest**2, f"The moments through the degree {highest:,}")
    for monomial in progress(iter(reached), "moments"):
        terms = polynomial_terms(image(monomial), fields.variables[:-1])
        if terms is None or any(degree(other) > highest for other in terms):
            raise NoClosedForm("One step is not linear in the state, so its moments do not close.")
        found[monomial] = terms
        reached += [other for other in terms if other not in seen]
        seen.update(terms)
        require(size := size + len(terms), "These moments")
    return found


def written_terms(terms: Mapping[Expr, Scalar]) -> Expr:
    return Add(*(powsimp(factor(to_sympy(value))) * key for key, value in terms.items()))
