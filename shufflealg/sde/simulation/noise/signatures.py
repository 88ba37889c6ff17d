"""Sampled integrals {word: array}, and how they combine."""

from collections.abc import Iterable
from functools import reduce
from math import factorial
from operator import add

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
    powers: dict[Letters, dict[int, np.ndarray | float]] = {}
    total = {}
    for word in words:
        own = powers[word] = {1: logarithm[word]} if word in logarithm else {}
        for cut in range(1, len(word)):
            if (last := logarithm.get(word[cut:])) is not None:
                for power, value in powers[word[:cut]].items():
                    term = value * last
                    own[power + 1] = own[power + 1] + term if power + 1 in own else term
        terms = [value / factorial(power) if power > 1 else value for power, value in own.items()]
        total[word] = np.asarray(reduce(add, terms or [0.0]))
    return total
