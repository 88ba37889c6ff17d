"""The rows of a display, aligned at the relation if the left-hand sides are short."""

from typing import NamedTuple

from .lines import LineBreaker
from .widths import Ruler


class Row(NamedTuple):
    """What stands before and after the alignment mark, and the reason at the far right."""

    left: str
    right: str
    reason: str = ""

    @property
    def aligned(self) -> str:
        gap = "" if self.right.startswith(("=", "<", ">", "\\q", "\\le", "\\geq")) else " "
        return tidy(f"{self.left} &{gap}{self.right}")

    @property
    def unaligned(self) -> str:
        return tidy(
            f"{self.left} {self.right}" + (rf" \qquad {self.reason}" if self.reason else "")
        )


def tidy(latex: str) -> str:
    """Thin spaces mark where factors may break. TeX puts its own beside \\left and \\right."""
    return latex.replace(r"\,\left", r"\left").replace(r"\right)\,", r"\right) ").strip()


def aligned(rows: list[Row], newline: str = " ") -> str:
    """The rows as one formula."""
    if len(rows) == 1:
        return rows[0].unaligned
    body = rf" \\{newline}".join(
        f"{x.aligned} && {x.reason}" if x.reason else x.aligned for x in rows
    )
    # MathJax takes a sign after an indent for a unary one, unless something stands before it.
    body = body.replace("quad + ", "quad {}+ ").replace("quad - ", "quad {}- ")
    return rf"\begin{{aligned}}{newline}{body}{newline}\end{{aligned}}"


def broken_rows(whole: list[Row], width: float, ruler: Ruler) -> tuple[list[Row], float]:
    """The rows, and by how many ems the widest is too wide."""
    margin = max(ruler(row.left) for row in whole)
    if margin + max(ruler(row.right) for row in whole) <= width:
        return whole, 0
    hangs = margin <= 0.3 * width
    breaker = LineBreaker(width - margin if hangs else width, ruler)
    rows = []
    for left, right, _ in whole:
        if hangs:
            first, *rest = breaker.lines(right, 0, 1 if left else 0)
            rows.append(Row(left, first.indented))
        else:
            rest = (breaker.lines(left, 0, 2) if left else []) + breaker.lines(right, 1, 2)
        rows += [Row("", line.indented) for line in rest]
    return rows, breaker.overflow
