"""The series Z = log(exp(a) exp(b)), degree by degree in standard Lyndon brackets.

Write A for X ↦ [a, X] and B for X ↦ [X, b]. Z is exp(A/2) of log(exp(a/2) exp(b) exp(a/2)), which
has odd degrees only. So the even part of Z is tanh(A/2) of its odd part, and in the same way it is
tanh(B/2) of it. Equating the two gives each odd degree from the lower ones, since A only puts the
letter a in front of a Lyndon word and is easily undone.
"""

from collections import defaultdict
from fractions import Fraction
from math import comb, factorial, lcm

from ...runtime.progress import progress
from ..words.letters import Letters
from ..words.vectors import add_into, as_integers, common_denominator

# Lyndon words, as bytes since those hash and compare fastest, with whole coefficients.
_Lie = dict[bytes, int]

_A, _B = b"\0", b"\1"


def bch_of_two_letters(depth: int) -> tuple[dict[Letters, int], int]:
    """The numerators, with 0 for the letter a and 1 for b, and their common denominator.

    >>> bch_of_two_letters(2)
    ({(0,): 4, (1,): 4, (0, 1): 2}, 4)
    """
    last = depth + depth % 2
    denominator, brackets = factorial(last) * lcm(*range(1, last + 1)), _Brackets()
    degrees = {1: {_A: denominator, _B: denominator}, 2: {_A + _B: denominator // 2}}
    for even in progress(range(4, last + 1, 2), "brackets"):
        degrees[even - 1], degrees[even] = _next_degrees(degrees, even, brackets)
    terms = (term for n in range(1, depth + 1) for term in sorted(degrees[n].items()))
    return {tuple(word): value for word, value in terms}, denominator


def _next_degrees(known: dict[int, _Lie], even: int, brackets: "_Brackets") -> tuple[_Lie, _Lie]:
    """The degrees ``even - 1`` and ``even``. Sums are ``scale`` times too large until the end."""
    tanh = _tanh_of_half(even)
    scale = common_denominator(tanh.values())
    weights = as_integers(tanh, scale)
    by_a: _Lie = {}  # what tanh(A/2) makes of the lower degrees
    before_b: _Lie = {}  # the same for tanh(B/2) by Horner's rule, without its last B
    for power in range(even - 1, 1, -2):
        lower = known[even - power]
        add_into(by_a, {_A * power + w: c for w, c in lower.items() if w != _A}, weights[power])
        add_into(before_b, lower, weights[power])
        before_b = brackets.with_b(brackets.with_b(before_b))
    # B adds a letter b, so the words with one b more follow from those with one b less.
    by_count: defaultdict[int, _Lie] = defaultdict(dict)
    for word, value in before_b.items():
        by_count[word.count(_B)][word] = value
    difference: defaultdict[int, _Lie] = defaultdict(dict)
    for word, value in by_a.items():
        difference[word.count(_B)][word] = -value
    odd: _Lie = {}
    following: _Lie = {}
    for count in range(1, even):
        found = brackets.with_b(by_count.pop(count - 1, {}))
        following.update({word: value // scale for word, value in found.items()})
        add_into(found, difference.pop(count, {}))
        half = {word[1:]: value for word, value in found.items() if value}
        odd.update({word: 2 * value // scale for word, value in half.items()})
        add_into(by_count[count], half)
    return odd, following


def _tanh_of_half(order: int) -> dict[int, Fraction]:
    """The coefficients of tanh(x/2), through its derivatives at 0 from cosh · tanh = sinh."""
    slopes: dict[int, int] = {}
    for n in range(1, order, 2):
        slopes[n] = 1 - sum(comb(n, k) * value for k, value in slopes.items())
    return {n: Fraction(value, 2**n * factorial(n)) for n, value in slopes.items()}


class _RightFactors(dict[bytes, bytes]):
    """The longest proper Lyndon suffix of a Lyndon word, which is its least proper suffix."""

    def __missing__(self, word: bytes) -> bytes:
        self[word] = right = min([word[start:] for start in range(1, len(word))])
        return right


class _Brackets:
    """Brackets of standard brackets, in standard brackets again."""

    def __init__(self) -> None:
        self._right = _RightFactors({_A: _B})  # a bracket with a on the left is always standard
        self._rewritten: dict[tuple[bytes, bytes], _Lie] = {}

    def with_b(self, x: _Lie) -> _Lie:
        total: _Lie = {}
        for word, value in x.items():
            if value:
                self._add(total, word, _B, value)
        return {word: value for word, value in total.items() if value}

    def _add(self, total: _Lie, u: bytes, v: bytes, factor: int) -> None:
        """``total += factor * [u, v]``."""
        if u >= v:
            if u == v:
                return
            u, v, factor = v, u, -factor
        if self._right[u] >= v:
            self._right[word := u + v] = v
            total[word] = total.get(word, 0) + factor
            return
        for word, value in self._by_jacobi(u, v).items():
            total[word] = total.get(word, 0) + factor * value

    def _by_jacobi(self, u: bytes, v: bytes) -> _Lie:
        """[[x, y], v] = [x, [y, v]] + [[x, v], y], for u < v that is not standard."""
        if (total := self._rewritten.get((u, v))) is None:
            y = self._right[u]
            x, total = u[: -len(y)], {}
            for word, value in self._bracket(y, v).items():
                self._add(total, x, word, value)
            for word, value in self._bracket(x, v).items():
                self._add(total, word, y, value)
            self._rewritten[u, v] = total
        return total

    def _bracket(self, u: bytes, v: bytes) -> _Lie:
        """For u < v."""
        return {u + v: 1} if self._right[u] >= v else self._by_jacobi(u, v)
