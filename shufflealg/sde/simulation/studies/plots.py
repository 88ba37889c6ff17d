"""Errors against the step on logarithmic axes, with lines of known slope beside them."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import cycle
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A reference line runs this many times below the curves that it belongs to.
_GAP = 1.6
# With more curves, the legend finds no free corner.
_MOST_INSIDE = 4


class Curve(NamedTuple):
    """``limits`` has a lower and an upper one for each error. ``is_clear`` marks the sure ones."""

    label: str
    order: float
    errors: np.ndarray
    limits: np.ndarray
    is_clear: np.ndarray


def draw(
    ax: "Axes", sizes: np.ndarray, curves: Sequence[Curve], title: str, unit: Fraction
) -> None:
    """A reference slope is the multiple of ``unit`` that is nearest to an order."""
    by_size, entries = np.argsort(sizes), []
    heights: dict[Fraction, list[float]] = {}
    for marker, (label, order, errors, limits, is_clear) in zip(cycle("osD^v"), curves):
        bars = np.abs(limits.T - errors)[:, by_size]
        drawn = ax.errorbar(sizes[by_size], errors[by_size], bars, marker=marker, ms=4, capsize=3)
        # A name is text, and Matplotlib would read what stands between dollar signs.
        name = label.replace("$", r"\$")
        drawn.set_label(f"{name}: " + ("no order" if np.isnan(order) else f"order {order:.2f}"))
        entries.append(drawn)
        hollow = {"ms": 4, "color": drawn[0].get_color(), "mfc": "white", "zorder": 3}
        if not is_clear.all():
            ax.plot(sizes[~is_clear], errors[~is_clear], marker, **hollow)
        if order > unit / 2:
            slope = round(order / unit) * unit
            heights.setdefault(slope, []).extend((errors / sizes ** float(slope))[is_clear])
    ends = sizes[by_size[[0, -1]]]
    for dashes, slope in zip(cycle(["--", ":", "-."]), sorted(heights)):
        line = min(heights[slope]) / _GAP * ends ** float(slope)
        ax.plot(ends, line, dashes, color="gray", linewidth=1, label=f"slope {slope}")
    ax.set_xscale("log", base=2)
    ax.set(yscale="log", xlabel="step h", ylabel=title)
    ax.grid(alpha=0.3)
    slopes = ax.get_lines()[len(ax.get_lines()) - len(heights) :]
    handles = [*entries, *slopes]
    if len(curves) > _MOST_INSIDE:
        ax.legend(handles=handles, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    else:
        ax.legend(handles=handles, fontsize="small")
