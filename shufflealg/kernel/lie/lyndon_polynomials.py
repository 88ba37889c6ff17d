"""Any sum of words as a polynomial in Lyndon words, under a shuffle or quasi-shuffle (Radford)."""

from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from heapq import heappop, heappush
from math import factorial

from ...runtime.progress import progress
from ...runtime.size_limits import require, term_cost
from ..moments.states import Element
from ..words.letters import Letters, letter_order, rearrangements, word_order
from ..words.vectors import Vector
from .lyndon import Monomial, is_lyndon, lyndon_factors

# The Lyndon words split off so far, as their sorted numbers, with a coefficient for each choice.
_Cofactors = dict[tuple[int, ...], Element]

_WORK = "This change to Lyndon words"


def lyndon_polynomial(
    vector: Vector, product: Callable[[Vector, Vector], Vector]
) -> dict[Monomial, Element]:
    """Split the largest word into a Lyndon factor at one end and the rest, again and again.

    The product of the two parts is a multiple of the word, plus words that are shorter or
    lexicographically smaller. Those wait with the others, so they cancel before they are split.

    >>> from ..words.shuffles import shuffle
    >>> lyndon_polynomial({(2, 1): 1}, shuffle)
    {(((1, 2), 1),): Fraction(-1, 1), (((2,), 1), ((1,), 1)): Fraction(1, 1)}
    """
    for word in vector:
        if len(word) > 9 and not is_lyndon(word):  # 9! is small
            require(term_cost(_reach(word), len(word)), _WORK)
    scale = factorial(max(map(len, vector), default=0))  # keeps nearly every number whole
    waiting, numbers, found = _Waiting(), dict[Letters, int](), _Cofactors()
    for word, value in vector.items():
        waiting.add(word, {(): value}, scale)
    for word, cofactors in progress(waiting.largest_first(), "Lyndon words"):
        if not word:
            found = cofactors
            continue
        factor, rest, copies = _split(word)
        if copies > 1:
            cofactors = {key: exact_quotient(value, copies) for key, value in cofactors.items()}
        number = numbers.setdefault(factor, len(numbers))
        waiting.add(rest, {tuple(sorted((*key, number))): c for key, c in cofactors.items()}, 1)
        others = product({rest: 1}, {factor: 1}) if rest else {}
        for smaller, count in others.items():
            if smaller != word:
                waiting.add(smaller, cofactors, -count)
        require(term_cost(waiting.held, len(word)), _WORK)
    listed, unit = list(numbers), Fraction(1, scale)
    return {_monomial([listed[n] for n in key]): value * unit for key, value in found.items()}


def _reach(word: Letters) -> int:
    """A bound on the rearrangements that are met: none is larger than the word itself."""
    counts, smaller = Counter(word), 1
    remaining = rearrangements(word)
    for place, letter in enumerate(word):
        left = len(word) - place
        below = sum(n for a, n in counts.items() if letter_order(a) < letter_order(letter))
        smaller += remaining * below // left
        remaining = remaining * counts[letter] // left
        counts[letter] -= 1
    return smaller


def _monomial(factors: list[Letters]) -> Monomial:
    factors.sort(key=lambda word: word_order(word)[1], reverse=True)
    return tuple(Counter(factors).items())


def _split(word: Letters) -> tuple[Letters, Letters, int]:
    """The first or last Lyndon factor, the rest of the word, and how often the factor occurs.

    The shorter of the two has the smaller product with the rest.
    """
    factors = lyndon_factors(word)
    first, last = factors[0], factors[-1]
    if len(first) < len(last):
        return first, word[len(first) :], factors.count(first)
    return last, word[: -len(last)], factors.count(last)


def exact_quotient(value: Element, divisor: int) -> Element:
    """Whole numbers stay whole where they can, which is many times faster."""
    if type(value) is int and value % divisor == 0:
        return value // divisor
    return value * Fraction(1, divisor)


class _Waiting:
    """The words that are yet to be split, each with its cofactors."""

    def __init__(self) -> None:
        self.cofactors: dict[Letters, _Cofactors] = {}
        self.queue: list[_Entry] = []
        self.held = 0

    def add(self, word: Letters, cofactors: _Cofactors, count: Element) -> None:
        total = self.cofactors.get(word)
        if total is None:
            self.cofactors[word] = {key: count * value for key, value in cofactors.items()}
            heappush(self.queue, _Entry(word))
            self.held += len(cofactors)
            return
        self.held -= len(total)
        for key, value in cofactors.items():
            total[key] = total.get(key, 0) + count * value
        self.held += len(total)

    def largest_first(self) -> Iterator[tuple[Letters, _Cofactors]]:
        while self.queue:
            word = heappop(self.queue).word
            self.held -= len(self.cofactors[word])
            if kept := {key: value for key, value in self.cofactors.pop(word).items() if value}:
                yield word, kept


class _Entry:
    """Puts longer words first on a heap, and then those that are lexicographically larger."""

    def __init__(self, word: Letters) -> None:
        self.word, self.size = word, word_order(word)

    def __lt__(self, other: "_Entry") -> bool:
        return self.size > other.size
