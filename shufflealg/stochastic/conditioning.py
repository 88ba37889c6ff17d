"""Conditional expectations given Gaussian linear functionals of the path.

A polynomial of degree m in the noise has a conditional mean of degree at most m in the
conditions. So it is the finite sum of its projections on their Hermite polynomials.
"""

from collections.abc import Iterator, Mapping
from math import comb, factorial
from typing import Any, NamedTuple

from sympy import Expr, KroneckerDelta, MatrixBase

from ..algebra.bridge import Polynomial
from ..algebra.coefficients import Scalar, divide, expanded, to_scalar, to_sympy
from ..algebra.decisions import decide_zero
from ..algebra.expansions import Expansion
from ..algebra.scalars import as_scalar, brief, require_plain_t, t
from ..kernel.vectors import add_into, without_zeros
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..runtime.progress import progress
from ..runtime.size_limits import require
from .conversions import ito_vector
from .integrals import multiply_polynomials, to_polynomial
from .means import mean_of


class _Gaussian(NamedTuple):
    """A centred condition, independent of those before it."""

    variable: Polynomial
    value: Scalar  # in the user's symbols
    variance: Scalar


def conditional_expectation(x: Any, given: Mapping[Any, Any]) -> Any:
    """E[x | conditions], as a polynomial in the symbols that name the conditions.

    ``given`` maps each symbol to a Gaussian variable: a combination of integrals with one Wiener
    letter each.

    >>> from sympy import Symbol
    >>> from shufflealg import Word
    >>> conditional_expectation(Word("110"), given={Symbol("W"): Word("1")})
    W**2*t/6 + t**2/12
    """
    if isinstance(x, Expansion | MatrixBase):
        return x.applyfunc(lambda entry: conditional_expectation(entry, given))
    polynomial, gaussians = to_polynomial(x), _independent(given)
    degree = max((_noise_degree(product) for product in polynomial), default=0)
    require(1000 * comb(degree + len(gaussians), degree), "This conditional expectation")
    total: Any = 0
    for variable, value, square in progress(_hermite_products(gaussians, degree), "conditioning"):
        total += divide(mean_of(multiply_polynomials(polynomial, variable)) * value, square)
    return expanded(total)


def _noise_degree(product: Any) -> int:
    return sum((len(word) - word.count(0)) * power for (word, _), power in product)


def _independent(given: Mapping[Any, Any]) -> list[_Gaussian]:
    """Gram-Schmidt on the conditions."""
    if not isinstance(given, Mapping):
        raise InvalidTypeError('given maps symbols to conditions, as in given={W: Word("1")}.')
    gaussians: list[_Gaussian] = []
    for name, condition in given.items():
        value = as_scalar(name, "The name of a condition")
        require_plain_t(value)
        if value == t:
            raise InvalidValueError("t is the step length. Name the condition with another Symbol.")
        variable = _linear_part(value, condition)
        value = to_scalar(value) - variable.pop((), 0)
        for earlier in gaussians:
            share = divide(_covariance(variable, earlier.variable), earlier.variance)
            add_into(variable, earlier.variable, -share)
            variable, value = without_zeros(variable), value - share * earlier.value
        variance = _covariance(variable, variable)
        if decide_zero(variance):
            raise InvalidValueError(
                f"The condition {name} is a constant or is linearly dependent on those before it, "
                "so the answer would not be unique. Leave it out."
            )
        gaussians.append(_Gaussian(variable, value, variance))
    return gaussians


def _linear_part(name: Expr, condition: Any) -> Polynomial:
    """The condition in Itô integrals with one Wiener letter, and its mean under the key ()."""
    polynomial = to_polynomial(condition)
    linear: Polynomial = {(): mean_of(polynomial)}
    higher: Polynomial = {}
    for word, value in ito_vector(polynomial).items():
        if noises := len(word) - word.count(0):
            (linear if noises == 1 else higher)[((word, True), 1),] = value
    if not decide_zero(mean_of(multiply_polynomials(higher, higher))):
        raise InvalidValueError(
            f"The condition {name} = {brief(condition)} is not Gaussian: it is not linear in the "
            'path. Use integrals with one Wiener letter, such as Word("1") or Word("10").'
        )
    return linear


def _covariance(x: Polynomial, y: Polynomial) -> Scalar:
    value = mean_of(multiply_polynomials(x, y))
    if to_sympy(value).has(KroneckerDelta):
        raise InvalidValueError(
            "Whether these conditions are independent hangs on whether their named letters are "
            "equal. Put in numbers, or use one named letter throughout."
        )
    return value


def _hermite_products(
    gaussians: list[_Gaussian], degree: int
) -> Iterator[tuple[Polynomial, Scalar, Scalar]]:
    """Each product of Hermite polynomials up to this degree: as a variable, as a value, E[it²]."""
    if not gaussians:
        yield {(): 1}, 1, 1
        return
    first, *rest = gaussians
    variables, values = [dict[Any, Any](), {(): 1}], list[Scalar]([0, 1])
    for k in range(degree + 1):
        for variable, value, square in _hermite_products(rest, degree - k):
            product = without_zeros(multiply_polynomials(variables[-1], variable))
            yield product, values[-1] * value, factorial(k) * first.variance**k * square
        following = multiply_polynomials(variables[-1], first.variable)
        add_into(following, variables[-2], -k * first.variance)
        variables.append(without_zeros(following))
        values.append(values[-1] * first.value - k * first.variance * values[-2])
