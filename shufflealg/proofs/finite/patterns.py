"""Covering every number of noises by the patterns of equal letters."""

from ...kernel.words.letters import Letters
from ...runtime.size_limits import require
from ...stochastic.spaces import WordSpace


def enough_letters(space: WordSpace) -> WordSpace:
    """A word has at most as many noises as letters. So has a pair of words with a moment, as each
    noise occurs in it twice."""
    alphabet = space.alphabet._replace(noises=max(space.lengths[-1], 1))
    return WordSpace(alphabet, space.lengths, space.grading)


def letter_patterns(space: WordSpace) -> list[Letters]:
    """The words whose noises first appear in the order 1, 2, 3, ..."""
    level: list[Letters] = [()]
    bell, found = [1], []
    for _ in range(min(space.lengths[-1] + space.alphabet.drift - 1, 200)):
        bell = [bell[-1]] + [bell[-1] + sum(bell[: k + 1]) for k in range(len(bell))]
    require(bell[-1], f"Listing the letter patterns of {space}")
    for length in range(space.lengths[-1] + 1):
        if length:
            first = 0 if space.alphabet.drift else 1
            level = [(*w, a) for w in level for a in range(first, max(w, default=0) + 2)]
        found += [word for word in level if space._grade_of(word) in space.lengths]
    return found
