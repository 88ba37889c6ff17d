"""Deciding whether a symmetric integer matrix is positive semidefinite, exactly."""

from fractions import Fraction
from math import gcd
from typing import NamedTuple

from ...runtime.progress import progress
from ..words.vectors import as_integers, common_denominator

# {row: {column: non-zero entry}}
SparseMatrix = dict[int, dict[int, int]]
# A weight d > 0 and a vector l, standing for d l lᵀ.
Square = tuple[Fraction, dict[int, int]]


class Decomposition(NamedTuple):
    """Squares that sum to the matrix, or else a vector x with xᵀ M x < 0."""

    squares: list[Square]
    negative: dict[int, int] | None


def blocks(matrix: SparseMatrix) -> list[list[int]]:
    """The groups of rows that non-zero entries connect."""
    seen: set[int] = set()
    found = []
    for start in sorted(matrix):
        if start not in seen:
            seen.add(start)
            block = [start]
            for row in block:
                new = matrix[row].keys() - seen
                seen |= new
                block += new
            found.append(sorted(block))
    return found


def decompose(matrix: SparseMatrix) -> Decomposition:
    """LDLᵀ with pivoting. The sparsest row goes first, which keeps rows and numbers short."""
    # What is left to factor has rows[k][l] / divisors[k] in row names[k] and column names[l].
    names = [i for i, row in matrix.items() if row]
    rows = [[matrix[i].get(j, 0) for j in names] for i in names]
    divisors = [1] * len(names)
    squares: list[Square] = []
    pivots: list[int] = []
    for _ in progress(range(len(rows)), "LDL"):
        live = [k for k, row in enumerate(rows) if row[k] or any(row)]
        if not live:
            break
        if flawed := [k for k in live if rows[k][k] <= 0]:
            direction = {names[k]: x for k, x in _negative_direction(rows, divisors, flawed)}
            return Decomposition([], _lift(direction, pivots, squares))
        pivot = min(live, key=lambda k: (-rows[k].count(0), rows[k][k].bit_length()))
        content = gcd(*rows[pivot])
        row = [value // content for value in rows.pop(pivot)]
        vector = {i: value for i, value in zip(names, row, strict=True) if value}
        diagonal = row.pop(pivot)
        squares.append((Fraction(content, diagonal * divisors.pop(pivot)), vector))
        pivots.append(names.pop(pivot))
        for k, other in enumerate(rows):
            if entry := other.pop(pivot):
                rows[k], divisors[k] = _eliminated(other, divisors[k], row, entry, diagonal)
    return Decomposition(squares, None)


def _eliminated(
    row: list[int], divisor: int, pivot_row: list[int], entry: int, diagonal: int
) -> tuple[list[int], int]:
    common = gcd(entry, diagonal)
    up, down = diagonal // common, entry // common
    row = [a * up - b * down for a, b in zip(row, pivot_row, strict=True)]
    content = gcd(divisor * up, *row)
    return row if content == 1 else [a // content for a in row], divisor * up // content


def _negative_direction(
    rows: list[list[int]], divisors: list[int], flawed: list[int]
) -> list[tuple[int, Fraction]]:
    """From a negative diagonal entry, or a zero one in a row that is not zero."""
    i = min(flawed, key=lambda i: Fraction(rows[i][i], divisors[i]))
    if rows[i][i]:
        return [(i, Fraction(1))]
    j = next(j for j, value in enumerate(rows[i]) if value)
    off, diagonal = Fraction(rows[i][j], divisors[i]), Fraction(rows[j][j], divisors[j])
    return [(i, -(diagonal + abs(off)) / off), (j, Fraction(1))]


def _lift(vector: dict[int, Fraction], pivots: list[int], squares: list[Square]) -> dict[int, int]:
    """Fill in the pivots' coordinates so that every square taken out so far vanishes."""
    for pivot, (_, row) in zip(reversed(pivots), reversed(squares), strict=True):
        if total := sum(value * vector[j] for j, value in row.items() if j in vector):
            vector[pivot] = -Fraction(total) / row[pivot]
    return as_integers(vector, common_denominator(vector.values()))
