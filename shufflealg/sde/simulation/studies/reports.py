"""The result of a convergence study: its statistics, its table and its plot."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import stdtrit

from ....printing.parts import Part, Table
from ....printing.reports import PrintedReport
from ....printing.texts import Formula, Text
from ....runtime.optional_packages import import_extra
from .settings import Settings

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Convergence(PrintedReport):
    """The result of ``SDE.convergence``.

    Attributes
    ----------
    labels : list of str
        A name for each method.
    steps : list of int
    step_sizes : ndarray
    errors : ndarray
        ``errors[i, j]`` estimates E|y(T) − ŷ(T)|² for method i with ``steps[j]`` steps.
    orders : ndarray
        Each method's strong order: the slope of log √error against log h.
    intervals, order_intervals : ndarray
        Like ``errors`` and ``orders``, with a last axis for the lower and upper confidence limits.
    confidence : float

    Examples
    --------
    >>> from shufflealg import SDE, Integrator
    >>> sde = SDE.linear(-1, [0.5], calculus="ito")
    >>> sde.convergence(Integrator.taylor(1), [1], 1, [4, 8], paths=100, seed=0).intervals.shape
    (1, 2, 2)
    """

    labels: list[str]
    steps: list[int]
    step_sizes: np.ndarray
    errors: np.ndarray
    intervals: np.ndarray
    orders: np.ndarray
    order_intervals: np.ndarray
    confidence: float

    def _display_parts(self) -> list[Part]:
        """A table of errors for each method."""
        level, parts = f"{100 * self.confidence:g}%", list[Part]()
        for i, label in enumerate(self.labels):
            low, high = self.order_intervals[i]
            order = f"{self.orders[i]:.2f}, with {level} interval [{low:.2f}, {high:.2f}]"
            rows = [
                [steps, _scientific(error), _interval(*interval)]
                for steps, error, interval in zip(
                    self.steps, self.errors[i], self.intervals[i], strict=True
                )
            ]
            head = [Text("steps"), Text("mean-square error"), Text("%s interval", level)]
            parts += [Text("%s: order %s.", label, order), Table([head, *rows], row_rules=[0])]
        return parts

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the root-mean-square errors against the step, on logarithmic axes.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> from matplotlib.figure import Figure
        >>> from shufflealg import SDE, Integrator
        >>> sde = SDE.linear(-1, [0.5], calculus="ito")
        >>> study = sde.convergence(Integrator.taylor(1), [1], 1, [4, 8], paths=100, seed=0)
        >>> study.plot(Figure().subplots()).get_xlabel()
        'step h'
        """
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


def _scientific(value: float) -> Formula:
    digits, _, exponent = (plain := f"{value:.3e}").partition("e")
    if not exponent:  # nan or inf
        return Formula(plain, rf"\text{{{plain}}}")
    return Formula(plain, rf"{digits} \times 10^{{{int(exponent)}}}" if int(exponent) else digits)


def _interval(low: float, high: float) -> Formula:
    return Formula(*map("[{}, {}]".format, _scientific(low), _scientific(high)))


def summarise(
    settings: Settings, duration: float, means: np.ndarray, covariance: np.ndarray, paths: int
) -> Convergence:
    """``means`` holds the mean squared errors over the paths, and ``covariance`` is theirs.

    Intervals are taken for the logarithms, by the delta method, as squared errors are skewed.
    """
    methods, steps, confidence = settings.methods, settings.steps, settings.confidence
    shape = len(methods), len(steps)
    of_logs = (covariance / np.outer(means, means)).reshape(shape + shape)
    sides = np.array([-1, 1]) * stdtrit(paths - 1, (1 + confidence) / 2)
    errors, sizes = means.reshape(shape), duration / np.array(steps)
    spreads = np.sqrt(np.maximum(np.einsum("ijij->ij", of_logs), 0))
    centred = np.log(sizes) - np.log(sizes).mean()
    fit = centred / (centred @ centred) / 2
    orders = np.log(errors) @ fit
    order_spreads = np.sqrt(np.maximum(np.einsum("j,ijik,k->i", fit, of_logs, fit), 0))
    return Convergence(
        settings.labels,
        steps,
        sizes,
        errors,
        errors[..., None] * np.exp(spreads[..., None] * sides),
        orders,
        orders[:, None] + order_spreads[:, None] * sides,
        confidence,
    )
