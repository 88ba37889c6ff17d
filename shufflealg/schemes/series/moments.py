"""Means of the coefficients of a scheme under Brownian noise, at t = 1."""

from collections import Counter

from ...algebra.scalars.coefficients import Scalar, total
from ...algebra.scalars.decisions import decide_zero
from ...kernel.words.vectors import add_into
from ...stochastic.alphabets import Alphabet
from ...stochastic.facts import Fact
from .draws import mean_of_draws
from .random_polynomials import Monomial, RandomPolynomial, at_unit_step, multiply


class Moments:
    """Remembers means for one question."""

    def __init__(self, alphabet: Alphabet) -> None:
        self.alphabet = alphabet
        self._means: dict[Monomial, Scalar] = {}

    work = ""

    def spend(self, terms: int) -> None:
        """Nothing is counted."""

    def mean(self, x: RandomPolynomial) -> Scalar:
        return total(value * mean for m, value in x.items() if (mean := self._mean(m)))

    def mean_product(self, x: RandomPolynomial, y: RandomPolynomial) -> Scalar:
        return self.mean(multiply(x, y))

    def components(self, x: RandomPolynomial) -> list[Scalar]:
        """Scalars, linear in x, that all vanish just if x is almost surely 0.

        The integrals of Lyndon words are algebraically independent under standard noise. A draw
        or a singular covariance may tie monomials together, so then x is paired with each.
        """
        if Fact.STANDARD not in self.alphabet._facts:
            parts = [x]
        else:
            by_words: dict[object, RandomPolynomial] = {}
            for m, value in x.items():
                add_into(by_words.setdefault(m.words, {}), {Monomial(draws=m.draws): value})
            parts = list(by_words.values())
        found = (self.mean_product(part, {m: 1}) for part in parts for m in part)
        return [value for value in found if not decide_zero(value)]

    def _mean(self, m: Monomial) -> Scalar:
        if m not in self._means:
            self._means[m] = mean_of_draws(m.draws)
            if m.words and self._means[m]:
                product = tuple(((word, False), n) for word, n in Counter(m.words).items())
                self._means[m] *= at_unit_step(self.alphabet._driver.polynomial_mean({product: 1}))
        return self._means[m]
