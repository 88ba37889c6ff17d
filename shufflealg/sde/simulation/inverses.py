"""Exact inverses of f: matrix roots and exponentials, and the flow of an ODE, on many paths."""

from collections.abc import Callable
from math import prod

import numpy as np

# Rounding can move a double eigenvalue off the real axis by about the root of the precision.
_ON_THE_AXIS = 1e-7
_ROOT_ITERATIONS, _ROOT_RESIDUAL = 60, 1e-8
_EXPONENTIAL_TERMS = 12  # enough for a norm of 1/4
# The tolerance is met by the coarser of two results; the finer is some 250 times closer.
_ODE_TOLERANCE, _MOST_SUBSTEPS = 1e-9, 256
_PARTS = (2, 4, 6, 8)
# Lagrange's weights at 0, for the nodes 1/n².
_EXTRAPOLATION = {n: prod(n**2 / (n**2 - m**2) for m in _PARTS if m != n) for n in _PARTS}


class StepFailure(Exception):
    """A step went wrong on the first path that ``failed`` marks."""

    def __init__(self, failed: np.ndarray, cause: str, remedy: str) -> None:
        super().__init__(cause)
        self.path, self.cause, self.remedy = int(np.argmax(failed)), cause, remedy


def require_finite(values: np.ndarray) -> np.ndarray:
    """``values`` has the paths on its last axis."""
    finite = np.isfinite(values)
    if not finite.all():
        raise StepFailure(
            ~finite.reshape(-1, values.shape[-1]).all(axis=0),
            "the path overflows, or leaves the set where the coefficients are real and finite",
            "Take more steps or a smaller T, or change variables so that the path cannot leave",
        )
    return values


def principal_roots(matrices: np.ndarray, name: str) -> np.ndarray:
    """By the iteration of Denman and Beavers."""
    require_finite(matrices.T)
    spectra = np.linalg.eigvals(matrices)
    size = np.abs(spectra)
    failed = (spectra.real < 0) & (np.abs(spectra.imag) <= _ON_THE_AXIS * size)
    failed = (failed | (size <= np.finfo(float).eps * size.max(axis=1, keepdims=True))).any(axis=1)
    root = matrices
    if not failed.any():
        inverse = np.broadcast_to(np.eye(matrices.shape[1]), matrices.shape)
        for _ in range(_ROOT_ITERATIONS):
            last = root
            root, inverse = (root + np.linalg.inv(inverse)) / 2, (inverse + np.linalg.inv(root)) / 2
            if (_norms(root - last) <= 1e-10 * _norms(root)).all():
                break
        failed = ~(_norms(root @ root - matrices) <= _ROOT_RESIDUAL * _norms(matrices))
    if failed.any():
        raise StepFailure(
            failed,
            f"{name} has an eigenvalue on or next to the negative real axis, and so no principal "
            "square root",
            'Take more steps, or use form="series"',
        )
    return root


def exponentials(matrices: np.ndarray) -> np.ndarray:
    """By scaling and squaring. SciPy's expm takes a stack one matrix at a time."""
    require_finite(matrices.T)
    halvings = np.maximum(np.frexp(4 * np.abs(matrices).sum(axis=2).max(axis=1))[1], 0)
    small, unit = np.ldexp(matrices, -halvings[:, None, None]), np.eye(matrices.shape[1])
    total = unit + small / _EXPONENTIAL_TERMS
    for k in range(_EXPONENTIAL_TERMS - 1, 0, -1):
        total = unit + small @ total / k
    for done in range(halvings.max()):
        waiting = halvings > done
        total[waiting] = total[waiting] @ total[waiting]
    return np.asarray(total)


def _norms(matrices: np.ndarray) -> np.ndarray:
    return np.asarray(np.abs(matrices).max(axis=(1, 2)))


# The velocity at (weights of some paths, their states, a time in [0, 1]).
Velocity = Callable[[np.ndarray, np.ndarray, float], np.ndarray]


def flow(velocity: Velocity, weights: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The state at time 1. Each path doubles its substeps until two results agree."""
    ends, waiting = np.empty_like(y), np.arange(y.shape[1])
    coarse, substeps = _solve(velocity, weights, y, 1), 2
    while len(waiting) and substeps <= _MOST_SUBSTEPS:
        start = y[:, waiting]
        fine = _solve(velocity, weights[:, waiting], start, substeps)
        size = np.abs(start) + np.abs(fine)
        # Each component has its own scale, down to a share of the largest.
        allowed = _ODE_TOLERANCE * (size + 1e-3 * size.max(axis=0))
        done = ((np.abs(fine - coarse) <= allowed) & np.isfinite(fine)).all(axis=0)
        ends[:, waiting[done]] = fine[:, done]
        waiting, coarse, substeps = waiting[~done], fine[:, ~done], 2 * substeps
    if len(waiting):
        raise StepFailure(
            np.arange(y.shape[1]) == waiting[0],
            "the ODE of the Lie series overflows, leaves its domain, or is too stiff or rough",
            'Take more steps, or use form="series"',
        )
    return ends


def _solve(velocity: Velocity, weights: np.ndarray, y: np.ndarray, substeps: int) -> np.ndarray:
    """The midpoint rule, extrapolated to order 8."""
    for step in range(substeps):
        slope, total = velocity(weights, y, step / substeps), np.zeros_like(y)
        for parts, share in _EXTRAPOLATION.items():
            h = 1 / (substeps * parts)
            last, change = np.zeros_like(y), h * slope
            for part in range(1, parts):
                time = step / substeps + part * h
                last, change = change, last + 2 * h * velocity(weights, y + change, time)
            total += share * change
        y = y + total
    return y
