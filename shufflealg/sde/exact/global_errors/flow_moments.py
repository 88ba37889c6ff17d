"""The mean of a product of iterated integrals times the flow Φ of a linear equation.

By the chain rule dm = Σ ∂_a m ∘ dW^a, where ∂_a takes a last letter a off one factor of the product
m. So E[m] grows at the rate E[∂_0 m + Σ C_ab ∂_a ∂_b m / 2], and on Φ m the field A_a joins ∂_a.
Each product leads to lower ones only, which a step's other products share.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import count
from math import factorial, inf

from ....algebra.scalars.coefficients import Scalar, divide
from ....kernel.words.vectors import add_into
from ....stochastic.polynomials import Product, joined, split_draws
from ....stochastic.unit_step import Moments
from .powers import rate_of
from .rounded_matrices import Arithmetic, RoundedMatrix

Covariance = Mapping[tuple[int, int], Scalar]
# {(product, power of time): coefficient}
_Rate = dict[tuple[Product, int], Scalar]


def _growth(product: Product, covariance: Covariance) -> _Rate:
    rate = _derivative(product, 0)
    for (a, b), value in covariance.items():
        for (rest, power), number in _derivative(product, a).items():
            again = {(p, k + power): c for (p, k), c in _derivative(rest, b).items()}
            add_into(rate, again, divide(number * value, 2))
    return rate


def _derivative(product: Product, letter: int) -> _Rate:
    found: _Rate = {}
    for place, ((word, flag), power) in enumerate(product):
        if word[-1] == letter:
            lowered = [((word, flag), power - 1)] if power > 1 else []
            rest, prefix = (*product[:place], *lowered, *product[place + 1 :]), word[:-1]
            if any(prefix):
                add_into(found, {(joined(rest, (((prefix, flag), 1),)), 0): power})
            else:
                add_into(found, {(rest, len(prefix)): Fraction(power, factorial(len(prefix)))})
    return found


class FlowMoments:
    """E[Φ m] at t = 1, by the Taylor series of its ODE. ``fields`` are in Itô form."""

    def __init__(
        self, fields: Sequence[RoundedMatrix], covariance: Covariance, moments: Moments
    ) -> None:
        self._drift, self._covariance, self._moments = fields[0], covariance, moments
        self._arithmetic, self._rate = fields[0].arithmetic, rate_of(fields[0])
        # The terms of a stiff series cancel, and the precision must grow with their number.
        Arithmetic(int(self._rate)).require_room(int(3 * self._rate) * len(self._drift.rows) ** 2)
        partners: dict[int, list[tuple[Scalar, RoundedMatrix]]] = {}
        for (a, b), value in covariance.items():
            partners.setdefault(a, []).append((value, fields[b]))
        self._partners = {a: self._arithmetic.sum(terms) for a, terms in partners.items()}
        self._series: dict[Product, dict[int, RoundedMatrix]] = {}

    def __call__(self, product: Product) -> RoundedMatrix:
        draws, integrals = split_draws(product)
        factor, terms = self._moments.of_product(draws), self._terms(integrals).values()
        return self._arithmetic.sum([(0, self._drift), *((factor, term) for term in terms)])

    def _terms(self, product: Product) -> dict[int, RoundedMatrix]:
        """{n: the coefficient of t**n}."""
        if product not in self._series:
            self._series[product] = self._solve(product)
        return self._series[product]

    def _solve(self, product: Product) -> dict[int, RoundedMatrix]:
        arithmetic = self._arithmetic
        plain = self._by_order(_growth(product, self._covariance))
        through = [(A, self._by_order(_derivative(product, a))) for a, A in self._partners.items()]
        terms = {} if product else {0: arithmetic.identity(len(self._drift.rows))}
        orders = [*terms, *plain, *(n for _, source in through for n in source)]
        first, largest = min(orders, default=0), -inf if product else 1
        for n in count(first):
            rates = plain.get(n, [])
            rates += [(1, A @ arithmetic.sum(source[n])) for A, source in through if n in source]
            if n in terms:
                rates.append((1, self._drift @ terms[n]))
            if not rates:
                if n >= max(orders, default=0):
                    break
                continue
            term = arithmetic.sum((divide(c, n + 1), x) for c, x in rates).beside(largest)
            largest = max(largest, term.size)
            if n >= max(*orders, first + 3 * self._rate) and term.size <= largest - arithmetic.bits:
                break
            terms[n + 1] = term
        return terms

    def _by_order(self, rate: _Rate) -> dict[int, list[tuple[Scalar, RoundedMatrix]]]:
        found: dict[int, list[tuple[Scalar, RoundedMatrix]]] = {}
        for (product, power), number in rate.items():
            for n, term in self._terms(product).items():
                found.setdefault(n + power, []).append((number, term))
        return found
