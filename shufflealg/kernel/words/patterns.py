"""Patterns: words whose noises first appear in the order 1, 2, 3, ...

Renaming the noises turns every word into exactly one pattern, so work that treats the noises alike
need only be done on the patterns. Their number does not grow with the number of noises.
"""

from collections.abc import Iterable

from ...runtime.size_limits import require, term_cost
from .letters import GRADINGS, Letter, Letters, sorted_words


def first_appearances(letters: Iterable[Letter]) -> dict[Letter, int]:
    """The renaming that makes a pattern. It leaves time as it is.

    >>> first_appearances((5, 0, 3, 5))
    {0: 0, 5: 1, 3: 2}
    """
    return {a: rank for rank, a in enumerate(dict.fromkeys((0, *letters)))}


def patterns(
    grade: int,
    grading: str,
    drift: bool,
    noises: int | None = None,
    repeats: int | None = None,
) -> list[Letters]:
    """Those of one grade, with at most so many noises, each at most ``repeats`` times.

    >>> patterns(2, "variance", drift=True)
    [(0,), (1, 1), (1, 2)]
    """
    time_step = GRADINGS[grading]((0,))
    by_grade: list[list[Letters]] = [[()]]
    for reached in range(1, grade + 1):
        words = [(*w, 0) for w in by_grade[-time_step]] if drift and reached >= time_step else []
        for word in by_grade[-1]:
            new = max(word, default=0) + 1
            for letter in range(1, 1 + (new if noises is None else min(new, noises))):
                if repeats is None or word.count(letter) < repeats:
                    words.append((*word, letter))
            require(term_cost(len(words), reached), "Listing these patterns of letters")
        by_grade = [by_grade[-1], words]
    return sorted_words(by_grade[-1])
