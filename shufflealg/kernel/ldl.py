"""Deciding whether a symmetric integer matrix is positive semidefinite, exactly."""

from fractions import Fraction
from math import gcd
from typing import NamedTuple

from ..runtime.progress import progress
from .vectors import as_integers, common_denominator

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
    # Row i of what is left to factor is rows[i] / divisors[i].
    rows = {i: dict(row) for i, row in matrix.items() if row}
    divisors = dict.fromkeys(rows, 1)
    squares: list[Square] = []
    pivots: list[int] = []
    for _ in progress(range(len(rows)), "LDL"):
        if not rows:
            break
        direction = _negative_direction(rows, divisors)
        if direction is not None:
            return Decomposition([], _lift(direction, pivots, squares))
        pivot = min(rows, key=lambda i: (len(rows[i]), rows[i][i].bit_length()))
        row = rows.pop(pivot)
        content = gcd(*row.values())
        row = {j: value // content for j, value in row.items()}
        squares.append((Fraction(content, row[pivot] * divisors[pivot]), row))
        pivots.append(pivot)
        for i in row.keys() - {pivot}:
            rows[i], divisors[i] = _eliminate(rows[i], divisors[i], row, pivot)
            if not rows[i]:
                del rows[i]
    return Decomposition(squares, None)


def _eliminate(
    row: dict[int, int], divisor: int, pivot_row: dict[int, int], pivot: int
) -> tuple[dict[int, int], int]:
    common = gcd(row[pivot], pivot_row[pivot])
    up, down = pivot_row[pivot] // common, row[pivot] // common
    if up != 1:
        row = {j: value * up for j, value in row.items()}
    for j, value in pivot_row.items():
        row[j] = row.get(j, 0) - value * down
    content = gcd(divisor * up, *row.values())
    return {j: value // content for j, value in row.items() if value}, divisor * up // content


def _negative_direction(rows: SparseMatrix, divisors: dict[int, int]) -> dict[int, Fraction] | None:
    """A negative diagonal entry, or a zero one in a row that is not zero."""
    flawed = [i for i, row in rows.items() if row.get(i, 0) <= 0]
    if not flawed:
        return None
    i = min(flawed, key=lambda i: Fraction(rows[i].get(i, 0), divisors[i]))
    if i in rows[i]:
        return {i: Fraction(1)}
    j = min(rows[i])
    off, diagonal = Fraction(rows[i][j], divisors[i]), Fraction(rows[j].get(j, 0), divisors[j])
    return {i: -(diagonal + abs(off)) / off, j: Fraction(1)}


def _lift(vector: dict[int, Fraction], pivots: list[int], squares: list[Square]) -> dict[int, int]:
    """Fill in the pivots' coordinates so that every square taken out so far vanishes."""
    for pivot, (_, row) in zip(reversed(pivots), reversed(squares), strict=True):
        if total := sum(value * vector[j] for j, value in row.items() if j in vector):
            vector[pivot] = -Fraction(total) / row[pivot]
    return as_integers(vector, common_denominator(vector.values()))
