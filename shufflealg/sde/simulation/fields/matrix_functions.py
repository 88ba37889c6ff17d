"""Square roots and exponentials of matrices, on many paths at once."""

from collections.abc import Callable
from math import ceil

import numpy as np

from ..failures import Advice, StepFailure, require_finite

# Rounding can move a double eigenvalue off the real axis by about the root of the precision.
_ON_THE_AXIS = 1e-7
_ROOT_ITERATIONS, _ROOT_RESIDUAL = 60, 1e-8
_EXPONENTIAL_TERMS = 12  # enough for a norm of 1/4
_ACTION_NORM, _ACTION_TERMS = 2, 24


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
        cause = (
            f"{name} has an eigenvalue on or next to the negative real axis, and so no principal "
            "square root"
        )
        raise StepFailure(failed, Advice(cause, 'Take more steps, or use form="series"'))
    return root


def exponentials(matrices: np.ndarray, size: int) -> np.ndarray:
    """By scaling and squaring. SciPy's expm takes a stack one matrix at a time.

    A column of constant terms, past ``size``, does not slow the series, and sets no scale.
    """
    require_finite(matrices.T)
    norms = np.abs(matrices[..., :size]).sum(axis=2).max(axis=1)
    halvings = np.maximum(np.frexp(4 * norms)[1], 0)
    small, unit = np.ldexp(matrices, -halvings[:, None, None]), np.eye(matrices.shape[1])
    total = unit + small / _EXPONENTIAL_TERMS
    for k in range(_EXPONENTIAL_TERMS - 1, 0, -1):
        total = unit + small @ total / k
    for done in range(halvings.max()):
        waiting = halvings > done
        total[waiting] = total[waiting] @ total[waiting]
    return np.asarray(total)


def exponential_action(
    field: Callable[[np.ndarray], np.ndarray], constant: np.ndarray, y: np.ndarray, norm: float
) -> np.ndarray:
    """The flow of the field M y + ``constant`` by its Taylor series, given a bound on M's norm."""
    substeps = max(ceil(norm / _ACTION_NORM), 1)
    for _ in range(substeps):
        term = change = field(y) / substeps
        for k in range(2, _ACTION_TERMS):
            if (np.abs(term).max(axis=0) <= np.finfo(float).eps * np.abs(change).max(axis=0)).all():
                break
            term = (field(term) - constant) / (k * substeps)
            change = change + term
        y = y + change
    return y


def _norms(matrices: np.ndarray) -> np.ndarray:
    return np.asarray(np.abs(matrices).max(axis=(1, 2)))
