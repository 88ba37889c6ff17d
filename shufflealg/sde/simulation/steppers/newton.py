"""Newton's method on many paths at once, with the unknowns on the first axis of an array."""

import numpy as np

from ..failures import Advice, StepFailure
from .implicit_stages import ImplicitStages

# Each equation must hold to this share of its terms, or as closely as rounding lets it.
_TOLERANCE, _ROUNDING = 1e-13, 16 * np.finfo(float).eps
_MOST_TRIALS = 200


def solve(system: ImplicitStages) -> np.ndarray:
    """The solution. It is the last point at which the residual was taken.

    A path whose correction does not bring it closer tries half of it.
    """
    x, known = system.start, np.abs(system.known)

    def excess(point: np.ndarray, residual: np.ndarray) -> np.ndarray:
        return np.asarray((np.abs(residual) - _TOLERANCE * (np.abs(point) + known)).max(axis=0))

    residual = system.residual(x)
    distance, share = excess(x, residual), np.ones(1)
    at_rounding = np.zeros(x.shape[1], bool)
    for _ in range(_MOST_TRIALS):
        matrix = system.jacobian(x)
        trial = x - share * _linear_solve(matrix, residual)
        residual = system.residual(trial)
        left = excess(trial, residual)
        if left.max() <= 0:
            return trial
        closer = (left < distance) | (left <= 0)
        if closer.all():
            x, distance, share = trial, left, np.ones(1)
            continue
        x, distance = np.where(closer, trial, x), np.where(closer, left, distance)
        residual, share = system.residual(x), np.where(closer, 1, share / 2)
        terms = known + system.magnitude(x) + (np.abs(matrix) * np.abs(x)).sum(axis=1)
        lost = np.nan_to_num(_ROUNDING * terms, posinf=0)
        at_rounding = at_rounding | (~closer & (excess(x, (abs(residual) - lost).clip(0)) <= 0))
        if (at_rounding | (distance <= 0)).all():
            return x
    raise _unsolved(~(at_rounding | (distance <= 0)), distance)


def _linear_solve(matrix: np.ndarray, right: np.ndarray) -> np.ndarray:
    if len(right) == 1:
        return np.asarray(right / matrix[0])
    stack = matrix.transpose(2, 0, 1)
    columns = right[None] if len(stack) == 1 else right.T[..., None]
    try:
        found = np.linalg.solve(stack, columns)
    except np.linalg.LinAlgError:  # which stops all paths for the sake of one
        is_regular = np.linalg.slogdet(stack)[0][:, None, None] != 0
        found = np.linalg.solve(np.where(is_regular, stack, np.eye(len(right))), columns)
    return np.asarray(found[0] if len(stack) == 1 else found[..., 0].T)


def _unsolved(failed: np.ndarray, distance: np.ndarray) -> StepFailure:
    advice = Advice(
        f"Newton's method does not solve the implicit stages on {np.count_nonzero(failed):,} of "
        f"the {len(failed):,} paths in its batch",
        "Take more steps. If the noise is implicit, a large increment can leave no solution at "
        "any step size: then use a scheme in which only the drift is implicit",
    )
    return StepFailure(failed, advice, bool(np.isnan(distance[np.argmax(failed)])))
