"""Sampled integrals {word: array}, and how they combine."""

from collections.abc import Iterable
from math import factorial

import numpy as np

from ....kernel.words.letters import Letters, sorted_words

Integrals = dict[Letters, np.ndarray]
#: Its entry for time is one number for all paths.
Logarithm = dict[Letters, np.ndarray | float]


def factors_of(words: Iterable[Letters]) -> list[Letters]:
    """All runs of neighbouring letters, shortest first: what Chen's relation needs."""
    return sorted_words(
        {
            w[start:end]
            for w in words
            for start in range(len(w))
            for end in range(start + 1, len(w) + 1)
        }
    )


def chen(first: Integrals, second: Integrals) -> Integrals:
    """The integrals over two steps in a row. The words must include their factors."""
    total = {}
    for word in first:
        value = first[word] + second[word]
        for cut in range(1, len(word)):
            value = value + first[word[:cut]] * second[word[cut:]]
        total[word] = value
    return total


def exponential(logarithm: Logarithm, words: Iterable[Letters]) -> Integrals:
    """exp of a series under concatenation, on words that follow their prefixes."""
    powers: dict[Letters, dict[int, np.ndarray | float]] = {(): {0: 1.0}}
    total = {}
    for word in words:
        own = powers[word] = {}
        for cut in range(len(word)):
            if (last := logarithm.get(word[cut:])) is not None:
                for power, value in powers[word[:cut]].items():
                    own[power + 1] = own.get(power + 1, 0.0) + value * last
        total[word] = np.asarray(sum(value / factorial(power) for power, value in own.items()))
    return total
