"""Words as tuples of letters. 0 is time; a letter that is not an int is a named Wiener index."""

from collections import Counter
from collections.abc import Callable, Iterable
from math import comb
from typing import Any

from ...runtime.errors import InvalidValueError

Letter = Any
Letters = tuple[Letter, ...]


def weight(word: Letters) -> int:
    """The variance grade: J_w scales as t**(weight/2)."""
    return len(word) + word.count(0)


GRADINGS: dict[str, Callable[[Letters], int]] = {"length": len, "variance": weight}


def require_grading(grading: object) -> str:
    name = str(grading).lower()
    if name not in GRADINGS:
        raise InvalidValueError(
            f'There is no grading {str(grading)!r}. Use "length", or "variance" '
            "(a Wiener letter counts 1 and time counts 2)."
        )
    return name


def is_named(letter: Letter) -> bool:
    return type(letter) is not int


def has_named(word: Iterable[Letter]) -> bool:
    return not {int}.issuperset(map(type, word))


def letter_order(letter: Letter) -> tuple[int, Any]:
    """Numbers first, then names."""
    return (1, str(getattr(letter, "name", letter))) if is_named(letter) else (0, letter)


def word_order(word: Letters) -> tuple[int, tuple[tuple[int, Any], ...]]:
    """By length, then lexicographic."""
    return len(word), tuple(map(letter_order, word))


def sorted_words(words: Iterable[Letters]) -> list[Letters]:
    listed = list(words)
    letters = set().union(*listed)
    if has_named(letters):
        rank = {a: place for place, a in enumerate(sorted(letters, key=letter_order))}
        listed.sort(key=lambda word: [rank[a] for a in word])
    else:
        listed.sort()
    listed.sort(key=len)
    return listed


def odd_letters(word: Iterable[Letter]) -> frozenset[Letter]:
    """The Wiener letters that occur an odd number of times. Moments pair equal sets only."""
    return frozenset(a for a, count in Counter(word).items() if count % 2 and a != 0)


def rearrangements(word: Iterable[Letter]) -> int:
    """How many different words have the same letters."""
    total, placed = 1, 0
    for count in Counter(word).values():
        placed += count
        total *= comb(placed, count)
    return total


def is_pattern(word: Letters) -> bool:
    """Whether the Wiener letters first appear in the order 1, 2, 3, ..."""
    firsts = [a for a in dict.fromkeys(word) if a != 0]
    return firsts == list(range(1, len(firsts) + 1))
