"""The coefficients of a scheme: polynomials in iterated integrals and in independent draws.

Everything here is at t = 1. A coefficient of variance grade g has size t**(g/2), so its grade
says how to put t back.
"""

from collections.abc import Iterable, Mapping
from math import prod
from typing import NamedTuple

from sympy import Expr, Rational

from ...algebra.scalars.coefficients import Scalar, substitute, to_sympy
from ...algebra.scalars.exact import t
from ...kernel.words.letters import Letters, weight
from ...kernel.words.vectors import Vector, add_into, without_zeros
from ...runtime.caches import bounded_cache
from ...runtime.size_limits import require
from ...stochastic.conversions import lyndon_form
from ...stochastic.integrals import polynomial_of_words
from .draws import sorted_draws


class Monomial(NamedTuple):
    """Stratonovich integrals of Lyndon words other than 0, times ``sympy.stats`` variables.

    Both are sorted, and repeated for powers.
    """

    words: tuple[Letters, ...] = ()
    draws: tuple[Expr, ...] = ()

    @property
    def weight(self) -> int:
        return sum(map(weight, self.words))


RandomPolynomial = dict[Monomial, Scalar]

ONE = Monomial()


@bounded_cache(2**17)
def monomial_product(a: Monomial, b: Monomial) -> Monomial:
    return Monomial(tuple(sorted(a.words + b.words)), sorted_draws(a.draws + b.draws))


def multiply(x: RandomPolynomial, y: RandomPolynomial) -> RandomPolynomial:
    require(len(x) * len(y), "This product")
    total: RandomPolynomial = {}
    for first, a in x.items():
        add_into(total, {monomial_product(first, second): b for second, b in y.items()}, a)
    return without_zeros(total)


def linear_combination(parts: Iterable[tuple[RandomPolynomial, Scalar]]) -> RandomPolynomial:
    total: RandomPolynomial = {}
    for polynomial, factor in parts:
        add_into(total, polynomial, factor)
    return without_zeros(total)


def at_draws(x: RandomPolynomial, values: Mapping[Expr, Scalar]) -> RandomPolynomial:
    """With values in the place of some of its draws."""
    total: RandomPolynomial = {}
    for m, coefficient in x.items():
        left = Monomial(m.words, tuple(z for z in m.draws if z not in values))
        add_into(total, {left: coefficient}, prod(values.get(z, 1) for z in m.draws))
    return without_zeros(total)


def at_unit_step(value: Scalar) -> Scalar:
    return substitute(value, {t: 1})


def of_words(vector: Vector) -> RandomPolynomial:
    """A sum of Stratonovich integrals."""
    total: RandomPolynomial = {}
    for product, value in lyndon_form(polynomial_of_words(vector)).items():
        words = sorted(word for (word, _), power in product for _ in range(power))
        add_into(total, {Monomial(tuple(words)): at_unit_step(value)})
    return without_zeros(total)


def with_step(value: Scalar, grade: int) -> Expr:
    """A number that was found at t = 1, times the t**(grade/2) that belongs to it."""
    return to_sympy(value) * t ** Rational(grade, 2)
