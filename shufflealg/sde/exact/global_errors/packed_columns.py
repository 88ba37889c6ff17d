"""A matrix of integers that multiplies vectors a whole column at a time.

Each column is packed into one long integer with a slot for every row. Python then spends its time
on digits and not on objects, which is several times faster.
"""

from collections.abc import Sequence
from operator import mul

# With fewer rows or columns, packing costs more than it saves.
_FEWEST = 6


class PackedColumns:
    """``bits`` bounds the size of a product of one entry with one component of a vector."""

    def __init__(self, rows: Sequence[Sequence[int]], bits: int) -> None:
        self._rows, self._columns = rows, list[int]()
        if min(len(rows), len(rows[0])) >= _FEWEST:
            self._width = width = (bits + len(rows[0]).bit_length()) // 8 + 1
            # A slot holds its number plus half its range, so that no sign crosses into the next.
            self._half = half = 1 << (8 * width - 1)
            self._halves = int.from_bytes(half.to_bytes(width, "little") * len(rows), "little")
            for column in zip(*rows, strict=True):
                slots = b"".join([(x + half).to_bytes(width, "little") for x in column])
                self._columns.append(int.from_bytes(slots, "little") - self._halves)

    def times(self, vector: Sequence[int]) -> list[int]:
        if not self._columns:
            return [sum(map(mul, row, vector)) for row in self._rows]
        width, half, read = self._width, self._half, int.from_bytes
        total = sum(map(mul, self._columns, vector), self._halves)
        slots = total.to_bytes(width * len(self._rows), "little")
        return [read(slots[k : k + width], "little") - half for k in range(0, len(slots), width)]
