"""Lyndon words: listing them, and factoring any word into them."""

from collections import Counter
from collections.abc import Callable, Sequence

from ...runtime.size_limits import capped_power, require
from ..words.letters import Letter, Letters, letter_order
from ..words.vectors import Vector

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
