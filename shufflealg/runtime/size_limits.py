"""Limits on size, never on time. One turns an answer into a TooLargeError and nothing else."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from math import log10
from types import MappingProxyType
from typing import SupportsIndex

from .errors import InvalidValueError, TooLargeError

_DEFAULTS = MappingProxyType({"terms": 3 * 10**6, "entries": 10**8, "file_bytes": 10**8})
_UNITS = {"terms": "terms", "entries": "matrix entries", "file_bytes": "bytes"}
_active: ContextVar[Mapping[str, int]] = ContextVar("shufflealg_limits", default=_DEFAULTS)

# A term of this many letters takes about as much memory as the objects around it.
_LETTERS_PER_TERM = 32
# The same for a number of this many bits.
_BITS_PER_TERM = 4096
# Estimates stop growing here, so that estimating is never the slow part.
ASTRONOMICAL = 10**300


@contextmanager
def limits(
    *, terms: float | None = None, entries: float | None = None, file_bytes: float | None = None
) -> Iterator[None]:
    """Set the size limits inside a ``with`` block, for this thread only.

    Work that is estimated to pass a limit raises ``TooLargeError``. A limit never changes a result.

    Parameters
    ----------
    terms : int, optional
        The most terms that a call may hold at once.
    entries : int, optional
        The most entries in a matrix over a word space.
    file_bytes : int, optional
        The largest certificate that is read.

    Examples
    --------
    >>> from shufflealg import shuffle
    >>> with limits(terms=100):
    ...     shuffle("12345", "67890")
    Traceback (most recent call last):
    shufflealg.runtime.errors.TooLargeError: This shuffle needs an estimated 252 terms, ...
    """
    chosen = dict(_active.get())
    for name, value in (("terms", terms), ("entries", entries), ("file_bytes", file_bytes)):
        if value is None:
            continue
        if isinstance(value, float) and value.is_integer():  # as 1e8 is
            value = int(value)
        if isinstance(value, bool) or not isinstance(value, SupportsIndex) or int(value) < 1:
            raise InvalidValueError(
                f"The limit {name}={value!r} is not a positive integer. Write {name}=10**8, say."
            )
        chosen[name] = int(value)
    token = _active.set(chosen)
    try:
        yield
    finally:
        _active.reset(token)


def active_limits() -> Mapping[str, int]:
    return _active.get()


def term_cost(count: int, length: int) -> int:
    """``count`` words of this length, measured in short terms."""
    return count * (1 + length // _LETTERS_PER_TERM)


def number_cost(count: int, bits: int) -> int:
    """``count`` terms whose numbers have this many bits, measured in short terms."""
    return count * (1 + bits // _BITS_PER_TERM)


def capped_power(base: int, exponent: int) -> int:
    if base > 1 and exponent > log10(ASTRONOMICAL) / log10(base):
        return ASTRONOMICAL
    return int(base**exponent)


def fits(estimate: int, limit: str = "terms") -> bool:
    return estimate <= _active.get()[limit]


def require(estimate: int, work: str, limit: str = "terms") -> None:
    """Refuse ``work`` if its estimate is past the limit."""
    if fits(estimate, limit):
        return
    allowed = _active.get()[limit]
    reason = f"{work} needs {_amount(estimate)} {_UNITS[limit]}, and the limit is {allowed:,}."
    estimate = int(min(estimate, ASTRONOMICAL))
    error = TooLargeError(
        f"{reason} Ask for less or, if you have the memory, raise the limit: "
        f"with limits({limit}=10**{len(str(estimate))}): ..."
    )
    # Attributes, not arguments, so that the error pickles as any other does.
    error.limit, error.estimate, error.allowed, error.reason = limit, estimate, allowed, reason
    raise error


def _amount(estimate: int) -> str:
    if estimate >= ASTRONOMICAL:
        return f"more than {ASTRONOMICAL:.0e}"
    return f"an estimated {estimate:,}" if estimate < 10**12 else f"an estimated {estimate:.1e}"
