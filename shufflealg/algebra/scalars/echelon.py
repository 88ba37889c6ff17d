"""Gaussian elimination on sparse rows of Scalars."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, Generic, TypeVar

from ...kernel.words.vectors import add_into, without_zeros
from ...runtime.size_limits import require
from .coefficients import Scalar, divide
from .decisions import decide_zero

Key = TypeVar("Key", bound=Hashable)


class Echelon(Generic[Key]):
    """Linear relations Σ row[key] key = 0, each solved for its greatest key.

    A symbolic coefficient counts as non-zero unless it always vanishes. ``divisors`` lists those
    by which a row was divided, for callers that must be right at every value of the symbols.
    """

    def __init__(self, order: Callable[[Key], Any]) -> None:
        self.order = order
        self.divisors: list[Scalar] = []
        self._values: dict[Key, dict[Key, Scalar]] = {}
        self._held = 0

    def add(self, relation: Mapping[Key, Scalar]) -> None:
        row = without_zeros(relation)
        while row:
            key = max(row, key=self.order)
            leading = row.pop(key)
            if key in self._values:
                row = _with_multiple(row, self._values[key], leading)
            elif not decide_zero(leading):
                self.divisors.append(leading)
                scale = divide(-1, leading)
                self._keep(key, {other: scale * value for other, value in row.items()})
                return

    def solved(self) -> dict[Key, dict[Key, Scalar]]:
        """Each key that a relation was solved for, as a combination of the keys that are free."""
        for key in sorted(self._values, key=self.order):
            row = dict(self._values[key])
            for other in [other for other in row if other in self._values]:
                row = _with_multiple(row, self._values[other], row.pop(other))
            self._keep(key, row)
        return self._values

    def _keep(self, key: Key, row: dict[Key, Scalar]) -> None:
        self._held += len(row) - len(self._values.get(key, ()))
        require(self._held, "This elimination")
        self._values[key] = row


def _with_multiple(
    row: dict[Key, Scalar], other: Mapping[Key, Scalar], factor: Scalar
) -> dict[Key, Scalar]:
    add_into(row, other, factor)
    return without_zeros(row)
