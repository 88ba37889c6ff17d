"""Polynomials that one question works out once and keeps."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from ...runtime.size_limits import require
from ...stochastic.polynomials import Polynomial

Key = TypeVar("Key", bound=Hashable)


class Remembered(Generic[Key]):
    """A function that keeps its values. Their terms count against the limit."""

    def __init__(self, find: Callable[[Key], Polynomial]) -> None:
        self._find, self._held = find, 0
        self._values: dict[Key, Polynomial] = {}

    def __call__(self, key: Key) -> Polynomial:
        if (value := self._values.get(key)) is None:
            value = self._values[key] = self._find(key)
            self._held += 1 + len(value)
            require(self._held, "Expanding this scheme")
        return value
