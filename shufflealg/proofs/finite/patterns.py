"""Covering every number of noises by the patterns of equal letters."""

from ...kernel.words.letters import Letters, sorted_words
from ...kernel.words.patterns import patterns
from ...stochastic.spaces import WordSpace


def enough_letters(space: WordSpace) -> WordSpace:
    """A word has at most as many noises as letters. So has a pair of words with a moment, as each
    noise occurs in it twice."""
    alphabet = space.alphabet._replace(noises=max(space.lengths[-1], 1))
    return WordSpace(alphabet, space.lengths, space.grading)


def letter_patterns(space: WordSpace) -> list[Letters]:
    """The words whose noises first appear in the order 1, 2, 3, ..."""
    drift = space.alphabet.drift
    return sorted_words(w for grade in space.lengths for w in patterns(grade, space.grading, drift))
