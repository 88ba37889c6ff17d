"""How much of a long result is shown."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import TypeVar

_Item = TypeVar("_Item")
_ALWAYS_SHOWN = 3
_MOST_DIGITS, _END_DIGITS = 120, 20


class Budget:
    """Counts the terms that are shown. Without a limit, all of them are."""

    def __init__(self, total: int | None = None, per_sum: int = 0) -> None:
        self._left, self.per_sum = total, per_sum

    @property
    def is_limited(self) -> bool:
        return self._left is not None

    def take(self, count: int) -> int:
        """How many of a sum's ``count`` terms to show."""
        if self._left is None:
            return count
        allowed = max(_ALWAYS_SHOWN, min(self._left, self.per_sum))
        shown = count if count <= allowed + _ALWAYS_SHOWN else allowed
        self._left -= shown
        return shown

    def is_spent(self, shown: int) -> bool:
        """Whether to end a list of which this many items are shown."""
        return self._left is not None and self._left <= 0 and shown >= _ALWAYS_SHOWN

    def digits(self, number: int, gap: str) -> str:
        """A whole number of any size. The middle of a huge one gives way to ``gap % count``."""
        text = f"{Decimal(int(number)):f}"  # str stops at 4,300 digits
        if not self.is_limited or len(text) <= _MOST_DIGITS:
            return text
        middle = more(len(text) - 2 * _END_DIGITS, "digit")
        return text[:_END_DIGITS] + gap % middle + text[-_END_DIGITS:]

    def first(self, items: Sequence[_Item], show: Callable[[_Item], str]) -> tuple[list[str], int]:
        """The items that are shown, and how many are left out."""
        shown: list[str] = []
        for item in items:
            if self.is_spent(len(shown)):
                break
            self.take(1)
            shown.append(show(item))
        return shown, len(items) - len(shown)


def more(count: int, noun: str) -> str:
    return f"{count:,} more {noun if count == 1 else noun + 's'}"
