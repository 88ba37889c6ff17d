"""Iterated brackets of letters, multiplied out."""

from itertools import groupby
from math import comb

from ...runtime.size_limits import capped_power, require, term_cost
from ..words.letters import Letter, Letters
from ..words.vectors import Vector, commutator, without_zeros
from .lyndon import standard_split

# A bracket of some X with a letter a: (a, 1) is [a, X] and (a, -1) is [X, a].
_WithLetter = tuple[Letter, int]

_MOST_REMEMBERED = 10**6  # terms


class Brackets:
    """Standard bracketings of Lyndon words, multiplied out. The first are remembered."""

    def __init__(self) -> None:
        self._known: dict[Letters, Vector] = {}
        self._held = 0

    def __call__(self, word: Letters) -> Vector:
        """The word itself plus lexicographically larger ones."""
        if word in self._known:
            return self._known[word]
        _require_room(word)
        bracket = self._multiplied_out(word)
        if self._held < _MOST_REMEMBERED:
            self._known[word], self._held = bracket, self._held + len(bracket)
        return bracket

    def _multiplied_out(self, word: Letters) -> Vector:
        outer: list[_WithLetter] = []
        while len(word) > 1:
            u, v = standard_split(word)
            if len(u) > 1 and len(v) > 1:
                left, right = self(u), self(v)
                require(term_cost(2 * len(left) * len(right), len(word)), "This bracket")
                return _with_letters(commutator(left, right), outer[::-1])
            outer.append((u[0], 1) if len(u) == 1 else (v[0], -1))
            word = v if len(u) == 1 else u
        return _with_letters({word: 1}, outer[::-1])


def left_bracketing(word: Letters) -> Vector:
    """[...[[a1, a2], a3], ..., an], and 0 for the empty word."""
    if not word or word[:1] == word[1:2]:
        return {}
    _require_room(word)
    return _with_letters({word[:1]: 1}, [(letter, -1) for letter in word[1:]])


def _require_room(word: Letters) -> None:
    """A lower bound: the terms at least double with every two runs of equal letters."""
    if len(word) > 16:
        runs = sum(1 for _ in groupby(word))
        count = max(capped_power(2, max(runs // 2, len(set(word)) - 1)), 4 * len(word))
        require(term_cost(count, len(word)), "This bracket")


def _with_letters(vector: Vector, brackets: list[_WithLetter]) -> Vector:
    """Take the brackets in turn, and a run of k equal ones at once by the binomial theorem."""
    for (letter, sign), run in groupby(brackets):
        k, total = len(list(run)), Vector()
        length = k + len(next(iter(vector), ()))
        require(term_cost(len(vector) * (k + 1), length), "This bracket")
        for j in range(k + 1):
            before, after, ways = (letter,) * (k - j), (letter,) * j, comb(k, j)
            factor = sign**k * (-1) ** j * ways
            for word, value in vector.items():
                longer = before + word + after
                total[longer] = total.get(longer, 0) + factor * value
        vector = without_zeros(total)
    return vector
