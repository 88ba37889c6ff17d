"""Matrices of any precision, as Python integers that share one power of two.

A dot product of integers is over ten times faster than one of mpmath's numbers. A number that is
not zero is never rounded to zero: what a precision loses stays as noise, so that two runs at
different precisions disagree wherever the loss matters.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain
from math import inf, log2
from operator import mul
from typing import TypeAlias

from sympy import Expr, Float

from ....algebra.scalars.coefficients import Scalar, to_sympy
from ....runtime.size_limits import require
from .packed_columns import PackedColumns

Number: TypeAlias = "Scalar | Expr"
_Integers = list[list[int]]

_SPARE_BITS = 12
# An entry of the limit is 16 bytes. An integer takes about two, and more for its digits.
_BITS_IN_AN_ENTRY = 128


class Arithmetic:
    """Makes and combines matrices whose largest entry has at most ``bits`` bits."""

    def __init__(self, bits: int) -> None:
        self.bits = bits

    def require_room(self, integers: int) -> None:
        entries = integers * (2 + self.bits // _BITS_IN_AN_ENTRY)
        require(entries, f"This global error, in numbers of {self.bits:,} bits,", "entries")

    def matrix(self, rows: Iterable[Iterable[Number]]) -> "RoundedMatrix":
        parts = [[self._binary(x) for x in row] for row in rows]
        exponent = max((e + m.bit_length() for m, e in chain(*parts) if m), default=0) - self.bits
        return RoundedMatrix(
            self, [[_shifted(m, e - exponent) for m, e in row] for row in parts], exponent
        )

    def identity(self, size: int) -> "RoundedMatrix":
        return RoundedMatrix(self, [[int(i == j) for j in range(size)] for i in range(size)], 0)

    def sum(self, terms: Iterable[tuple[Number, "RoundedMatrix"]]) -> "RoundedMatrix":
        """Σ number × matrix, over one term or more."""
        listed = [(*self._binary(number), matrix) for number, matrix in terms]
        first = listed[0][2]
        listed = [(m, e + x.exponent, x) for m, e, x in listed if m and x.top] or [(0, 0, first)]
        # Lower bits than these are below the last place of the largest term.
        needless = max(e + m.bit_length() + x.top for m, e, x in listed) - 2 * self.bits
        exponent = max(needless, min(e for _, e, _ in listed))
        factors = [_shifted(m, e - exponent) for m, e, _ in listed]
        rows = zip(*(x.rows for _, _, x in listed), strict=True)
        totals = [[sum(map(mul, factors, x)) for x in zip(*row, strict=True)] for row in rows]
        return RoundedMatrix(self, totals, exponent)

    def kronecker_sum(
        self, pairs: Sequence[tuple["RoundedMatrix", "RoundedMatrix"]], symmetric: bool
    ) -> "RoundedMatrix":
        """The matrix of X -> Σ left X rightᵀ, on the entries of X that ``places`` lists."""
        size = len(pairs[0][0].rows)
        pairs = [(a, b) for a, b in pairs if a.top and b.top] or pairs[:1]
        listed = places(size, symmetric)
        exponent = max(a.exponent + a.top + b.exponent + b.top for a, b in pairs) - 2 * self.bits
        # Each pair's product moves to the common exponent, with the right factor at full length.
        left = _stacked(
            [
                _shifted_rows(a.rows, a.exponent + b.exponent + b.top - self.bits - exponent)
                for a, b in pairs
            ]
        )
        right = _stacked([_shifted_rows(b.rows, self.bits - b.top) for _, b in pairs])
        packed = [PackedColumns(x, 2 * self.bits + 2) for x in right]
        rows = []
        for i, j in listed:
            row = list(map(packed[j].times, left[i]))
            if symmetric:
                rows.append([row[k][m] + row[m][k] if k != m else row[k][k] for k, m in listed])
            else:
                rows.append(list(chain(*row)))
        return RoundedMatrix(self, rows, exponent)

    def _binary(self, number: Number) -> tuple[int, int]:
        """(m, e) with number = m 2**e, to the precision."""
        if isinstance(number, int):
            return number, 0
        if not isinstance(number, Fraction):
            number = to_sympy(number)
            if not number.is_Rational:
                sign, mantissa, exponent, _ = Float(number.evalf(self.bits // 3 + 5))._mpf_
                return int(-mantissa if sign else mantissa), int(exponent)
        above, below = int(number.numerator), int(number.denominator)
        shift = max(self.bits + below.bit_length() - above.bit_length(), 0)
        return (above << shift) // below, -shift


class RoundedMatrix:
    """``rows`` times 2**``exponent``. ``top`` is the number of bits of the largest integer."""

    __slots__ = ("_packed", "arithmetic", "exponent", "rows", "top")

    def __init__(self, arithmetic: Arithmetic, rows: _Integers, exponent: int) -> None:
        top = max(max(map(max, rows)), -min(map(min, rows))).bit_length()
        excess = max(top - arithmetic.bits, 0)
        self.arithmetic, self.rows = arithmetic, _shifted_rows(rows, -excess)
        self.exponent, self.top = exponent + excess, top - excess
        self._packed: PackedColumns | None = None

    def __matmul__(self, other: "RoundedMatrix") -> "RoundedMatrix":
        self._packed = self._packed or PackedColumns(self.rows, self.top + self.arithmetic.bits + 1)
        columns = map(self._packed.times, zip(*other.rows, strict=True))
        rows = list(map(list, zip(*columns, strict=True)))
        return RoundedMatrix(self.arithmetic, rows, self.exponent + other.exponent)

    def beside(self, size: float) -> "RoundedMatrix":
        """Without the digits that a sum with a matrix of this size would lose."""
        needless = size - self.arithmetic.bits - _SPARE_BITS - self.exponent
        if needless <= 0 or not self.top:
            return self
        rows = _shifted_rows(self.rows, -int(needless))
        return RoundedMatrix(self.arithmetic, rows, self.exponent + int(needless))

    def transposed(self) -> "RoundedMatrix":
        columns = [list(column) for column in zip(*self.rows, strict=True)]
        return RoundedMatrix(self.arithmetic, columns, self.exponent)

    @property
    def size(self) -> float:
        """log₂ of the largest entry, rounded up."""
        return self.exponent + self.top if self.top else -inf

    def log_norm(self) -> float:
        """log₂ of the root of the sum of squares."""
        squares = sum(x * x for row in self.rows for x in row)
        return self.exponent + log2(squares) / 2 if squares else -inf


def places(size: int, symmetric: bool) -> list[tuple[int, int]]:
    """The entries of a square matrix, by rows. Of a symmetric one, those with i ≤ j."""
    return [(i, j) for i in range(size) for j in range(i if symmetric else 0, size)]


def _shifted(x: int, shift: int) -> int:
    if shift >= 0:
        return x << shift
    return (x >> -shift) | 1 if x else 0


def _shifted_rows(rows: _Integers, shift: int) -> _Integers:
    if shift >= 0:
        return [[x << shift for x in row] for row in rows] if shift else rows
    down = -shift
    return [[x and (x >> down) | 1 for x in row] for row in rows]


def _stacked(matrices: list[_Integers]) -> list[list[tuple[int, ...]]]:
    """At [i][j], that entry of every matrix."""
    return [list(zip(*rows, strict=True)) for rows in zip(*matrices, strict=True)]
