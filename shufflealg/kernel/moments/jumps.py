"""Moments of the integrals of a Lévy process, from its cumulants.

A jump x adds J_u x^v / |v|! to J_w for each way to write w = uv, and I_u x^a to I_ua. So in one
peeling any number of factors lose endings, and the weight is the joint cumulant of all the lost
letters over the factorials of the endings' lengths. Brownian motion is the case in which only
pairs of letters have a cumulant.
"""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import cache, partial
from math import comb, factorial

from ...runtime.size_limits import require, term_cost
from ..words.letters import Letters
from ..words.vectors import add_into, ratio
from .states import Element, HeldProduct, Size, States, factor_letters, most_factors

# The joint cumulant at t = 1 of some noises, given in increasing order.
Cumulant = Callable[[Letters], Element]
# {n: the coefficient of t**n / n!}
Growth = dict[int, Element]
# {(the letters lost, the change of the state): weight}
_Losses = dict[tuple[Letters, int], int | Fraction]

_MOST_REMEMBERED = 2 * 10**6


def jump_mean(
    polynomial: Mapping[HeldProduct, Element],
    cumulant: Cumulant,
    is_dead_end: Callable[[Letters], bool],
    size: Size,
) -> Growth:
    """The mean of a polynomial in integrals of either kind.

    ``is_dead_end(noises)`` may say that these noises have cumulant 0, whichever others join them.
    """
    for product in polynomial:
        letters = sum(len(factor_letters(factor)) * power for factor, power in product)
        # A jump may take any number of the letters, and each loss is held as a word.
        require(term_cost(letters, letters), "This moment")
    states = States(most_factors(polynomial))
    return states.peel(polynomial, partial(_JumpPeelings, states, cumulant, is_dead_end), size)


class _JumpPeelings:
    def __init__(
        self, states: States, cumulant: Cumulant, is_dead_end: Callable[[Letters], bool]
    ) -> None:
        self.joined = cache(lambda x, y: None if is_dead_end(z := tuple(sorted(x + y))) else z)
        self.states = states
        self.cumulant = cumulant
        self.of_powers: dict[tuple[int, int], _Losses] = {}
        self.of_copies: dict[int, list[_Losses]] = {}

    def __call__(self, factors: list[tuple[int, int]]) -> Iterator[tuple[int, Element]]:
        losses: _Losses = {((), 0): 1}
        for node, power in factors:
            losses = self._together(losses, self._losses(node, power))
            for lost, change, coefficient in self.states.endings(node, 1):
                if lost == (0,):
                    yield change, power * coefficient
        for (lost, change), weight in losses.items():
            if lost and (cumulant := self.cumulant(lost)):
                yield change, weight * cumulant

    def _losses(self, node: int, power: int) -> _Losses:
        """All that some of the equal factors can lose in one jump."""
        if (node, power) not in self.of_powers:
            single: _Losses = {}
            for lost, change, coefficient in self.states.endings(node, None):
                if lost != (0,):
                    weight = ratio(coefficient, factorial(len(lost)))
                    add_into(single, {(tuple(sorted(lost)), change): weight})
            copies = self.of_copies.setdefault(node, [{((), 0): 1}])
            while len(copies) <= power:
                copies.append(self._together(copies[-1], single))
            total = self.of_powers[node, power] = {}
            for chosen in range(power + 1):
                add_into(total, copies[chosen], comb(power, chosen))
        return self.of_powers[node, power]

    def _together(self, first: _Losses, second: _Losses) -> _Losses:
        total: _Losses = {}
        for (lost, change), weight in first.items():
            for (other_lost, other_change), other_weight in second.items():
                if (both := self.joined(lost, other_lost)) is not None:
                    key = both, change + other_change
                    total[key] = total.get(key, 0) + weight * other_weight
            require(len(total), "This moment")
        return total


class PairMoments:
    """E[J_u J_v], or E[I_u I_v], for many pairs of words that share their prefixes."""

    def __init__(self, cumulant: Cumulant, longest_ending: int | None) -> None:
        """``longest_ending`` is 1 for Itô integrals, and None if a factor may lose any ending."""
        self.cumulant = cumulant
        self.longest_ending = longest_ending
        self.known: dict[tuple[Letters, Letters], Growth] = {((), ()): {0: 1}}
        self.held = 0
        self.rates: dict[tuple[Letters, Letters], Element] = {}
        self.cuts: dict[Letters, list[tuple[Letters, Letters]]] = {}

    def __call__(self, u: Letters, v: Letters) -> Growth:
        if self.held > _MOST_REMEMBERED:
            self.known, self.held = {((), ()): {0: 1}}, 0
        known, waiting, before = self.known, [(u, v)], self.held
        while waiting:  # a stack in place of recursion, as words may be long
            pair = waiting[-1]
            if pair not in known:
                peelings = self._peelings(*pair)
                if missing := [rest for rest, _ in peelings if rest not in known]:
                    waiting += missing
                    continue
                rate: Growth = {}
                for rest, weight in peelings:
                    add_into(rate, known[rest], weight)
                known[pair] = known[pair[::-1]] = {n + 1: x for n, x in rate.items() if x}
                self.held += term_cost(1 + len(rate), len(u) + len(v))
                require(self.held - before, "This moment")
            waiting.pop()
        return known[u, v]

    def _peelings(self, u: Letters, v: Letters) -> list[tuple[tuple[Letters, Letters], Element]]:
        return [
            ((u_rest, v_rest), rate)
            for u_rest, u_lost in self._cuts(u)
            for v_rest, v_lost in self._cuts(v)
            if (rate := self._rate(u_lost, v_lost))
        ]

    def _cuts(self, word: Letters) -> list[tuple[Letters, Letters]]:
        if word not in self.cuts:
            first = max(0, len(word) - (self.longest_ending or len(word)))
            self.cuts[word] = [(word[:cut], word[cut:]) for cut in range(first, len(word) + 1)]
        return self.cuts[word]

    def _rate(self, x: Letters, y: Letters) -> Element:
        if (x, y) not in self.rates:
            lost = tuple(sorted(x + y))
            if not lost or lost[0] == 0:
                self.rates[x, y] = int(lost == (0,))
            else:
                share = ratio(1, factorial(len(x)) * factorial(len(y)))
                self.rates[x, y] = self.cumulant(lost) * share
        return self.rates[x, y]
