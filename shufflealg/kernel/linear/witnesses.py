"""From any vector on which a quadratic form is negative to one that a person can check."""

from fractions import Fraction
from math import gcd

from .ldl import SparseMatrix


def small_witness(matrix: SparseMatrix, negative: dict[int, int]) -> dict[int, int]:
    """A vector x of small integers with xᵀ M x < 0, given any such vector."""
    candidates = [_shrink(matrix, _round(matrix, negative)), *_unit_pairs(matrix)]
    best = min(candidates, key=lambda x: (sum(map(abs, x.values())), sorted(x)))
    unit = gcd(*best.values()) * (1 if best[min(best)] > 0 else -1)
    return {i: value // unit for i, value in sorted(best.items())}


def _pull(matrix: SparseMatrix, vector: dict[int, int], i: int) -> int:
    row = matrix[i]
    return sum(row[j] * value for j, value in vector.items() if j in row)


def _value(matrix: SparseMatrix, vector: dict[int, int]) -> int:
    return sum(value * _pull(matrix, vector, i) for i, value in vector.items())


def _unit_pairs(matrix: SparseMatrix) -> list[dict[int, int]]:
    """The first witness of one word, or else of two with coefficients ±1, if there is one."""
    for i in sorted(matrix):
        if matrix[i].get(i, 0) < 0:
            return [{i: 1}]
    for i in sorted(matrix):
        for j, off in sorted(matrix[i].items()):
            if i < j and matrix[i].get(i, 0) + matrix[j].get(j, 0) < 2 * abs(off):
                return [{i: 1, j: -1 if off > 0 else 1}]
    return []


def _round(matrix: SparseMatrix, vector: dict[int, int]) -> dict[int, int]:
    """The coarsest rounding that is negative, perhaps after some steps downhill."""
    largest, size = max(map(abs, vector.values())), 1
    while size < largest:
        rounded = {i: round(Fraction(value * size, largest)) for i, value in vector.items()}
        rounded = _descend(matrix, {i: value for i, value in rounded.items() if value})
        if _value(matrix, rounded) < 0:
            return rounded
        size += 1 + size // 4
    return vector


def _descend(matrix: SparseMatrix, vector: dict[int, int]) -> dict[int, int]:
    """One sweep of the unit steps that lower the form, keeping the largest coordinate."""
    anchor = max(vector, key=lambda i: abs(vector[i]))
    for i in sorted(matrix.keys() - {anchor}):
        pull = _pull(matrix, vector, i)
        if 2 * abs(pull) > matrix[i].get(i, 0) > 0:
            vector[i] = vector.get(i, 0) - (1 if pull > 0 else -1)
    return {i: value for i, value in vector.items() if value}


def _shrink(matrix: SparseMatrix, vector: dict[int, int]) -> dict[int, int]:
    """Drop or halve coordinates for as long as the form stays negative."""
    vector, value, changed = dict(vector), _value(matrix, vector), True
    while changed:
        changed = False
        for i in sorted(vector, key=lambda i: abs(vector[i])):
            pull = _pull(matrix, vector, i)
            for step in (-vector[i], -int(Fraction(vector[i], 2))):
                moved = value + 2 * step * pull + step * step * matrix[i].get(i, 0)
                if step and moved < 0:
                    vector[i], value, changed = vector[i] + step, moved, True
                    break
        vector = {i: x for i, x in vector.items() if x}
    return vector
