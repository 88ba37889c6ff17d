"""Maps that permute the letters of a word, with coefficients set by descents.

In a rearrangement of a word, place i is a descent if letter i + 1 stands left of letter i. The
shuffle of the pieces of a word is the sum of the rearrangements with descents at the cuts alone.
So a power series in J sees only the number of descents, and a sum over cuts only their set.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import permutations
from math import comb, factorial
from operator import mul
from typing import Any

from ...runtime.collector import collection_paused
from ...runtime.progress import progress
from ...runtime.size_limits import fits, number_cost, require, term_cost
from .letters import Letters, rearrangements
from .vectors import Vector


def by_descent_count(series: Sequence[Any], length: int) -> list[Any]:
    """From the coefficients of J**k to those of rearrangements with 0, 1, ... descents."""
    # Entry d is the sum over k of series[k] * C(length - 1 - d, k - 1 - d): Pascal's rule.
    require(number_cost(length, length * length.bit_length()), f"This map on {length:,} letters")
    row, coefficients = list(series[1 : length + 1]), []
    for _ in progress(range(len(row)), "descents"):
        coefficients.append(row[-1])
        row = [a + b for a, b in zip(row, row[1:], strict=False)]
    return coefficients[::-1]


def by_descent_set(cuts: Mapping[tuple[int, ...], Any], length: int) -> list[Any]:
    """From coefficients of piece lengths to those of descent sets, indexed by their bits."""
    require(2 ** (length - 1), "This map")
    coefficients: list[Any] = [0] * 2 ** (length - 1)
    for pieces, value in cuts.items():
        bits, place = 0, 0
        for piece in pieces[:-1]:
            place += piece
            bits |= 1 << (place - 1)
        coefficients[bits] = value
    for bit in (1 << place for place in range(length - 1)):
        for bits in range(len(coefficients)):
            if not bits & bit and coefficients[bits | bit] != 0:
                coefficients[bits] += coefficients[bits | bit]
    return coefficients


def permute_by_count(word: Letters, coefficients: Sequence[Any]) -> Vector:
    """Sum the rearrangements, each times ``coefficients[its number of descents]``."""
    n = len(word)
    used = [d for d, value in enumerate(coefficients) if value != 0]
    if set(used) <= {0, n - 1}:  # only the word itself and its reverse
        ends: Vector = {}
        for d in used:
            image = word[::-1] if d else word
            ends[image] = ends.get(image, 0) + coefficients[d]
        return ends
    if len(set(word)) == n and n < 10 and len(used) == n:
        return _permute_distinct(word, coefficients)
    if len(set(word)) == 1:
        return {word: sum(map(mul, coefficients, _eulerian_row(n)))}
    _require_room(word, (_eulerian(n, d) for d in sorted(used, key=lambda d: min(d, n - 1 - d))))
    reachable = [{d - k for d in used for k in range(min(d, n - 2 - i) + 1)} for i in range(n - 1)]
    return _insert_letters(word, coefficients, [1] * (n - 1), reachable)


@collection_paused()
def _permute_distinct(word: Letters, coefficients: Sequence[Any]) -> Vector:
    """No two rearrangements merge, so a table of their descents serves every word of a length."""
    require(factorial(len(word)), f"This map on a word of {len(word)} letters")
    values = map(coefficients.__getitem__, _descent_counts(len(word)))
    return dict(zip(permutations(word), values, strict=True))


def _descent_counts(length: int) -> bytes:
    """For the rearrangements in the order of ``itertools.permutations``.

    With letter i in front, the others have the descents of a shorter rearrangement, except that
    places i − 1 and i are a descent and none, whichever way letters i − 1 and i + 1 stand.
    """
    sets = [0]
    for n in range(2, length + 1):
        longer: list[int] = []
        for i in range(n):
            low, descent = (1 << max(i - 1, 0)) - 1, 1 << i >> 1
            change = [(bits & low) | descent | (bits >> i << i + 1) for bits in range(1 << n - 2)]
            longer += map(change.__getitem__, sets)
        sets = longer
    return bytes(map(int.bit_count, sets))


def permute_by_set(word: Letters, coefficients: Sequence[Any]) -> Vector:
    """Sum the rearrangements, each times ``coefficients[the bits of its descents]``."""
    n = len(word)
    used = [bits for bits, value in enumerate(coefficients) if value != 0]
    _require_room(word, (_with_descent_set(n, bits) for bits in used))
    reachable = [{bits % (2 << i) for bits in used} for i in range(n - 1)]
    return _insert_letters(word, coefficients, [1 << i for i in range(n - 1)], reachable)


@collection_paused()
def _insert_letters(
    word: Letters, coefficients: Sequence[Any], jumps: list[int], reachable: list[set[int]]
) -> Vector:
    """Insert the letters one by one, merging equal words.

    For each word and each place of its newest letter, one integer packs how many ways lead there
    in each descent class. A descent at step i moves a count ``jumps[i]`` classes up. Classes that
    cannot reach a non-zero coefficient are dropped at once.
    """
    width = factorial(len(word)).bit_length()
    slot = (1 << width) - 1
    states: dict[Letters, dict[int, int]] = {word[:1]: {0: 1}}
    for step, letter in enumerate(word[1:]):
        shift, new = jumps[step] * width, (letter,)
        alive = sum(slot << (width * index) for index in reachable[step])
        is_last = step == len(word) - 2
        following: dict[Letters, Any] = {}
        for prefix, places in states.items():
            before, after = 0, sum(places.values())
            for place in range(step + 2):
                if packed := (before + (after << shift)) & alive:
                    longer = prefix[:place] + new + prefix[place:]
                    if is_last:  # no letter follows, so the place no longer matters
                        following[longer] = following.get(longer, 0) + packed
                    else:
                        following.setdefault(longer, {})[place] = packed
                if place in places:
                    before, after = before + places[place], after - places[place]
        states = following
    unpack = _unpacker(coefficients, width)
    return {image: unpack(packed) for image, packed in following.items()}


def _unpacker(coefficients: Sequence[Any], width: int) -> Callable[[int], Any]:
    known: dict[int, Any] = {}

    def unpack(packed: int) -> Any:
        if packed not in known:
            total, rest = 0, packed
            while rest:
                index = (rest.bit_length() - 1) // width
                count = rest >> (index * width)
                total += coefficients[index] * count
                rest -= count << (index * width)
            known[packed] = total
        return known[packed]

    return unpack


def _eulerian(n: int, descents: int) -> int:
    d = min(descents, n - 1 - descents)
    return int(sum((-1) ** j * comb(n + 1, j) * (d + 1 - j) ** n for j in range(d + 1)))


def _eulerian_row(n: int) -> list[int]:
    row = [1]
    for m in range(2, n + 1):
        pairs = zip([0, *row], [*row, 0], strict=True)
        row = [(m - d) * lower + (d + 1) * same for d, (lower, same) in enumerate(pairs)]
    return row


def _with_descent_set(n: int, bits: int) -> int:
    by_place = [1]
    for i in range(n - 1):
        by_place = [sum(by_place[p:] if bits >> i & 1 else by_place[:p]) for p in range(i + 2)]
    return sum(by_place)


def _require_room(word: Letters, class_sizes: Iterator[int]) -> None:
    words = term_cost(rearrangements(word), len(word))
    if fits(words):
        return
    count = 0
    for size in class_sizes:
        count += size
        if not fits(term_cost(count, len(word))):
            require(words, f"This map on a word of {len(word)} letters")
