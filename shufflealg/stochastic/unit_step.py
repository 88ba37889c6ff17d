"""Polynomials in integrals and draws on a step of length 1, and their moments.

Under Brownian noise a variable of variance grade g has size t**(g/2), so its grade says how to
put t back.
"""

from collections.abc import Hashable
from math import prod

from sympy import Expr, Rational

from ..algebra.scalars.coefficients import Scalar, substitute, to_scalar, to_sympy, total
from ..algebra.scalars.decisions import decide_zero
from ..algebra.scalars.exact import t
from ..kernel.moments.states import product_weight
from ..kernel.words.vectors import Vector, without_zeros
from .alphabets import Alphabet
from .conversions import lyndon_form
from .facts import Fact
from .laws import draw_moment
from .polynomials import Polynomial, Product, joined, polynomial_of_words, split_draws


def at_unit_step(value: Scalar) -> Scalar:
    return substitute(value, {t: 1})


def with_step(value: Scalar, grade: int) -> Expr:
    """A number that was found at t = 1, times the t**(grade/2) that belongs to it."""
    return to_sympy(value) * t ** Rational(grade, 2)


def with_steps(x: Polynomial, grade: int) -> Polynomial:
    """A variable of this variance grade that was found at t = 1, with t put back."""
    return {p: to_scalar(with_step(value, grade - product_weight(p))) for p, value in x.items()}


def of_words(vector: Vector) -> Polynomial:
    """A sum of Stratonovich integrals, as a polynomial in those of the Lyndon words but 0."""
    form = lyndon_form(polynomial_of_words(vector))
    return without_zeros({product: at_unit_step(value) for product, value in form.items()})


class Moments:
    """Means at t = 1, remembered for one question."""

    def __init__(self, alphabet: Alphabet) -> None:
        self.alphabet = alphabet
        self._means: dict[Product, Scalar] = {}
        self._blocks: dict[Product, Hashable] = {}

    def of_product(self, product: Product) -> Scalar:
        if product not in self._means:
            draws, integrals = split_draws(product)
            if draws:
                mean = prod(draw_moment(draw.variable, power) for draw, power in draws)
                mean = mean and mean * self.of_product(integrals)
            else:
                mean = at_unit_step(self.alphabet._driver.rational_mean({product: 1}))
            self._means[product] = mean
        return self._means[product]

    def mean(self, x: Polynomial) -> Scalar:
        return total(value * mean for p, value in x.items() if (mean := self.of_product(p)))

    def mean_product(self, x: Polynomial, y: Polynomial) -> Scalar:
        """Only terms of one block are paired, as other products have mean 0."""
        x, y = sorted((x, y), key=len)
        partners = self._by_block(y)
        return total(
            value * self.mean({joined(p, q): c for q, c in partners[block].items()})
            for block, part in self._by_block(x).items()
            if block in partners
            for p, value in part.items()
        )

    def _by_block(self, x: Polynomial) -> dict[Hashable, Polynomial]:
        parts: dict[Hashable, Polynomial] = {}
        for product, value in x.items():
            if product not in self._blocks:
                odd = tuple(a for (word, _), power in product if power % 2 for a in word)
                self._blocks[product] = self.alphabet._driver.block(odd)
            parts.setdefault(self._blocks[product], {})[product] = value
        return parts

    def components(self, x: Polynomial) -> list[Scalar]:
        """Scalars, linear in x, that all vanish just if x is almost surely 0.

        x is in the Stratonovich integrals of Lyndon words, which are algebraically independent
        under standard noise. A draw or a singular covariance may tie products together, so then x
        is paired with each.
        """
        parts: dict[Product, Polynomial] = {}
        for product, value in x.items():
            is_standard = Fact.STANDARD in self.alphabet._facts
            tied, free = split_draws(product) if is_standard else (product, ())
            parts.setdefault(free, {})[tied] = value
        found = (self.mean_product(part, {p: 1}) for part in parts.values() for p in part)
        return [value for value in found if not decide_zero(value)]
