"""Means of a product of iterated integrals, alone and times the flow of a linear equation.

By the chain rule dm = Σ ∂_a m ∘ dW^a, where ∂_a takes a last letter a off one factor of the product
m. So E[m] grows at the rate E[∂_0 m + Σ C_ab ∂_a ∂_b m / 2], and on Φ m the field A_a joins ∂_a.
Each product leads to lower ones only, which a step's other products share.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import count
from math import factorial, inf

from ....algebra.scalars.coefficients import Scalar, divide, total
from ....kernel.words.letters import Letters, weight
from ....kernel.words.vectors import add_into
from ....schemes.series.draws import mean_of_draws
from ....schemes.series.random_polynomials import Monomial
from .powers import rate_of
from .rounded_matrices import Arithmetic, RoundedMatrix

Covariance = Mapping[tuple[int, int], Scalar]
# Sorted words, none of zeros alone, repeated for powers.
_Product = tuple[Letters, ...]
# {(product, power of time): coefficient}
_Rate = dict[tuple[_Product, int], Scalar]


class PathMoments:
    """Exact means at t = 1."""

    def __init__(self, covariance: Covariance) -> None:
        self.covariance = covariance
        self._drifts: dict[_Product, _Rate] = {}
        self._means: dict[_Product, Scalar] = {(): 1}

    def drift(self, product: _Product) -> _Rate:
        if product not in self._drifts:
            rate = derivative(product, 0)
            for (a, b), value in self.covariance.items():
                for (rest, power), number in derivative(product, a).items():
                    again = {(p, k + power): c for (p, k), c in derivative(rest, b).items()}
                    add_into(rate, again, divide(number * value, 2))
            self._drifts[product] = rate
        return self._drifts[product]

    def mean(self, monomial: Monomial) -> Scalar:
        factor = mean_of_draws(monomial.draws)
        waiting = [monomial.words] if factor else []
        while waiting:  # products of high degree would exhaust the stack
            if (product := waiting[-1]) in self._means:
                waiting.pop()
            elif (grade := sum(map(weight, product))) % 2:
                self._means[product] = 0
            elif unknown := [p for p, _ in self.drift(product) if p not in self._means]:
                waiting += unknown
            else:
                rate = total(c * self._means[p] for (p, _), c in self.drift(product).items())
                self._means[product] = divide(rate, grade // 2)
        return factor and factor * self._means[monomial.words]


def derivative(product: _Product, letter: int) -> _Rate:
    found: _Rate = {}
    for word, power in Counter(product).items():
        if word[-1] == letter:
            place, prefix = product.index(word), word[:-1]
            rest = product[:place] + product[place + 1 :]
            if any(prefix):
                add_into(found, {(tuple(sorted((*rest, prefix))), 0): power})
            else:
                add_into(found, {(rest, len(prefix)): Fraction(power, factorial(len(prefix)))})
    return found


class FlowMoments:
    """E[Φ m] at t = 1, by the Taylor series of its ODE. ``fields`` are in Itô form."""

    def __init__(self, fields: Sequence[RoundedMatrix], moments: PathMoments) -> None:
        self._drift, self._moments = fields[0], moments
        self._arithmetic, self._rate = fields[0].arithmetic, rate_of(fields[0])
        # The terms of a stiff series cancel, and the precision must grow with their number.
        Arithmetic(int(self._rate)).require_room(int(3 * self._rate) * len(self._drift.rows) ** 2)
        partners: dict[int, list[tuple[Scalar, RoundedMatrix]]] = {}
        for (a, b), value in moments.covariance.items():
            partners.setdefault(a, []).append((value, fields[b]))
        self._partners = {a: self._arithmetic.sum(terms) for a, terms in partners.items()}
        self._series: dict[_Product, dict[int, RoundedMatrix]] = {}

    def __call__(self, monomial: Monomial) -> RoundedMatrix:
        factor, terms = mean_of_draws(monomial.draws), self._terms(monomial.words).values()
        return self._arithmetic.sum([(0, self._drift), *((factor, term) for term in terms)])

    def _terms(self, product: _Product) -> dict[int, RoundedMatrix]:
        """{n: the coefficient of t**n}."""
        if product not in self._series:
            self._series[product] = self._solve(product)
        return self._series[product]

    def _solve(self, product: _Product) -> dict[int, RoundedMatrix]:
        arithmetic = self._arithmetic
        plain = self._by_order(self._moments.drift(product))
        through = [(A, self._by_order(derivative(product, a))) for a, A in self._partners.items()]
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
