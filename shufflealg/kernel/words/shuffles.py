"""The shuffle product and its relatives."""

from collections import Counter
from fractions import Fraction
from math import comb, factorial
from typing import Any

from ...runtime.caches import bounded_cache
from ...runtime.collector import collection_paused
from ...runtime.progress import progress
from ...runtime.size_limits import fits, require, term_cost
from .letters import Letters, has_named, letter_order, rearrangements
from .vectors import Vector, add_into, as_integers, bilinear, common_denominator, divided, linear

_LONGEST_CACHED = 7
# Past this length only shuffles with few distinct words fit, and halves save nothing there.
_LONGEST_HALVED = 26


def shuffle_words(u: Letters, v: Letters) -> Vector:
    """u ⧢ v. The result may be shared: do not change it."""
    if not u or not v:
        return {u + v: 1}
    if len(u) + len(v) <= _LONGEST_CACHED:
        return _short_shuffle(u, v)
    if len(set(u + v)) == 1:
        return {u + v: comb(len(u + v), len(u))}
    if len(u) + len(v) <= _LONGEST_HALVED and not has_named(u + v):
        _require_room(u, v)
        return _join_halves(u, v)
    return _long_shuffle(u, v)


def _long_shuffle(u: Letters, v: Letters) -> Vector:
    _require_room(u, v)
    try:
        packed = _merge_prefixes(bytes(u), bytes(v))
    except (TypeError, ValueError):  # named letters, or letters above 255
        return _merge_prefixes(u, v)
    # Bytes sort much faster than the tuples would, and a later sort finds its work done.
    return {tuple(word): packed[word] for word in sorted(packed)}


def shuffle(x: Vector, y: Vector) -> Vector:
    if len(x) * len(y) > 1:
        _require_room_for_sums(x, y)
    if {*map(type, x.values()), *map(type, y.values())} - {int} != {Fraction}:
        return bilinear(shuffle_words, x, y)
    a, b = common_denominator(x.values()), common_denominator(y.values())
    return divided(bilinear(shuffle_words, as_integers(x, a), as_integers(y, b)), a * b)


def shuffle_power(x: Vector, exponent: int) -> Vector:
    if exponent > 1 and any(x):
        require(_power_size(x, exponent), "This shuffle power")
    if len(x) == 1 and len(set().union(*x)) < 2:
        ((word, coefficient),) = x.items()
        ways = factorial(exponent * len(word)) // factorial(len(word)) ** exponent
        return {word * exponent: ways * coefficient**exponent}
    power: Vector = {(): 1}
    for _ in range(exponent):
        power = shuffle(power, x)
    return power


def half_shuffle(x: Vector, y: Vector) -> Vector:
    """The shuffles that end with the last letter of y: the integral of x against y."""
    return linear(
        lambda v: {w + v[-1:]: c for w, c in shuffle(x, {v[:-1]: 1}).items()} if v else {}, y
    )


def deconcatenate(word: Letters) -> dict[tuple[Letters, Letters], int]:
    require(term_cost(len(word), len(word)), "This deconcatenation")
    return {(word[:cut], word[cut:]): 1 for cut in range(len(word) + 1)}


def deshuffle(word: Letters) -> dict[tuple[Letters, Letters], int]:
    require(term_cost(_subsequences(word), len(word)), "This deshuffle")
    pairs: dict[tuple[Letters, Letters], int] = {((), ()): 1}
    for letter in word:
        longer = {((*u, letter), v): count for (u, v), count in pairs.items()}
        add_into(longer, {(u, (*v, letter)): count for (u, v), count in pairs.items()})
        pairs = longer
        require(term_cost(len(pairs), len(word)), "This deshuffle")
    return pairs


def _subsequences(word: Letters) -> int:
    ending_with: dict[Any, int] = {}
    for letter in word:
        ending_with[letter] = 1 + sum(ending_with.values())
    return 1 + sum(ending_with.values())


@bounded_cache(8192)
def _short_shuffle(u: Letters, v: Letters) -> Vector:
    return _merge_prefixes(u, v)


@collection_paused()
def _join_halves(u: Letters, v: Letters) -> Vector:
    """Each shuffle is a shuffle of two starts, then one of the two rests. Words come out sorted."""
    half = (len(u) + len(v)) // 2
    endings: dict[Letters, list[tuple[Vector, int]]] = {}
    for i in range(max(0, half - len(v)), min(half, len(u)) + 1):
        rests = dict(sorted(shuffle_words(u[i:], v[half - i :]).items()))
        for start, count in shuffle_words(u[:i], v[: half - i]).items():
            endings.setdefault(start, []).append((rests, count))
    total: Vector = {}
    for start in sorted(endings):
        rests = {}
        for part, count in endings[start]:
            add_into(rests, part, count)
        total.update(zip(map(start.__add__, rests), rests.values(), strict=True))
    return total


def _merge_prefixes(u: Any, v: Any) -> dict[Any, int]:
    """Cell j of the row holds u[:i] ⧢ v[:j]. Equal words merge as soon as they arise."""
    row = [{v[:j]: 1} for j in range(len(v) + 1)]
    for i in progress(range(len(u)), "shuffle") if len(u) > _LONGEST_CACHED else range(len(u)):
        a = u[i : i + 1]
        row[0] = {u[: i + 1]: 1}
        for j in range(len(v)):
            b = v[j : j + 1]
            cell = {word + a: count for word, count in row[j + 1].items()}
            if a == b:
                for word, count in row[j].items():
                    word += a
                    cell[word] = cell.get(word, 0) + count
            else:
                cell.update({word + b: count for word, count in row[j].items()})
            row[j + 1] = cell
    return row[-1]


def _require_room(u: Letters, v: Letters) -> None:
    length = len(u) + len(v)
    bound = term_cost(min(comb(length, len(u)), rearrangements(u + v)), length)
    if not fits(bound) and not _few_distinct_shuffles(u, v):
        require(bound, "This shuffle")


def _few_distinct_shuffles(u: Letters, v: Letters) -> bool:
    """Count the distinct shuffles without listing them, and stop at the limit.

    A state is the set of all i, as bits, for which a prefix is a shuffle of u[:i] and the start
    of v. Every prefix extends to a whole shuffle, so the count never falls.
    """
    length = len(u) + len(v)
    in_u = {a: sum(1 << i for i, b in enumerate(u) if b == a) for a in set(u + v)}
    in_v = {a: sum(1 << j for j, b in enumerate(reversed(v)) if b == a) for a in in_u}
    states: Counter[int] = Counter({1: 1})
    for read in range(length):
        following: Counter[int] = Counter()
        for letter, from_u in in_u.items():
            from_v = in_v[letter] << read >> (len(v) - 1)
            for state, count in states.items():
                if successor := (state & from_u) << 1 | state & from_v:
                    following[successor] += count
        states = following
        if not fits(term_cost(states.total(), length)):
            return False
    return True


def _contents(x: Vector) -> Counter[Letters]:
    return Counter(tuple(sorted(word, key=letter_order)) for word in x)


def _require_room_for_sums(x: Vector, y: Vector) -> None:
    m, n = max(map(len, x), default=0), max(map(len, y), default=0)
    if fits(term_cost(len(x) * len(y) * comb(m + n, m), m + n)):
        return
    # Few pairs are measured exactly, one by one, as they are shuffled.
    if len(x) * len(y) <= 16:
        for u in x:
            for v in y:
                if u and v:
                    _require_room(u, v)
        return
    letters = len(set().union(*x, *y))
    if fits(term_cost(2 * letters ** (m + n), m + n)):
        return
    left, right = _contents(x), _contents(y)
    require(len(left) * len(right) * 2, "This shuffle")
    interleavings: Counter[Letters] = Counter()
    for u, a in left.items():
        for v, b in right.items():
            content = tuple(sorted(u + v, key=letter_order))
            interleavings[content] += a * b * comb(len(content), len(u))
    bound = sum(min(count, rearrangements(word)) for word, count in interleavings.items())
    require(term_cost(bound, m + n), "This shuffle")


def _power_size(x: Vector, exponent: int) -> int:
    """A lower bound, so that a hopeless power is refused before its first factors are formed."""
    copies, length = min(exponent, 500), exponent * max(map(len, x))
    if any(len(set(word)) > 1 for word in x):
        return term_cost(comb(2 * copies, copies) // (copies + 1), length)  # Catalan's number
    return term_cost(2**copies if len(set().union(*x)) > 1 else 1, length)
