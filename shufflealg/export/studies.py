"""A convergence study as one table for each method."""

from typing import Any

from ..printing.escapes import text_runs
from .blocks import Block, Display, Equation, Prose
from .matrices import array, stacked


def is_study(item: Any) -> bool:
    """By name, as importing the class would need NumPy and SciPy."""
    kind = type(item)
    return kind.__name__ == "Convergence" and kind.__module__.startswith("shufflealg.")


def study_blocks(study: Any) -> list[Block]:
    blocks: list[Block] = []
    level = f"{100 * study.confidence:g}"
    head = rf"\text{{steps}} & \text{{mean-square error}} & {level}\%\text{{ interval}}"
    for i, label in enumerate(study.labels):
        low, high = study.order_intervals[i]
        order = f"{study.orders[i]:.2f}, with {level}% interval [{low:.2f}, {high:.2f}]"
        name = label.replace('"', "")  # TeX would set both quotes as closing ones
        lead = f"{name}: strong order {order}."
        rows = (
            f"{steps} & {_scientific(error)} & [{', '.join(map(_scientific, interval))}]"
            for steps, error, interval in zip(
                study.steps, study.errors[i], study.intervals[i], strict=True
            )
        )
        table = array("rcc", head, stacked(rows))
        blocks += [Prose(text_runs(lead), True), Display([Equation("", table)])]
    return blocks


def _scientific(value: float) -> str:
    digits, _, exponent = f"{value:.3e}".partition("e")
    if not exponent:
        return rf"\text{{{digits}}}"  # nan or inf
    return rf"{digits} \times 10^{{{int(exponent)}}}" if int(exponent) else digits
