"""The result of a convergence study: its table and its plot."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

from ....printing.parts import Part, Table
from ....printing.reports import PrintedReport
from ....printing.texts import Formula, Text
from ....runtime.optional_packages import import_extra
from .plots import Curve, draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A longer name would make its column wider than its numbers do, and goes below the table.
_WIDEST_HEAD = 18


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
        ``errors[i, j]`` estimates E|y(T) − ŷ(T)|² for method i with ``steps[j]`` steps. With an
        observable φ it estimates E φ(y(T)) − E φ(ŷ(T)).
    orders : ndarray
        Each method's strong order: the slope of log √error against log h. With an observable it
        is the weak order, the slope of log |error|, and NaN where there is none to be seen.
    intervals, order_intervals : ndarray
        Like ``errors`` and ``orders``, with a last axis for the lower and upper confidence limits.
    confidence : float
    observable : Expr or None
    exact_mean : float or None
        E φ(y(T)), if the errors were measured against its closed form.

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
    observable: object = None
    exact_mean: float | None = None

    def _display_parts(self) -> list[Part]:
        """One table, with a column for each method."""
        level = f"{100 * self.confidence:g}%"
        heads, key = [Text("steps")], []
        for place, label in enumerate(self.labels, 1):
            is_long = len(label) > _WIDEST_HEAD and len(self.labels) > 1
            heads.append(Text("method %s", str(place)) if is_long else Text("%s", label))
            key += [Text("Method %s is %s.", str(place), label)] if is_long else []
        rows: list[Sequence[object]] = [heads]
        for j, steps in enumerate(self.steps):
            rows.append([steps, *map(_with_uncertainty, self.errors[:, j], self.intervals[:, j])])
        rows.append([Text("order"), *map(_order, self.orders, self.order_intervals)])
        table = Table(rows, row_rules=[0, len(self.steps)], column_rules=[0])
        if self.observable is None:
            lead = "Mean-square errors and strong orders, with %s intervals:"
            return [Text(lead, level), table, *key]
        if self.exact_mean is None:
            mean = Text("that of a reference solution on the same paths")
        else:
            mean = Text("the exact mean, %s,", f"{self.exact_mean:.6g}")
        lead = (
            "Weak errors and orders for %s, with %s intervals. An error is %s minus the method's:"
        )
        return [Text(lead, self.observable, level, mean), table, *key, *self._remarks()]

    def _remarks(self) -> Iterator[Text]:
        clear_ones = stands_out(self.intervals)
        if hidden := list(compress(self.labels, clear_ones.sum(axis=1) < 2)):
            yield Text(
                "Noise hides the slope of %s: it needs two errors that are twice their "
                "uncertainty. Take more paths or larger steps; there may also be no error to see.",
                " and of ".join(hidden),
            )
        for label, order, clear in zip(self.labels, self.orders, clear_ones, strict=True):
            if clear.sum() > 1 and np.isnan(order):
                yield Text(
                    "The error of %s changes sign, and has no slope. Take more steps.", label
                )
            elif clear.sum() > 1 and not clear.all():
                used = ", ".join(map(str, compress(self.steps, clear)))
                yield Text("The order of %s is from %s steps: noise hides the rest.", label, used)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the errors against the step on logarithmic axes, with reference slopes.

        Strong errors are drawn as roots of mean squares. A weak error that noise hides is hollow.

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
        if self.observable is None:
            errors, limits = np.sqrt(self.errors), np.sqrt(self.intervals)
            clear, title, unit = np.ones(errors.shape, bool), "root-mean-square", Fraction(1, 2)
        else:
            errors, clear = np.abs(self.errors), stands_out(self.intervals)
            title, unit = "weak", Fraction(1)
            limits = (self.intervals * np.sign(self.errors)[..., None]).clip(0)
        curves = list(map(Curve, self.labels, self.orders, errors, np.sort(limits), clear))
        draw(ax, self.step_sizes, curves, f"{title} error at T", unit)
        return ax


def stands_out(intervals: np.ndarray) -> np.ndarray:
    """Whether an error is twice its uncertainty. A smaller one has no logarithm to speak of."""
    low, high = np.moveaxis(intervals, -1, 0)
    return np.asarray(np.abs(low + high) / 2 > high - low)


def _with_uncertainty(value: float, interval: np.ndarray) -> Formula:
    """The uncertainty is the longer side of the interval, rounded up."""
    uncertainty = np.abs(interval - value).max()
    power = int(f"{max(abs(value), uncertainty):.2e}".partition("e")[2] or 0)
    digits = f"{value / 10.0**power:.2f} ± {np.ceil(100 * uncertainty / 10.0**power) / 100:.2f}"
    latex = digits.replace("±", r"\pm")
    return Formula(f"({digits})e{power:+03}", rf"({latex}) \times 10^{{{power}}}")


def _order(order: float, interval: np.ndarray) -> Formula | Text:
    if np.isnan(order):
        return Text("unknown")
    digits = f"{order:.2f} ± {np.ceil(100 * (interval[1] - order)) / 100:.2f}"
    return Formula(digits, digits.replace("±", r"\pm"))
