"""A scheme's region of mean-square stability, drawn over the equation's."""

from typing import TYPE_CHECKING

from sympy import Dummy, lambdify
from sympy.core.function import AppliedUndef

from ...runtime.errors import InvalidValueError
from ...runtime.optional_packages import import_extra
from ..analysis.stability import stability_function
from ..kinds.definition import Definition

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Z_RANGE, _W_RANGE, _POINTS = (-5, 3), (0, 6), 401
_EQUATION = "the equation: 2z + w < 0"


def plot_stability(method: Definition, label: str, ax: "Axes | None") -> "Axes":
    z, w = Dummy("z", real=True), Dummy("w", positive=True)
    factor = stability_function(method, z, w)
    if unknowns := factor.free_symbols - {z, w} | factor.atoms(AppliedUndef):
        names = ", ".join(sorted(map(str, unknowns)))
        raise InvalidValueError(
            f"A plot needs numbers, but the scheme still has {names} in it. Give each a value with "
            "scheme.subs({parameter: value})."
        )
    np = import_extra("numpy")
    if ax is None:
        _, ax = import_extra("matplotlib.pyplot").subplots(layout="constrained")
    left, right = _Z_RANGE if ax.get_autoscalex_on() else ax.get_xlim()
    bottom, top = _W_RANGE if ax.get_autoscaley_on() else ax.get_ylim()
    ax.set(xlim=(left, right), ylim=(bottom, top), xlabel="z = λt", ylabel="w = μ²t")
    if _EQUATION not in ax.get_legend_handles_labels()[1]:
        edge = min(left, right, 0)
        ax.fill([edge, 0, edge], [0, 0, -2 * edge], color="0.88", label=_EQUATION)
    zs, ws = np.meshgrid(np.linspace(left, right, _POINTS), np.linspace(0, top, _POINTS))
    with np.errstate(all="ignore"):
        values = lambdify([z, w], factor, "numpy")(zs, ws) + 0 * zs
    # Poles and overflows are unstable, and a bounded surface has smooth contours beside them.
    values = np.minimum(np.nan_to_num(values, nan=2), 2)
    (line,) = ax.plot([], [], label=label)
    if values.min() < 1:
        ax.contourf(zs, ws, values, [-1, 1], colors=[line.get_color()], alpha=0.2)
        ax.contour(zs, ws, values, [1], colors=[line.get_color()])
    ax.legend(fontsize="small")
    return ax
