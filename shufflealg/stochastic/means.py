"""The expectation, as a map on words and as the mean of any polynomial in integrals."""

from typing import Any

from sympy import Expr, MatrixBase, Symbol

from ..algebra.bridge import Polynomial
from ..algebra.coefficients import T, by_monomial, divide, expanded, symbols_of
from ..algebra.expansions import Expansion
from ..algebra.maps.arithmetic import NamedMap
from ..algebra.maps.base import AppliedMap
from ..algebra.maps.evaluation import Evaluation
from ..algebra.quasi_products import delta
from ..algebra.scalars import require_plain_t, t
from ..kernel.letters import Letters
from ..kernel.moments import polynomial_mean, word_mean
from ..kernel.vectors import Vector, add_into, as_integers, common_denominator, distinct
from ..printing.spelling import Spelling
from .integrals import multiply_polynomials, polynomial_of_words, to_polynomial


class ExpectationMap(NamedMap):
    spelling = Spelling("expectation", "E", "E")
    keeps_letters = False
    rank = 7

    def __call__(self, x: Any, alphabet: Any = None) -> Any:
        if isinstance(x, MatrixBase | Expansion):
            return x.applyfunc(self)
        try:
            polynomial = to_polynomial(x)
        except ValueError:
            if isinstance(x, Expr) and x.has(AppliedMap):
                return super().__call__(x)
            raise
        return expanded(mean_of(polynomial))

    def word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        power, value = word_mean(word, delta)
        return {(): value * T**power} if value != 0 else {}

    def vector_image(self, vector: Vector, evaluation: Evaluation) -> Vector:
        if evaluation.formal:
            return super().vector_image(vector, evaluation)
        require_plain_t(*(s for value in distinct(vector).values() for s in symbols_of(value)))
        return {(): mean_of(polynomial_of_words(vector))}

    def may_depend_on(self, symbol: Symbol) -> bool:
        return bool(symbol == t)

    def _eval_subs(self, old: Expr, new: Expr) -> Any:
        require_plain_t(old)
        return self.pointwise(t, 0, new) if old == t else self


#: E. It takes any polynomial in words and integrals, and returns a polynomial in t.
expectation = ExpectationMap()


def mean_of(polynomial: Polynomial) -> Any:
    """The mean as a normal scalar."""
    total: Any = 0
    for monomial, layer in by_monomial(polynomial).items():
        divisor = common_denominator(layer.values())
        products = as_integers(layer, divisor)
        means: dict[int, Any] = {}
        for product in [p for p in products if len(p) == 1 and p[0][1] == 1 and not p[0][0][1]]:
            power, value = word_mean(product[0][0][0], delta)  # one word needs no search
            count = products.pop(product)
            if value != 0:
                add_into(means, {power: value * count})
        add_into(means, polynomial_mean(products, delta))
        for power, value in means.items():
            if value != 0:
                total += divide(value * monomial * T**power, divisor)
    return total


def covariance(x: Any, y: Any) -> Expr:
    """E[xy] − E[x]E[y] for polynomials in words and integrals.

    >>> covariance("10", "01")
    t**3/6
    """
    left, right = to_polynomial(x), to_polynomial(y)
    return expanded(mean_of(multiply_polynomials(left, right)) - mean_of(left) * mean_of(right))


def variance(x: Any) -> Expr:
    """E[x²] − E[x]².

    >>> variance("11")
    t**2/2
    """
    return covariance(x, x)
