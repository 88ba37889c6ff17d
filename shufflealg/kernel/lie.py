"""Lie polynomials in the Lyndon basis, and the Baker-Campbell-Hausdorff series."""

from collections.abc import Sequence
from math import comb, lcm

from ..runtime.progress import progress
from ..runtime.size_limits import require, term_cost
from .letters import Letters, rearrangements
from .lyndon import standard_split
from .vectors import Vector, add_into, commutator, ratio, without_zeros

# Entry n holds the words of length n, each coefficient times n!. That keeps exponentials whole.
_Graded = list[Vector]


class Brackets:
    """Standard bracketings of Lyndon words, multiplied out and remembered."""

    def __init__(self) -> None:
        self.known: dict[Letters, Vector] = {}

    def __call__(self, word: Letters) -> Vector:
        """The word itself plus lexicographically larger ones."""
        _require_room(word)
        waiting = [word]
        while waiting:
            top = waiting.pop()
            if len(top) == 1:
                self.known[top] = {top: 1}
            elif top not in self.known:
                u, v = standard_split(top)
                if u in self.known and v in self.known:
                    self.known[top] = commutator(self.known[u], self.known[v])
                else:
                    waiting += [top, u, v]
        return self.known[word]


def _require_room(word: Letters) -> None:
    if len(word) > 16:
        count = min(2 ** (len(word) - 1), rearrangements(word))
        require(term_cost(count, len(word)), "This bracket")


def left_bracketing(word: Letters) -> Vector:
    """[...[[a1, a2], a3], ..., an], and 0 for the empty word."""
    _require_room(word)
    total: Vector = {word[:1]: 1} if word else {}
    for letter in word[1:]:
        total = commutator(total, {(letter,): 1})
    return total


def lyndon_coordinates(lie_polynomial: Vector) -> Vector:
    """Coefficients in standard Lyndon brackets, by Lazard's elimination. Letters are ints.

    If b is the largest letter, a Lie polynomial without a term b is a Lie polynomial in the
    brackets [...[[x, b], b], ..., b]. Those become new letters, spelled x b ... b, until each word
    is one letter. No bracket is ever multiplied out. The polynomial must be Lie.
    """
    coordinates = {}
    spelled = {tuple(map(chr, word)): value for word, value in lie_polynomial.items()}
    for group in progress(_by_content(spelled), "brackets"):
        waiting = [group]
        while waiting:
            part = waiting.pop()
            word = next(iter(part))
            if len(word) == 1:
                coordinates[tuple(map(ord, word[0]))] = part[word]
            else:
                largest = max(word)
                kept = {w: value for w, value in part.items() if w[0] != largest}
                waiting += _by_content(_eliminate(kept, largest))
    return coordinates


def _by_content(vector: Vector) -> list[Vector]:
    groups: dict[Letters, Vector] = {}
    for word, value in vector.items():
        if value != 0:
            groups.setdefault(tuple(sorted(word)), {})[word] = value
    return list(groups.values())


def _eliminate(vector: Vector, b: str) -> Vector:
    """Move each b to the left, by Y b = b Y + [Y, b], and drop the words that start with it."""
    if not vector or b not in next(iter(vector)):
        return vector
    by_last: dict[str, Vector] = {}
    for word, value in vector.items():
        by_last.setdefault(word[-1], {})[word[:-1]] = value
    total: Vector = {}
    for last, starts in by_last.items():
        for word, value in _eliminate(starts, b).items():
            if last != b:
                images = [(*word, last)]
            else:
                images = [(*word[:k], x + b, *word[k + 1 :]) for k, x in enumerate(word)]
            for image in images:
                total[image] = total[image] + value if image in total else value
    return total


def bch(exponents: Sequence[Vector], depth: int) -> tuple[Vector, int]:
    """log(exp(x1) exp(x2) ...) in words, and the scale s of the result.

    The true coefficient of a word of length n is the one returned divided by s * n!. Integer
    exponents give integers throughout. Other coefficients must belong to a ring that holds the
    rationals.
    """
    product: _Graded = _one(1, depth)
    for exponent in exponents:
        product = _multiply(product, _exponential(exponent, depth), depth)
    product[0] = {}
    scale = lcm(*range(1, depth + 1))
    # Horner's rule. The bracket that k more factors will multiply is needed to depth - k only.
    total: _Graded = []
    for k in progress(range(depth, 0, -1), "logarithm"):
        total = _multiply(product, total, depth - k)
        total[0] = {(): (-1) ** (k + 1) * (scale // k)}
    total = _multiply(product, total, depth)
    return {word: value for part in total for word, value in part.items()}, scale


def _one(value: int, depth: int) -> _Graded:
    return [{(): value}] + [{} for _ in range(depth)]


def _exponential(exponent: Vector, depth: int) -> _Graded:
    graded: _Graded = [{} for _ in range(depth + 1)]
    factorials = [1]
    for n in range(1, depth + 1):
        factorials.append(factorials[-1] * n)
    for word, value in exponent.items():
        if len(word) <= depth:
            graded[len(word)][word] = value * factorials[len(word)]
    total, term = _one(1, depth), _one(1, depth)
    for k in range(1, depth + 1):
        # x**k / k! is whole here: its words have at least k letters, so k! divides n!.
        term = [
            {
                word: ratio(value, k) if type(value) is int else value / k
                for word, value in part.items()
            }
            for part in _multiply(term, graded, depth)
        ]
        for part, addend in zip(total, term, strict=True):
            add_into(part, addend)
    return total


def _multiply(x: _Graded, y: _Graded, depth: int) -> _Graded:
    product: _Graded = [{} for _ in range(depth + 1)]
    for m, left in enumerate(x[: depth + 1]):
        for n, right in enumerate(y[: depth + 1 - m]):
            target, ways = product[m + n], comb(m + n, m)
            for u, a in left.items():
                a = a * ways
                for v, b in right.items():
                    word = u + v
                    target[word] = target.get(word, 0) + a * b
            require(len(target), "This series")
    return [without_zeros(part) for part in product]
