"""Conditional expectations given Gaussian linear functionals of the path.

Add to the path the drift that moves the mean of the conditions to their given values. The mean of
x is then its conditional mean, blurred by the scatter of the conditions about those values
(Cameron and Martin). It is a polynomial in the drift, so the blur can be undone exactly.
"""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import Any

from sympy import Expr

from ...algebra.scalars.arguments import Words
from ...algebra.scalars.coefficients import (
    Scalar,
    T,
    by_monomial,
    divide,
    expanded,
    size_of,
    substitute,
    total,
)
from ...algebra.scalars.echelon import Echelon
from ...algebra.words.long_sums import printable
from ...kernel.moments.shifted_means import Exponents, Shape, shifted_mean
from ...kernel.moments.states import HeldProduct, factor_letters, product_weight
from ...kernel.words.letters import Letter, letter_order
from ...kernel.words.vectors import add_into, as_integers, common_denominator, without_zeros
from ...runtime.size_limits import require
from ..alphabets import Alphabet
from ..context import averaged, require_no_index_sums, setting_for
from ..facts import Fact
from ..integrals import to_held_polynomial
from ..laws import mean_over_draws, random_symbols
from ..polynomials import Polynomial
from .given_variables import Gaussian, Integrand, independent_conditions, read_conditions

# A polynomial in the size of each shape of drift. A size is t times the shape's coefficient.
_InSizes = dict[Exponents, Scalar]


def conditional_expectation(
    x: Words | Iterable[object], given: Mapping[Any, Words], alphabet: Alphabet | None = None
) -> Expr:
    """The mean of x when some Gaussian functionals of the path are known.

    For a Gaussian x and conditions G it is E x + Cov(x, G) Cov(G, G)⁻¹ (G − E G). For any other,
    the path is shifted along the conditions, by the theorem of Cameron and Martin.

    Parameters
    ----------
    x : Expr, Matrix or Expansion
        A polynomial in words and integrals. A Matrix or an Expansion is taken entry by entry.
    given : dict
        ``{name: condition}``. A name is a Symbol or a value. A condition is a combination of
        integrals with one Wiener letter each, with real coefficients. The conditions must be
        linearly independent. A ``sympy.stats`` variable is a condition too.
    alphabet : Alphabet, optional
        Gives the covariance and the calculus. Its driver must be Brownian motion.

    Returns
    -------
    Expr, Matrix or Expansion
        A polynomial in the names.

    Examples
    --------
    >>> from sympy import symbols
    >>> from shufflealg import Word
    >>> W, rho = symbols("W rho")
    >>> conditional_expectation(Word("110"), given={W: Word("1")})
    W**2*t/6 + t**2/12
    >>> conditional_expectation("2", {W: "1"}, Alphabet(2, covariance=[[1, rho], [rho, 1]]))
    W*rho
    """
    setting = setting_for(alphabet, x)
    require_no_index_sums(x, "Conditioning")
    mean = mean_given(given, setting)
    return averaged(lambda entry: printable(expanded(mean(to_held_polynomial(entry, setting)))), x)


def mean_given(given: object, setting: Alphabet) -> Callable[[Polynomial], Scalar]:
    """The conditional mean as a function of a polynomial. The conditions are read once."""
    draws, of_path = read_conditions(given)
    if of_path or not draws:
        setting._require(Fact.BROWNIAN, "Conditioning")
    gaussians = independent_conditions(of_path, setting)
    # A draw in the value of a condition is known, like the condition itself.
    known = set(draws).union(*map(random_symbols, (*of_path, *draws.values())))

    def mean(polynomial: Polynomial) -> Scalar:
        if gaussians:
            value = _conditional_mean(gaussians, setting, polynomial)
        else:
            value = setting._driver.polynomial_mean(polynomial)
        return substitute(mean_over_draws(value, known), draws)

    return mean


def _conditional_mean(
    gaussians: list[Gaussian], setting: Alphabet, polynomial: Mapping[HeldProduct, Scalar]
) -> Scalar:
    letters = {a for product in polynomial for f, _ in product for a in factor_letters(f)} - {0}
    shapes, sizes = _in_shapes([_drift(gaussian, letters, setting) for gaussian in gaussians])
    mean = _shifted_mean(polynomial, shapes, setting)
    # Each row holds what one condition adds to the size of one shape, for a unit of its value.
    rows = [
        [divide(T * size, gaussian.variance) for size, gaussian in zip(row, gaussians, strict=True)]
        for row in sizes
    ]
    for r, s in combinations_with_replacement(range(len(shapes)), 2):
        pairs = zip(rows[r], sizes[s], strict=True)
        if covariance := T * total(first * second for first, second in pairs if first and second):
            mean = _unblurred(mean, r, s, covariance)
    values = [total(c * g.value for c, g in zip(row, gaussians, strict=True)) for row in rows]
    return _evaluated(mean, values)


def _drift(gaussian: Gaussian, letters: set[Letter], setting: Alphabet) -> Integrand:
    """The covariance of the condition with each increment of these noises."""
    drift = Integrand()
    for (a, k), value in gaussian.integrand.items():
        rates = {(b, k): rate for b in letters if (rate := setting._driver.covariance(a, b))}
        add_into(drift, rates, value)
    return without_zeros(drift)


def _in_shapes(drifts: list[Integrand]) -> tuple[list[Shape], list[list[Scalar]]]:
    """As few shapes with whole coefficients as span the drifts, and each one's share in each."""
    echelon = Echelon[tuple[Letter, int]](lambda key: (letter_order(key[0]), key[1]))
    for drift in drifts:
        for layer in by_monomial(drift).values():
            echelon.add(layer)
    shapes, shares = list[Shape](), []
    for pivot, rest in echelon.solved().items():
        rational = by_monomial({pivot: 1} | {key: -value for key, value in rest.items()})[1]
        shapes.append(as_integers(rational, common_denominator(rational.values())))
        shares.append([divide(drift.get(pivot, 0), shapes[-1][pivot]) for drift in drifts])
    return shapes, shares


def _shifted_mean(
    polynomial: Mapping[HeldProduct, Scalar], shapes: list[Shape], setting: Alphabet
) -> _InSizes:
    """Terms of one variance grade scale alike, so each grade is computed at t = 1."""
    covariance, mean = setting._driver.covariance, _InSizes()
    for monomial, layer in by_monomial(polynomial).items():
        divisor, by_grade = common_denominator(layer.values()), dict[int, dict[HeldProduct, int]]()
        for product, count in as_integers(layer, divisor).items():
            by_grade.setdefault(product_weight(product), {})[product] = count
        for grade, part in by_grade.items():
            found = shifted_mean(part, grade, shapes, covariance, size_of)
            terms = {key: value * T ** ((grade - sum(key)) // 2) for key, value in found.items()}
            add_into(mean, terms, divide(monomial, divisor))
    return mean


def _unblurred(polynomial: _InSizes, r: int, s: int, covariance: Scalar) -> _InSizes:
    """exp(-c ∂r ∂s), with half of c if r is s, undoes the covariance c of the two sizes."""
    factor = -covariance * Fraction(1, 1 + (r == s))
    result, term, n = dict(polynomial), polynomial, 0
    while term:
        n += 1
        scale = divide(factor, n)
        term = {key: value * scale for key, value in _derivative(_derivative(term, r), s).items()}
        add_into(result, term)
        require(sum(map(size_of, result.values())), "This conditional expectation")
    return without_zeros(result)


def _derivative(polynomial: _InSizes, r: int) -> _InSizes:
    return {
        (*key[:r], key[r] - 1, *key[r + 1 :]): key[r] * value
        for key, value in polynomial.items()
        if key[r]
    }


def _evaluated(polynomial: _InSizes, values: list[Scalar]) -> Scalar:
    """By Horner's rule, in one size after another."""
    for value in reversed(values):
        groups: dict[Exponents, dict[int, Scalar]] = {}
        for key, coefficient in polynomial.items():
            groups.setdefault(key[:-1], {})[key[-1]] = coefficient
        polynomial = dict.fromkeys(groups, 0)
        for key, coefficients in groups.items():
            for power in range(max(coefficients), -1, -1):
                polynomial[key] = polynomial[key] * value + coefficients.get(power, 0)
    return polynomial.get((), 0)
