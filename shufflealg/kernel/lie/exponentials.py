"""Products of exponentials under concatenation, and their logarithm."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import comb, factorial, lcm

from ...runtime.progress import progress
from ...runtime.size_limits import require, term_cost
from ..moments.states import Element
from ..words.vectors import Vector, add_into, divided, without_zeros
from .lyndon_coordinates import lyndon_coordinates
from .lyndon_polynomials import exact_quotient
from .two_letter_bch import bch_of_two_letters

# Entry n holds the words of length n.
_Graded = list[Vector]


class Exponentials:
    """exp(x1) exp(x2) ... through words of length ``depth``. Letters are small ints.

    A word of length n carries its coefficient times n! d**n, where d clears the denominators of
    the exponents. That keeps rational work in whole numbers. ``size`` counts the terms that a
    coefficient holds.
    """

    def __init__(
        self, exponents: Sequence[Vector], depth: int, size: Callable[[Element], int]
    ) -> None:
        self.exponents, self.depth, self.size = exponents, depth, size
        values = [value for exponent in exponents for value in exponent.values()]
        self.denominator = lcm(*(x.denominator for x in values if isinstance(x, Fraction)))

    def in_words(self) -> Vector:
        """The product itself."""
        return self._unscaled(_joined(self._product()), 1)

    def logarithm(self) -> Vector:
        """The logarithm of the product, in standard Lyndon brackets. The exponents must be Lie."""
        if are_two_letters(self.exponents):
            return _of_two_letters(self.exponents, self.depth)
        product, scale = [{}, *self._product()[1:]], lcm(*range(1, self.depth + 1))
        # Horner's rule. The bracket that k more factors will multiply is needed to depth - k only.
        total: _Graded = []
        for k in progress(range(self.depth, 0, -1), "logarithm"):
            total = self._multiply(product, total, self.depth - k)
            total[0] = {(): (-1) ** (k + 1) * (scale // k)}
        words = _joined(self._multiply(product, total, self.depth))
        return self._unscaled(lyndon_coordinates(words), scale)

    def _product(self) -> _Graded:
        product: _Graded = [{(): 1}]
        for exponent in progress(self.exponents, "exponentials"):
            product = self._multiply(product, self._exponential(exponent), self.depth)
        return product

    def _scale(self, length: int) -> int:
        return int(factorial(length) * self.denominator**length)

    def _unscaled(self, vector: Vector, scale: int) -> Vector:
        factors = {n: Fraction(1, scale * self._scale(n)) for n in set(map(len, vector))}
        return {word: value * factors[len(word)] for word, value in vector.items()}

    def _exponential(self, exponent: Vector) -> _Graded:
        graded: _Graded = [{} for _ in range(max(map(len, exponent), default=0) + 1)]
        for word, value in exponent.items():
            scaled = value * self._scale(len(word))
            graded[len(word)][word] = int(scaled) if isinstance(value, Fraction) else scaled
        total: _Graded = [{(): 1}] + [{} for _ in range(self.depth)]
        term: _Graded = [{(): 1}]
        for k in range(1, self.depth + 1):
            # x**k / k! is whole here: its words have at least k letters, so k! divides n!.
            term = [
                {word: exact_quotient(value, k) for word, value in part.items()}
                for part in self._multiply(term, graded, self.depth)
            ]
            for part, addend in zip(total, term, strict=True):
                add_into(part, addend)
        return total

    def _multiply(self, x: _Graded, y: _Graded, depth: int) -> _Graded:
        product: _Graded = [{} for _ in range(depth + 1)]
        for m, left in enumerate(x[: depth + 1]):
            for n, right in enumerate(y[: depth + 1 - m]) if left else ():
                if right:
                    self._add_product(product[m + n], left, right, m, n)
        held = (term_cost(sum(map(self.size, part.values())), n) for n, part in enumerate(product))
        require(sum(held), "This series")
        return [without_zeros(part) for part in product]

    def _add_product(self, target: Vector, left: Vector, right: Vector, m: int, n: int) -> None:
        """The words of ``left`` have the length m, and those of ``right`` the length n."""
        require(term_cost(len(left) * len(right), m + n), "This series")
        ways = comb(m + n, m)
        held = 0
        for u, a in left.items():
            a = a * ways
            for v, b in right.items():
                word = u + v
                target[word] = target[word] + a * b if word in target else a * b
            if type(a) is not int:
                held += sum(self.size(target[u + v]) for v in right)
                require(held, "This series")


def _joined(graded: _Graded) -> Vector:
    return {word: value for part in graded for word, value in part.items()}


def are_two_letters(exponents: Sequence[Vector]) -> bool:
    """Whether the exponents are multiples of the letters 0 and 1, in either order."""
    return [list(exponent) for exponent in exponents] in ([[(0,)], [(1,)]], [[(1,)], [(0,)]])


def _of_two_letters(exponents: Sequence[Vector], depth: int) -> Vector:
    """Exchanging the two exponents changes the sign of the even degrees."""
    values = exponents[0] | exponents[1]
    sign = 1 if (0,) in exponents[0] else -1
    factors = {
        (n, k): sign ** (n + 1) * values[0,] ** (n - k) * values[1,] ** k
        for n in range(1, depth + 1)
        for k in range(n + 1)
    }
    series, denominator = bch_of_two_letters(depth)
    if all(factor == 1 for factor in factors.values()):
        return divided(series, denominator)
    factors = {key: factor * Fraction(1, denominator) for key, factor in factors.items()}
    return {word: factors[len(word), sum(word)] * value for word, value in series.items()}
