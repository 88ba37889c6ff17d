"""The errors that the package raises, and its warnings."""

import sys
import warnings
from types import FrameType

# SymPy calls our hooks, and contextlib holds the wrappers of decorated functions.
_INSIDE = ("shufflealg.", "sympy.", "contextlib")


class ShuffleAlgError(Exception):
    """The base of every error that shufflealg raises on purpose.

    Each is also the ValueError, TypeError, OSError or RuntimeError that one would expect.

    Examples
    --------
    >>> from shufflealg import Word
    >>> try:
    ...     Word(-1)
    ... except ShuffleAlgError as error:
    ...     print(isinstance(error, ValueError))
    True
    """


class InvalidValueError(ShuffleAlgError, ValueError):
    """An argument has the right type and a value that cannot be used."""


class InvalidTypeError(ShuffleAlgError, TypeError):
    """An argument is the wrong kind of thing."""


class TooLargeError(ShuffleAlgError, ValueError):
    """The work is estimated to pass a size limit, which ``limits`` can raise.

    Attributes
    ----------
    limit : str
        The keyword of ``limits`` that was passed: "terms", "entries" or "file_bytes".
    estimate, allowed : int
        What the work needs, and the limit in force.
    reason : str
        The message without its advice.

    Examples
    --------
    >>> from shufflealg import limits, shuffle
    >>> try:
    ...     with limits(terms=100):
    ...         shuffle("12345", "67890")
    ... except TooLargeError as error:
    ...     print(error.limit, error.estimate, error.allowed, error.enough)
    terms 252 100 1000
    """

    limit = "terms"
    estimate = allowed = 0
    reason = ""

    @property
    def enough(self) -> int:
        """The least power of ten above the estimate: a limit under which the work would start.

        Examples
        --------
        >>> TooLargeError().enough
        10
        """
        return int(10 ** len(str(self.estimate)))


class WorkerError(ShuffleAlgError, RuntimeError):
    """A job that was given to an executor did not come back."""


def is_users(frame: FrameType) -> bool:
    return not frame.f_globals.get("__name__", "").startswith(_INSIDE)


def warn(message: str) -> None:
    """A UserWarning that points at the user's line, however deep inside the package it arises."""
    frame, level = sys._getframe(), 1
    while frame.f_back and not is_users(frame):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
