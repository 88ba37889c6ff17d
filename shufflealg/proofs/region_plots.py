"""A region of one parameter, drawn on its line."""

from typing import Any

from sympy import Interval, Set, Symbol, Union

from ..printing.names import symbol_name
from ..printing.one_line import one_line
from ..runtime.optional_packages import import_extra

_COLOUR = "tab:blue"


def plot_region(region: Set, parameter: Symbol, ax: Any) -> Any:
    """An end that belongs to the region is a full dot, and one that does not is an open dot."""
    if ax is None:
        _, ax = import_extra("matplotlib.pyplot").subplots(figsize=(6, 1.4), layout="constrained")
    pieces = region.args if isinstance(region, Union) else [region]
    ends = sorted({x for piece in pieces for x in piece.boundary}, key=float)
    places = [float(x) for x in ends] or [0.0]
    room = (places[-1] - places[0]) / 3 or 1
    left, right = places[0] - room, places[-1] + room
    ax.axhline(0, color="0.7", linewidth=1, zorder=1)
    for piece in pieces:
        if isinstance(piece, Interval):
            span = max(float(piece.start), left), min(float(piece.end), right)
            ax.plot(span, (0, 0), color=_COLOUR, linewidth=4, solid_capstyle="butt")
    for end in ends:
        inside = _COLOUR if end in region else "white"
        ax.plot(float(end), 0, "o", color=_COLOUR, markerfacecolor=inside, markersize=9)
    if ends:
        ax.set_xticks(places, [one_line(x) if x.is_Rational else f"{float(x):.4g}" for x in ends])
    ax.set(xlim=(left, right), yticks=[], xlabel=f"${symbol_name(parameter.name)}$")
    ax.set_title(
        "where the statement holds" if not region.is_empty else "the statement holds nowhere",
        fontsize="medium",
    )
    ax.spines[["left", "right", "top"]].set_visible(False)
    return ax
