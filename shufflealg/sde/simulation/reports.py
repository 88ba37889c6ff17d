"""The result of a convergence study: its statistics, its table and its plot."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import stdtrit

from ..optional_packages import import_extra


@dataclass(frozen=True, eq=False, repr=False)
class Convergence:
    """``errors[i, j]`` estimates E|y(T) − ŷ(T)|² for method i with ``steps[j]`` steps.

    ``orders[i]`` is the strong order: the slope of log √error against log h. ``intervals`` and
    ``order_intervals`` have one more axis, for the lower and upper confidence limits.
    """

    labels: list[str]
    steps: list[int]
    step_sizes: np.ndarray
    errors: np.ndarray
    intervals: np.ndarray
    orders: np.ndarray
    order_intervals: np.ndarray
    confidence: float

    def __repr__(self) -> str:
        lines = [f"Mean-square errors and strong orders, with {100 * self.confidence:g}% intervals"]
        for i, label in enumerate(self.labels):
            lines.append(
                "{}: order {:.2f} [{:.2f}, {:.2f}]".format(
                    label, self.orders[i], *self.order_intervals[i]
                )
            )
            lines += [
                f"  {steps:>6} steps  {error:.3e}  [{low:.3e}, {high:.3e}]"
                for steps, error, (low, high) in zip(
                    self.steps, self.errors[i], self.intervals[i], strict=True
                )
            ]
        return "\n".join(lines)

    def plot(self, ax: Any = None) -> Any:
        """Draw the root-mean-square errors against the step on log-log axes, which it returns."""
        if ax is None:
            _, ax = import_extra("matplotlib.pyplot").subplots(layout="constrained")
        by_size = np.argsort(self.step_sizes)
        for i, label in enumerate(self.labels):
            roots = np.sqrt(self.errors[i, by_size])
            ax.errorbar(
                self.step_sizes[by_size],
                roots,
                np.abs(np.sqrt(self.intervals[i, by_size]).T - roots),
                marker="osD^v"[i % 5],
                markersize=4,
                capsize=3,
                label=f"{label}: order {self.orders[i]:.2f}",
            )
        ax.set_xscale("log", base=2)
        ax.set(yscale="log", xlabel="step h", ylabel="root-mean-square error at T")
        ax.grid(alpha=0.3)
        ax.legend(fontsize="small")
        return ax


def summarise(
    methods: list[Any],
    forms: list[Any],
    steps: list[int],
    duration: float,
    sample: tuple[np.ndarray, np.ndarray, int],
    confidence: float,
) -> Convergence:
    """``sample`` holds the mean squared errors, the covariance of those means, and the paths.

    Intervals are taken for the logarithms, by the delta method, as squared errors are skewed.
    """
    means, covariance, paths = sample
    shape = len(methods), len(steps)
    of_logs = (covariance / np.outer(means, means)).reshape(shape + shape)
    sides = np.array([-1, 1]) * stdtrit(paths - 1, (1 + confidence) / 2)
    errors, sizes = means.reshape(shape), duration / np.array(steps)
    spreads = np.sqrt(np.maximum(np.einsum("ijij->ij", of_logs), 0))
    centred = np.log(sizes) - np.log(sizes).mean()
    fit = centred / (centred @ centred) / 2
    orders = np.log(errors) @ fit
    order_spreads = np.sqrt(np.maximum(np.einsum("j,ijik,k->i", fit, of_logs, fit), 0))
    labels = [
        str(method).removeprefix("Integrator.") + (f", {form}" if form else "")
        for method, form in zip(methods, forms, strict=True)
    ]
    return Convergence(
        labels,
        steps,
        sizes,
        errors,
        errors[..., None] * np.exp(spreads[..., None] * sides),
        orders,
        orders[:, None] + order_spreads[:, None] * sides,
        confidence,
    )
