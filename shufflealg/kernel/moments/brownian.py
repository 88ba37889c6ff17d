"""Moments of the iterated integrals of Brownian motion.

A peeling (see ``states``) takes a 0 from one factor, a letter from each of two factors, or
two letters from one Stratonovich factor at half weight. Two letters weigh their covariance.
"""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from math import comb, factorial

from ..words.letters import Letter, Letters, weight
from ..words.vectors import add_into
from .states import Element, HeldProduct, Size, States, most_factors

# The covariance of two noises at t = 1. For standard Brownian motion it is Kronecker's delta.
Delta = Callable[[Letter, Letter], Element]

# Two long words have too many pairs of prefixes to remember.
_MOST_BITS_IN_PAIRS = 2**31


def moment_denominator(peelings: int) -> int:
    """Weights are doubled to keep them whole, so the divisor is 2**n n!."""
    return factorial(peelings) << peelings


def word_mean(word: Letters, delta: Delta) -> tuple[int, Element]:
    """(n, c) with E[J_word] = c t**n, read off Σ E[J_w] w = exp(t (0 + ½ Σ C_ij ij))."""
    value, place, peelings = 1, 0, weight(word) // 2
    while place < len(word) and value != 0:
        if word[place] == 0:
            value, place = value * 2, place + 1
        elif place + 1 < len(word) and word[place + 1] != 0:
            value, place = value * delta(word[place], word[place + 1]), place + 2
        else:
            value = 0
    return peelings, value and value * Fraction(1, moment_denominator(peelings))


def polynomial_mean(
    polynomial: Mapping[HeldProduct, Element], delta: Delta, size: Size
) -> dict[int, Element]:
    """The mean of a polynomial in integrals, as {power of t: coefficient}."""
    states = States(most_factors(polynomial))
    totals = states.peel(polynomial, partial(BrownianPeelings, states, delta), size)
    return {n: total * Fraction(1, moment_denominator(n)) for n, total in totals.items()}


class BrownianPeelings:
    """Called with the factors of a state, it gives each change of it with twice its weight."""

    def __init__(self, states: States, delta: Delta) -> None:
        self.states = states
        self.delta = delta
        self.alone: dict[int, list[tuple[int, Element]]] = {}
        self.together: dict[tuple[int, int], list[tuple[int, Element]]] = {}
        self.last_noises: dict[int, list[tuple[Letter, int, int]]] = {}

    def __call__(self, factors: list[tuple[int, int]]) -> Iterator[tuple[int, Element]]:
        for index, (node, power) in enumerate(factors):
            if node not in self.alone:
                self._learn(node)
            for change, value in self.alone[node]:
                yield change, power * value
            for other, other_power in factors[: index + (power > 1)]:
                pairs = comb(power, 2) if other == node else power * other_power
                if (both := self.together.get((node, other))) is None:
                    both = self.together[node, other] = self._pairings(node, other)
                for change, value in both:
                    yield change, pairs * value

    def _learn(self, node: int) -> None:
        alone, noises = self.alone.setdefault(node, []), self.last_noises.setdefault(node, [])
        for lost, change, coefficient in self.states.endings(node, 2):
            if lost == (0,):
                alone.append((change, 2 * coefficient))
            elif len(lost) == 1:
                noises.append((lost[0], change, coefficient))
            elif value := self.delta(*lost):
                alone.append((change, coefficient * value))

    def _pairings(self, node: int, other: int) -> list[tuple[int, Element]]:
        if len(self.together) * self.states.bits > _MOST_BITS_IN_PAIRS:
            self.together.clear()
        total: dict[int, Element] = {}
        for a, change, x in self.last_noises[node]:
            for b, other_change, y in self.last_noises[other]:
                if value := self.delta(a, b):
                    add_into(total, {change + other_change: 2 * x * y * value})
        return [(change, value) for change, value in total.items() if value]
