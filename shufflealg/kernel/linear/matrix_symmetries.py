"""Splitting a symmetric matrix by involutions of its rows that leave it unchanged.

The involutions generate a group G, and each way to give them signs is a character χ. With one
row i for each orbit, put y_i = Σ χ(g) x_{gi} over the orbit and N[i, j] = Σ χ(g) M[i, gj] over G.
Then xᵀ M x is the sum of yᵀ N y / |G| over the characters.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

Matrix = dict[int, dict[int, Any]]
Permutation = Mapping[int, int]


class Sector(NamedTuple):
    """The matrix N of one character. ``orbits[i]`` gives the sign of each x in y_i."""

    matrix: Matrix
    orbits: dict[int, dict[int, int]]
    group_size: int

    def square_in_rows(self, vector: Mapping[int, Any]) -> dict[int, Any]:
        """The linear form Σ vector[i] y_i, in terms of x."""
        return {k: sign * c for i, c in vector.items() for k, sign in self.orbits[i].items()}

    def point_in_rows(self, point: Mapping[int, int]) -> dict[int, int]:
        """An x whose y is |G| times ``point`` here, and zero for every other character."""
        size = self.group_size
        return self.square_in_rows({i: c * (size // len(self.orbits[i])) for i, c in point.items()})


def is_symmetry(matrix: Matrix, swap: Permutation) -> bool:
    """Whether ``swap`` moves some row, and leaves every entry as it is."""
    if any(swap.get(i) not in matrix for i in matrix) or all(swap[i] == i for i in matrix):
        return False
    return all(
        matrix[swap[i]] == dict(zip(map(swap.__getitem__, row), row.values(), strict=True))
        for i, row in matrix.items()
        if i <= swap[i]
    )


def split_by_symmetries(matrix: Matrix, candidates: Iterable[Permutation]) -> list[Sector]:
    """The candidates are commuting involutions. Those that are no symmetry are passed over."""
    # An element's place in the list has one bit for each generator in it.
    group = [{i: i for i in matrix}]
    for swap in candidates:
        if is_symmetry(matrix, swap) and {i: swap[i] for i in matrix} not in group:
            group += [{i: swap[j] for i, j in element.items()} for element in group]
    if len(group) == 1:
        return [Sector(matrix, {i: {i: 1} for i in matrix}, 1)]
    leaders = [i for i in matrix if all(element[i] >= i for element in group)]
    parts = [_part(matrix, group, leaders, character) for character in range(len(group))]
    return [part for part in parts if part.matrix]


def _part(
    matrix: Matrix, group: list[dict[int, int]], leaders: list[int], character: int
) -> Sector:
    signed = [(g, (-1) ** (place & character).bit_count()) for place, g in enumerate(group)]
    orbits = {
        i: {g[i]: sign for g, sign in signed}
        for i in leaders
        if all(sign == 1 for g, sign in signed if g[i] == i)
    }
    shares = {
        k: (j, sign * (len(group) // len(orbit)))
        for j, orbit in orbits.items()
        for k, sign in orbit.items()
    }
    rows = {}
    for i in orbits:
        row: dict[int, Any] = {}
        for k, value in matrix[i].items():
            if k in shares:
                j, share = shares[k]
                row[j] = row.get(j, 0) + share * value
        rows[i] = {j: value for j, value in row.items() if value}
    return Sector({i: row for i, row in rows.items() if row}, orbits, len(group))
