"""Every cache that outlives a call is bounded and registered here."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_clearers: list[Callable[[], None]] = []


def bounded_cache(size: int) -> Callable[[Function], Function]:
    """Keep the last ``size`` results, which callers must not change.

    A result is stored only once it is complete, so an interrupt or a second thread cannot leave
    half of one behind.
    """

    def decorate(function: Function) -> Function:
        cached = lru_cache(maxsize=size, typed=True)(function)
        on_clear(cached.cache_clear)
        return cast(Function, cached)

    return decorate


def on_clear(clear: Callable[[], None]) -> None:
    _clearers.append(clear)


def clear_caches() -> None:
    """Empty every cache of the package, and SymPy's, which may hold large sums of words.

    Examples
    --------
    >>> clear_caches()
    """
    for clear in _clearers:
        clear()
