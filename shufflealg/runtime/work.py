"""Counting work whose cost cannot be foreseen. It shows a progress bar, and stops at the limit."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .progress import progress
from .size_limits import active_limits, require

# A step is about one update of a dict of integers. The default limit is then about half a minute.
_STEPS_IN_A_TERM = 60
_TICKS = 1000


class _Meter:
    def __init__(self, work: str) -> None:
        self.work, self.steps = work, 0
        self.tick = self.next_tick = 1 + active_limits()["terms"] * _STEPS_IN_A_TERM // _TICKS
        self.bar = progress(range(_TICKS), "work, up to the limit")

    def check(self) -> None:
        require(self.steps // _STEPS_IN_A_TERM, self.work)
        while self.next_tick <= self.steps:
            self.next_tick += self.tick
            next(self.bar, None)


_meter: ContextVar[_Meter | None] = ContextVar("shufflealg_meter", default=None)


@contextmanager
def metered(work: str) -> Iterator[None]:
    """Count what ``spend`` reports inside the block. An enclosing count goes on instead."""
    if _meter.get() is not None:
        yield
        return
    token = _meter.set(meter := _Meter(work))
    try:
        yield
    finally:
        _meter.reset(token)
        meter.bar.close()


def spend(steps: int) -> None:
    if (meter := _meter.get()) is not None:
        meter.steps += steps
        if meter.steps >= meter.next_tick:
            meter.check()
