"""Confidence intervals for errors and orders, by the central limit theorem."""

import numpy as np
from scipy.special import stdtrit

from .reports import Convergence, stands_out
from .settings import Settings

_SIDES = np.array([-1, 1])


class Estimates:
    """``means`` has an error for each method and number of steps, and ``covariance`` is theirs."""

    def __init__(
        self, settings: Settings, span: float, means: np.ndarray, covariance: np.ndarray, paths: int
    ) -> None:
        self.settings, self.sizes = settings, span / np.array(settings.steps)
        shape = len(settings.methods), len(settings.steps)
        self.errors = means.reshape(shape)
        # Scaled, so that the root of a variance is half the width of an interval.
        scale = stdtrit(paths - 1, (1 + settings.confidence) / 2) ** 2
        self.covariances = scale * np.einsum("ijik->ijk", covariance.reshape(shape + shape))
        self.spreads = np.sqrt(np.einsum("ijj->ij", self.covariances).clip(0))

    def strong(self) -> Convergence:
        """Intervals are taken for the logarithms, as squared errors are skewed."""
        errors = self.errors[..., None]
        intervals = errors * np.exp(self.spreads[..., None] / errors * _SIDES)
        slopes = [self._slope(i, self.sizes > 0, 0) for i in range(len(errors))]
        return self._report(intervals, np.array(slopes) / 2)

    def weak(self, bias: float, observable: object, exact_mean: float | None) -> Convergence:
        """``bias`` bounds what is not sampling error. Only errors that stand out give a slope."""
        intervals = self.errors[..., None] + (self.spreads + bias)[..., None] * _SIDES
        slopes = np.full((len(intervals), 3), np.nan)
        for i, clear in enumerate(stands_out(intervals)):
            if clear.sum() > 1 and len(set(np.sign(self.errors[i, clear]))) == 1:
                slopes[i] = self._slope(i, clear, bias)
        return self._report(intervals, slopes, observable, exact_mean)

    def _slope(self, method: int, used: np.ndarray, bias: float) -> np.ndarray:
        """That of log |error| against log h, and its limits by the delta method."""
        errors, logs = self.errors[method, used], np.log(self.sizes[used])
        fit = (logs - logs.mean()) / (logs.var() * len(logs))
        change = fit / errors
        variance = change @ self.covariances[method][np.ix_(used, used)] @ change
        spread = np.sqrt(max(variance, 0)) + bias * abs(change.sum())
        return np.asarray(fit @ np.log(np.abs(errors)) + spread * np.array([0, *_SIDES]))

    def _report(
        self,
        intervals: np.ndarray,
        slopes: np.ndarray,
        observable: object = None,
        exact_mean: float | None = None,
    ) -> Convergence:
        labels, steps, level = self.settings.labels, self.settings.steps, self.settings.confidence
        measured = self.errors, intervals, slopes[:, 0], slopes[:, 1:]
        return Convergence(labels, steps, self.sizes, *measured, level, observable, exact_mean)
