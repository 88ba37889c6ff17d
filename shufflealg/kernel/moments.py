"""Expectations of products of iterated integrals, without forming their shuffle.

A shuffle has a mean only if it reads, from its end, as 0s and pairs aa. So peel the ends of the
factors: a 0 from one, aa from one Stratonovich factor (half weight), or an a from each of two.
After n peelings the result is t**n / n! times the total weight.
"""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from math import comb, factorial
from typing import Any

from ..runtime.progress import progress
from ..runtime.size_limits import require
from .letters import Letter, Letters, has_named, odd_letters, weight

# The letters of an integral, and whether it is in Itô's sense.
Factor = tuple[Letters, bool]
Product = tuple[tuple[Factor, int], ...]  # factors with their powers
# Whether two Wiener letters are equal: 1, 0, or a ring element if they are named.
Delta = Callable[[Letter, Letter], Any]

_State = tuple[tuple[int, int], ...]  # prefixes, as nodes of a tree, with their powers
_EMPTY = 0


def moment_denominator(peelings: int) -> int:
    """Weights are doubled to keep them whole, so the divisor is 2**n n!."""
    return factorial(peelings) << peelings


def word_mean(word: Letters, delta: Delta) -> tuple[int, Any]:
    """(n, c) with E[J_word] = c t**n."""
    value, place, peelings = 1, 0, weight(word) // 2
    while place < len(word) and value != 0:
        if word[place] == 0:
            value, place = value * 2, place + 1
        elif place + 1 < len(word) and word[place + 1] != 0:
            value, place = value * delta(word[place], word[place + 1]), place + 2
        else:
            value = 0
    return peelings, value and value * Fraction(1, moment_denominator(peelings))


def pair_moment(u: Letters, v: Letters) -> int:
    """E[J_u J_v] at t = 1 times its ``moment_denominator``, for numbered letters."""
    rows: list[list[int]] = []  # the last two
    for i in range(len(u) + 1):
        a, row = u[i - 1] if i else None, list[int]()
        for j in range(len(v) + 1):
            b = v[j - 1] if j else None
            value = int(i == j == 0)
            if a == 0:
                value += 2 * rows[-1][j]
            elif i > 1 and a == u[i - 2]:
                value += rows[-2][j]
            if b == 0:
                value += 2 * row[j - 1]
            elif j > 1 and b == v[j - 2]:
                value += row[j - 2]
            if a and a == b:
                value += 2 * rows[-1][j - 1]
            row.append(value)
        rows = [*rows[-1:], row]
    return rows[-1][-1]


def polynomial_mean(polynomial: Mapping[Product, Any], delta: Delta) -> dict[int, Any]:
    """The mean of a polynomial in integrals, as {power of t: coefficient}."""
    tree = _PrefixTree(delta)
    by_peelings: dict[int, dict[_State, Any]] = {}
    for product, coefficient in polynomial.items():
        total = sum(weight(word) * power for (word, _), power in product)
        if total % 2 == 0 and _may_pair(product):
            state = tuple(sorted((tree.node(factor), power) for factor, power in product))
            states = by_peelings.setdefault(total // 2, {})
            states[state] = states.get(state, 0) + coefficient
    means = {}
    for peelings, states in by_peelings.items():
        require(peelings, "This moment")
        for _ in progress(range(peelings), "moments"):
            states = tree.peel(states)
        if states:
            means[peelings] = states[()] * Fraction(1, moment_denominator(peelings))
    return means


def _may_pair(product: Product) -> bool:
    letters = [a for (word, _), power in product if power % 2 for a in word]
    return has_named(letters) or not odd_letters(letters)


class _PrefixTree:
    """Numbers the prefixes of the factors, so that a state's size is not the words' length."""

    def __init__(self, delta: Delta) -> None:
        self.delta = delta
        self.nodes: dict[tuple[int, Letter, bool], int] = {}
        self.links: list[tuple[int, Letter, bool]] = [(_EMPTY, 0, False)]

    def node(self, factor: Factor) -> int:
        node = _EMPTY
        for letter in factor[0]:
            link = (node, letter, factor[1])
            if link not in self.nodes:
                self.nodes[link] = len(self.links)
                self.links.append(link)
            node = self.nodes[link]
        return node

    def peel(self, states: dict[_State, Any]) -> dict[_State, Any]:
        following: dict[_State, Any] = {}
        for state, value in states.items():
            for factor, moves in self._peelings(state):
                if factor != 0:
                    successor = _moved(state, moves)
                    following[successor] = following.get(successor, 0) + value * factor
            require(len(following), "This moment")
        return following

    def _peelings(self, state: _State) -> Iterator[tuple[Any, tuple[tuple[int, int], ...]]]:
        """Each doubled weight, with the moves (from, to) of one or two factors."""
        for place, (node, power) in enumerate(state):
            parent, letter, is_ito = self.links[node]
            move = (node, parent)
            if letter == 0:
                yield 2 * power, (move,)
                continue
            grandparent, previous, _ = self.links[parent]
            if not is_ito and previous != 0:
                yield power * self.delta(previous, letter), ((node, grandparent),)
            yield 2 * comb(power, 2), (move, move)
            for other, other_power in state[place + 1 :]:
                other_parent, other_letter, _ = self.links[other]
                if other_letter != 0:
                    pairs = 2 * power * other_power
                    yield pairs * self.delta(letter, other_letter), (move, (other, other_parent))


def _moved(state: _State, moves: tuple[tuple[int, int], ...]) -> _State:
    powers = dict(state)
    for old, new in moves:
        powers[old] -= 1
        powers[new] = powers.get(new, 0) + 1
    return tuple(sorted(item for item in powers.items() if item[1] and item[0] != _EMPTY))
