"""Products in which two letters may merge, and Hoffman's maps between them and the shuffle."""

from collections.abc import Callable
from fractions import Fraction
from math import comb, factorial
from typing import Any

from ...runtime.size_limits import capped_power, fits, require, term_cost
from .letters import Letter, Letters, rearrangements
from .shuffles import shuffle_words
from .vectors import Rational, Vector, add_into, concatenate, distinct, linear, without_zeros

# Two letters to a combination of one-letter words.
Bracket = Callable[[Letter, Letter], Vector]


def quasi_shuffle_words(u: Letters, v: Letters, bracket: Bracket) -> Vector:
    if not any(bracket(a, b) for a in set(u) for b in set(v)):
        return shuffle_words(u, v)
    _require_room(u, v, bracket)
    row: list[Vector] = [{v[:j]: 1} for j in range(len(v) + 1)]
    for i, a in enumerate(u):
        above, row = row, [{u[: i + 1]: 1}]
        for j, b in enumerate(v):
            cell = concatenate(above[j + 1], {(a,): 1})
            add_into(cell, concatenate(row[j], {(b,): 1}))
            add_into(cell, concatenate(above[j], bracket(a, b)))
            row.append(cell)
    return row[-1]


def hoffman_exp(word: Letters, bracket: Bracket) -> Vector:
    return _merge_runs(word, bracket, lambda run: Fraction(1, factorial(run)))


def hoffman_log(word: Letters, bracket: Bracket) -> Vector:
    return _merge_runs(word, bracket, lambda run: Fraction((-1) ** (run + 1), run))


def antipode(word: Letters, bracket: Bracket) -> Vector:
    """The reversed word with every run merged or not, and the sign (−1)**length."""
    sign = (-1) ** len(word)
    return {w: sign * c for w, c in _merge_runs(word[::-1], bracket, lambda run: 1).items()}


def _merge_runs(word: Letters, bracket: Bracket, weight: Callable[[int], Rational]) -> Vector:
    """Sum over the ways to cut the word into runs, each merged into a letter and weighted."""
    runs = [_runs_ending_at(word, end, bracket) for end in range(len(word))]
    counts = [1]
    for ending in runs:
        counts.append(sum(counts[-run] * len(merged) for run, merged in enumerate(ending, 1)))
    require(term_cost(counts[-1], len(word)), "This conversion")
    prefixes: list[Vector] = [{(): 1}]
    for ending in runs:
        total: Vector = {}
        for run, merged in enumerate(ending, 1):
            factor = weight(run) if run > 1 else 1
            for letter, value in merged.items():
                add_into(total, _extended(prefixes[-run], letter, value * factor))
        prefixes.append(total)
    return prefixes[-1]


def _extended(vector: Vector, letter: Letters, factor: Any) -> Vector:
    """Each word with one more letter. A coefficient that words share is multiplied once."""
    scaled = distinct(vector)
    if factor != 1:
        scaled = {key: value * factor for key, value in scaled.items()}
    return {word + letter: scaled[id(value)] for word, value in vector.items()}


def _runs_ending_at(word: Letters, end: int, bracket: Bracket) -> list[Vector]:
    """The brackets of the last 1, 2, ... letters up to ``end``, until one vanishes."""
    runs: list[Vector] = [{word[end : end + 1]: 1}]
    for letter in reversed(word[:end]):
        merged = without_zeros(linear(lambda b, a=letter: bracket(a, b[0]), runs[-1]))  # type: ignore[misc]
        if not merged:
            break
        runs.append(merged)
    return runs


def _require_room(u: Letters, v: Letters, bracket: Bracket) -> None:
    m, n = len(u), len(v)
    merged = [bracket(a, b) for a in set(u) for b in set(v)]
    widest = max(map(len, merged))
    # Lattice paths with k diagonal steps.
    paths = sum(
        comb(m + n - k, k) * comb(m + n - 2 * k, m - k) * widest**k for k in range(min(m, n) + 1)
    )
    if fits(term_cost(paths, m + n)):
        return
    letters = set(u + v).union(*(word for vector in merged for word in vector))
    by_letters = (min(m, n) + 1) * capped_power(len(letters), m + n)
    merging = min(sum(any(bracket(a, b) for b in set(y)) for a in x) for x, y in ((u, v), (v, u)))
    # Each word comes from a shuffle by merging some of its neighbouring letters.
    by_shuffles = rearrangements(u + v) * sum(
        comb(m + n - k, k) * widest**k for k in range(merging + 1)
    )
    require(term_cost(min(paths, by_letters, by_shuffles), m + n), "This quasi-shuffle")
