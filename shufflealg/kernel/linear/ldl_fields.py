"""LDLᵀ of a symmetric matrix over any field, with no regard to signs."""

from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

from ...runtime.progress import progress

Entry = TypeVar("Entry")


class FieldFactors(Generic[Entry]):
    """The matrix is ``rest`` plus the sum of d l lᵀ over the pairs (d, l) in ``squares``.

    No diagonal entry of ``rest`` could serve as a pivot.
    """

    def __init__(self, matrix: dict[int, dict[int, Entry]]) -> None:
        self.squares: list[tuple[Entry, dict[int, Entry]]] = []
        self.rest = {i: dict(row) for i, row in matrix.items() if row}


def factor_over_field(
    matrix: dict[int, dict[int, Entry]],
    divide: Callable[[Entry, Entry], Entry],
    is_pivot: Callable[[Entry], bool],
    before_step: Callable[[Mapping[int, Entry]], None],
) -> FieldFactors[Entry]:
    """The sparsest row whose diagonal entry passes ``is_pivot`` goes first.

    ``before_step`` sees each pivot's row, and may stop the work by raising.
    """
    factors = FieldFactors(matrix)
    rows = factors.rest
    for _ in progress(range(len(rows)), "LDL"):
        waiting = sorted(rows, key=lambda i: len(rows[i]))
        pivot = next((i for i in waiting if i in rows[i] and is_pivot(rows[i][i])), None)
        if pivot is None:
            break
        row = rows.pop(pivot)
        before_step(row)
        direction = {j: divide(value, row[pivot]) for j, value in row.items()}
        factors.squares.append((row[pivot], direction))
        others = sorted(row.keys() - {pivot})
        for place, i in enumerate(others):
            del rows[i][pivot]
            for j in others[place:]:
                if value := rows[i].get(j, 0) - row[i] * direction[j]:  # type: ignore[operator]
                    rows[i][j] = rows[j][i] = value
                else:
                    rows[i].pop(j, None)
                    rows[j].pop(i, None)
            if not rows[i]:
                del rows[i]
    return factors
