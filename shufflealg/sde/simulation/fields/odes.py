"""The flow of an ODE for unit time, on many paths at once."""

from collections.abc import Callable
from math import prod

import numpy as np

from ..failures import Advice, StepFailure

# The tolerance is met by the coarser of two results; the finer is some 250 times closer. A field
# with a kink converges slowly, and is held to the loose tolerance once the substeps run out.
_TOLERANCE, _LOOSE_TOLERANCE, _MOST_SUBSTEPS = 1e-9, 1e-3, 256
_ROUNDING = 64 * np.finfo(float).eps
_PARTS = (2, 4, 6, 8)
# Lagrange's weights at 0, for the nodes 1/n².
_EXTRAPOLATION = {n: prod(n**2 / (n**2 - m**2) for m in _PARTS if m != n) for n in _PARTS}
_UNSOLVED = Advice(
    "the ODE of a flow overflows, or is too stiff or rough",
    'Take more steps, or a method that solves no ODE, such as the Lie series with form="series"',
)

# The velocity at (weights of some paths, their states, a time in [0, 1]).
Velocity = Callable[[np.ndarray, np.ndarray, float], np.ndarray]


def flow(velocity: Velocity, weights: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The state at time 1. Each path doubles its substeps until two results agree.

    The error is measured against the change of the state, so it is the same wherever the origin is.
    """
    ends, waiting = np.empty_like(y), np.arange(y.shape[1])
    coarse, substeps = _change(velocity, weights, y, 1), 2
    while len(waiting) and substeps <= _MOST_SUBSTEPS:
        start = y[:, waiting]
        fine = _change(velocity, weights[:, waiting], start, substeps)
        tolerance = _TOLERANCE if substeps < _MOST_SUBSTEPS else _LOOSE_TOLERANCE
        # Each component has its own scale, down to a share of the largest.
        size = np.abs(fine)
        allowed = tolerance * (size + 1e-3 * size.max(axis=0)) + _ROUNDING * np.abs(start)
        done = ((np.abs(fine - coarse) <= allowed) & np.isfinite(fine)).all(axis=0)
        ends[:, waiting[done]] = start[:, done] + fine[:, done]
        waiting, coarse, substeps = waiting[~done], fine[:, ~done], 2 * substeps
    if len(waiting):
        failed = np.arange(y.shape[1]) == waiting[0]
        raise StepFailure(failed, _UNSOLVED, bool(np.isnan(coarse[:, 0]).any()))
    return ends


def _change(velocity: Velocity, weights: np.ndarray, y: np.ndarray, substeps: int) -> np.ndarray:
    """The midpoint rule, extrapolated to order 8."""
    total = np.zeros_like(y)
    for step in range(substeps):
        start = y + total
        slope = velocity(weights, start, step / substeps)
        for parts, share in _EXTRAPOLATION.items():
            h = 1 / (substeps * parts)
            last, change = np.zeros_like(y), h * slope
            for part in range(1, parts):
                time = step / substeps + part * h
                last, change = change, last + 2 * h * velocity(weights, start + change, time)
            total += share * change
    return total
