"""How much of a long result is shown."""

from collections.abc import Callable, Collection, Sequence, Set
from decimal import Decimal
from typing import Any, TypeVar

_Item = TypeVar("_Item")
_ALWAYS_SHOWN = 3
_MOST_DIGITS, _END_DIGITS = 120, 20
_LEFT_OUT = {"python": "... (%s)", "pretty": "… (%s)", "latex": r"\cdots\ \text{(%s)}"}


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

    def listed(self, items: Sequence[_Item], show: Callable[[_Item], str], dialect: str) -> str:
        """The first items with commas between them, and a count of the rest."""
        shown: list[str] = []
        for item in items:
            if self.is_spent(len(shown)):
                shown.append(left_out(len(items) - len(shown), "item", dialect))
                break
            self.take(1)
            shown.append(show(item))
        return (r",\ " if dialect == "latex" else ", ").join(shown)

    def container(self, items: Collection[Any], show: Callable[[Any], str], dialect: str) -> str:
        """A list, tuple, set or dict in its brackets."""
        is_latex = dialect == "latex"
        if hasattr(items, "items"):
            colon, (left, right) = r"\colon " if is_latex else ": ", "{}"
            inside = self.listed(list(items.items()), lambda x: colon.join(map(show, x)), dialect)
        elif isinstance(items, Set):
            inside, (left, right) = self.listed(sorted(items, key=str), show, dialect), "{}"
        else:
            inside = self.listed(list(items), show, dialect)
            left, right = "[]" if isinstance(items, list) else "()"
        if is_latex:
            escape = "\\" if left == "{" else ""
            return rf"\left{escape}{left}{inside}\right{escape}{right}"
        return left + inside + ("," if left == "(" and len(items) == 1 else "") + right


def left_out(count: int, noun: str, dialect: str = "latex") -> str:
    return _LEFT_OUT[dialect] % more(count, noun)


def more(count: int, noun: str) -> str:
    return f"{count:,} more {noun if count == 1 else noun + 's'}"
