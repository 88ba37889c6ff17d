"""Lyndon words: listing, factoring, and Radford's polynomial form of any word."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from heapq import heapify, heappop, heappush
from math import factorial, prod
from typing import Any

from ..runtime.progress import progress
from ..runtime.size_limits import capped_power, require, term_cost
from .letters import Letter, Letters, letter_order, rearrangements
from .vectors import Vector

# Lyndon words with their powers, largest first.
Monomial = tuple[tuple[Letters, int], ...]


def lyndon_words(letters: Sequence[Letter], depth: int) -> list[Letters]:
    """All of length at most ``depth``, by length and then lexicographic (Duval's algorithm)."""
    if len(letters) < 2:
        depth = min(depth, 1)
    if not letters or not depth:
        return []
    require(2 * capped_power(len(letters), depth) // depth, "Listing these Lyndon words")
    found, ranks = [], [-1]
    while ranks:
        ranks[-1] += 1
        found.append(tuple(letters[rank] for rank in ranks))
        period = len(ranks)
        while len(ranks) < depth:
            ranks.append(ranks[-period])
        while ranks and ranks[-1] == len(letters) - 1:
            ranks.pop()
    return sorted(found, key=len)


def lyndon_factors(word: Letters) -> list[Letters]:
    """The one way to cut a word into Lyndon words that do not increase."""
    keys, factors, start = [letter_order(a) for a in word], [], 0
    while start < len(word):
        match, end = start, start + 1
        while end < len(word) and keys[match] <= keys[end]:
            match, end = start if keys[match] < keys[end] else match + 1, end + 1
        while start <= match:
            factors.append(word[start : start + end - match])
            start += end - match
    return factors


def is_lyndon(word: Letters) -> bool:
    return len(lyndon_factors(word)) == 1


def standard_split(word: Letters) -> tuple[Letters, Letters]:
    """A Lyndon word as u v, where v is its longest proper Lyndon suffix."""
    suffix = lyndon_factors(word[1:])[-1]
    return word[: -len(suffix)], suffix


def monomial_of(word: Letters) -> Monomial:
    return tuple(Counter(lyndon_factors(word)).items())


def multiply_out(monomial: Monomial, product: Callable[[Vector, Vector], Vector]) -> Vector:
    total: Vector = {(): 1}
    for factor, power in monomial:
        for _ in range(power):
            total = product(total, {factor: 1})
    return total


def lyndon_polynomial(
    vector: Vector, product: Callable[[Vector, Vector], Vector]
) -> dict[Monomial, Any]:
    """Write a sum of words as a polynomial in Lyndon words under a (quasi-)shuffle product.

    The product of a word's Lyndon factors is a multiple of the word plus words that are shorter
    or lexicographically smaller, so the largest word can be removed again and again.
    """
    for word in vector:
        if not is_lyndon(word):
            require(term_cost(_reach(word), len(word)), "This change to Lyndon words")
    rank = {
        a: -place for place, a in enumerate(sorted(set().union(*vector, [0]), key=letter_order))
    }

    def entry(word: Letters) -> tuple[int, list[int], Letters]:
        return -len(word), [rank[a] for a in word], word

    rest, queue = dict(vector), [entry(word) for word in vector]
    heapify(queue)

    def largest_first() -> Iterator[Letters]:
        while queue:
            yield heappop(queue)[2]

    polynomial = {}
    for word in progress(largest_first(), "Lyndon words"):
        if rest[word] == 0:
            continue
        monomial = monomial_of(word)
        leading = prod(factorial(power) for _, power in monomial)
        polynomial[monomial] = share = rest[word] * Fraction(1, leading)
        for smaller, count in multiply_out(monomial, product).items():
            if smaller not in rest:
                rest[smaller] = 0
                heappush(queue, entry(smaller))
            rest[smaller] -= share * count
    return polynomial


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
