"""How much of a long result is shown."""

from collections.abc import Callable, Sequence
from typing import Any

_ALWAYS_SHOWN = 3


class Budget:
    """Counts the terms that are shown. Without a limit, all of them are."""

    def __init__(self, total: int | None = None, per_sum: int = 0) -> None:
        self._left, self._per_sum = total, per_sum

    def take(self, count: int) -> int:
        """How many of a sum's ``count`` terms to show."""
        if self._left is None:
            return count
        allowed = max(_ALWAYS_SHOWN, min(self._left, self._per_sum))
        shown = count if count <= allowed + _ALWAYS_SHOWN else allowed
        self._left -= shown
        return shown

    def is_spent(self, shown: int) -> bool:
        """Whether to end a list of which this many items are shown."""
        return self._left is not None and self._left <= 0 and shown >= _ALWAYS_SHOWN

    def first(self, items: Sequence[Any], show: Callable[[Any], str]) -> tuple[list[str], int]:
        """The items that are shown, and how many are left out."""
        shown: list[str] = []
        for item in items:
            if self.is_spent(len(shown)):
                break
            self.take(1)
            shown.append(show(item))
        return shown, len(items) - len(shown)


def more(count: int, noun: str) -> str:
    return f"{count:,} more {noun}{'s' * (count != 1)}"
