"""Working on one block of a matrix for all the blocks that renaming the noises makes of it."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from math import comb
from typing import TypeVar

from ...kernel.words.letters import Letters, has_named, odd_letters
from ...runtime.size_limits import ASTRONOMICAL, require
from ...stochastic.facts import Fact
from ...stochastic.spaces import WordSpace
from ..statements.claims import Linear
from ..statements.margins import maps_in, treats_noises_alike

Entry = TypeVar("Entry")

# An entry of a sparse matrix takes the memory of this many in a dense one.
_SPARSE_ENTRY = 4
# A word is held in about this many squares, which are copied out for every block.
_SQUARES_OF_A_WORD = 12


def can_rename(linear: Linear, space: WordSpace) -> bool:
    if has_named(space.alphabet.letters if maps_in(linear) else ()):
        return False
    return bool(maps_in(linear)) and treats_noises_alike(linear, space, [Fact.EXCHANGEABLE])


def _parity_classes(space: WordSpace) -> list[tuple[int, int]]:
    """For k = 0, 1, ...: the number of sets of k noises, and of words with one set as their odd
    letters. No word is listed."""
    noises, last = space.alphabet.noises, space.lengths[-1]
    if space.dimension >= ASTRONOMICAL or last > 10**4:
        return [(1, space.dimension)]
    time = space._grade_of((0,))
    most = min(noises, last)
    by_grade = [[1] + [0] * (most + 1)]
    for grade in range(1, last + 1):
        before = by_grade[-1]
        row = [k * before[k - 1] + (noises - k) * before[k + 1] for k in range(most + 1)] + [0]
        if space.alphabet.drift and grade >= time:
            row = [a + b for a, b in zip(row, by_grade[grade - time], strict=True)]
        by_grade.append(row)
    sizes = [sum(by_grade[grade][k] for grade in space.lengths) for k in range(most + 1)]
    return [(comb(noises, k), size) for k, size in enumerate(sizes) if size]


def largest_block(linear: Linear, space: WordSpace) -> int:
    """The most words that may meet in the matrix of an inner product."""
    if not can_rename(linear, space):
        return space.dimension
    return max((size for _, size in _parity_classes(space)), default=0)


def leading_words(space: WordSpace) -> list[Letters]:
    """The words whose odd letters are the first noises."""
    pairs = sum(size**2 for _, size in _parity_classes(space))
    require(_SPARSE_ENTRY * pairs, f"A matrix on {space}", "entries")
    require(_SQUARES_OF_A_WORD * space.dimension, f"The squares on {space}")
    noises = space.alphabet.noises
    letters = space.alphabet._noise_letters
    firsts = {frozenset(letters[:k]) for k in range(min(noises, space.lengths[-1]) + 1)}
    return [word for word in space._letter_tuples if odd_letters(word) in firsts]


def renamed(vector: Mapping[Letters, Entry], space: WordSpace) -> Iterator[dict[Letters, Entry]]:
    """A combination of the leading words of one block, as it stands in each block of that kind."""
    letters = space.alphabet._noise_letters
    combos = combinations(letters, len(odd_letters(next(iter(vector)))))
    yield dict(vector)
    for odd in list(combos)[1:]:
        names = dict(zip(letters, [*odd, *(a for a in letters if a not in odd)], strict=True))
        yield {tuple(map(names.get, word, word)): value for word, value in vector.items()}


def probing_words(space: WordSpace) -> Iterator[list[Letters]]:
    """Small sets of words with the same letters, among which a failure is cheap to find."""
    groups: dict[Letters, list[Letters]] = {}
    letters = {0, *space.alphabet._noise_letters[:2]}
    for word in space._letter_tuples:
        if letters.issuperset(word):
            groups.setdefault(tuple(sorted(word)), []).append(word)
    for least, most in ((1, 8), (9, 28)):
        chosen = [words for words in groups.values() if least <= len(words) <= most]
        # Exchanging the two noises gives nothing new.
        first = space.alphabet._noise_letters[:2]
        yield [
            word
            for words in chosen
            if len(first) < 2 or words[0].count(first[0]) >= words[0].count(first[1])
            for word in words
        ]
