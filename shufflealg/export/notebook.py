"""Display in IPython and Jupyter, in LaTeX that both MathJax and KaTeX accept."""

import re
import sys
from collections.abc import Iterator
from itertools import islice
from typing import Any

from sympy import Basic, MatrixBase
from sympy.core._print_helpers import Printable

from ..printing.budget import Budget, more
from ..printing.spelling import Spelled
from ..printing.summands import TermOrder
from .blocks import Block, Display, Prose
from .dispatch import REPORTS, blocks_of, is_formula, is_report
from .formulas import FormulaPrinter
from .layout.alignment import Row, aligned, broken_rows
from .layout.widths import Ruler
from .plain_text import PlainPrinter
from .studies import is_study
from .style import Style

_WIDTH_POINTS = 460
_TERMS_IN_ALL, _TERMS_PER_SUM = 120, 40
_MOST_ROWS, _MOST_COLUMNS = 16, 8
# Up to this many nodes, plain text is left to IPython and to the user's init_printing.
_SMALL = 300
_ITEMS_SEARCHED = 1000
_SYMPY_FORMATS = {"text/latex", "image/png", "image/svg+xml"}


def install() -> None:
    """Take over the display of this package's results, if IPython is running.

    Formatters registered by type would not do: init_printing replaces those of lists and dicts,
    and adds image formatters that order a long sum in quadratic time. So the choice is made one
    level up, in the shell's own formatter, which still gets every other object unchanged.
    """
    get_shell = getattr(sys.modules.get("IPython"), "get_ipython", None)
    shell = get_shell and get_shell()
    if shell is None:
        return
    formatter = shell.display_formatter
    original = formatter.format

    def format_object(item: Any, include: Any = None, exclude: Any = None) -> Any:
        is_ours = any(isinstance(node, (Spelled, *REPORTS)) for node in _nodes(item))
        if not is_ours and not is_study(item):
            return original(item, include=include, exclude=exclude)
        makers: dict[str, Any] = {}
        if len(list(islice(_nodes(item), _SMALL + 1))) > _SMALL:
            makers["text/plain"] = short_text
        skipped = {*(exclude or ()), *makers, *_SYMPY_FORMATS}
        data, metadata = original(item, include=include, exclude=skipped)
        wants_latex = Printable._repr_latex_ is not Printable._repr_disabled
        if wants_latex and (is_report(item) or is_formula(item)):
            makers["text/latex"] = notebook_latex
        order = TermOrder()  # shared, so that a long sum is sorted once
        for kind, make in makers.items():
            is_asked_for = kind in (include or [kind]) and kind not in (exclude or ())
            if is_asked_for and formatter.formatters[kind].enabled:
                data[kind] = make(item, order)
        return data, metadata

    formatter.format = format_object


def _nodes(item: Any) -> Iterator[Any]:
    """The item and what it holds. What is shared or holds itself is opened once."""
    waiting, opened = [item], {}
    while waiting:
        node = waiting.pop()
        yield node
        if id(node) not in opened and (parts := _parts(node)):
            opened[id(node)] = node
            waiting += parts


def _parts(node: Any) -> Any:
    if isinstance(node, MatrixBase):
        return node.values()
    if isinstance(node, Basic):
        return node.args
    if type(node) is dict:
        return [part for pair in islice(node.items(), _ITEMS_SEARCHED) for part in pair]
    if type(node) in (list, tuple, set, frozenset):
        return list(islice(node, _ITEMS_SEARCHED))
    return ()


def short_text(item: Any, order: TermOrder | None = None) -> str:
    budget = Budget(_TERMS_IN_ALL // 2, _TERMS_PER_SUM // 2)
    return str(PlainPrinter(budget, order).doprint(item))


def notebook_latex(item: Any, order: TermOrder | None = None) -> str:
    """One formula, with the first terms of a long result and a count of the rest."""
    style = Style(width=_WIDTH_POINTS)
    printer = FormulaPrinter(style, Budget(_TERMS_IN_ALL, _TERMS_PER_SUM), order)
    is_matrix = isinstance(item, MatrixBase)
    blocks = _corner(item, printer) if is_matrix else blocks_of(item, printer, style.ems)
    if len(blocks) == 1 and isinstance(blocks[0], Display):
        return f"$\\displaystyle {_display(blocks[0], style.ems, printer.ruler)}$"
    rows = []
    for block in blocks:
        if isinstance(block, Display):
            rows.append(Row("", r"\qquad " + _display(block, style.ems - 2, printer.ruler)))
        else:
            rows += [Row("", line) for line in _wrapped(block, style.ems, printer.ruler)]
    return f"$\\displaystyle {aligned(rows)}$"


def _corner(matrix: MatrixBase, printer: FormulaPrinter) -> list[Block]:
    """The top left of a matrix. A wide one stays whole, as a notebook can scroll."""
    corner = matrix[:_MOST_ROWS, :_MOST_COLUMNS]
    blocks = blocks_of(corner, printer, printer.style.ems if matrix.cols == 1 else None)
    counts = {"row": matrix.rows - corner.rows, "column": matrix.cols - corner.cols}
    rest = " and ".join(more(count, noun) for noun, count in counts.items() if count)
    return [*blocks, Prose([f"({rest})"])] if rest else blocks


def _display(display: Display, width: float, ruler: Ruler) -> str:
    rows, _ = broken_rows(display, width, ruler)
    return aligned(rows)


def _wrapped(prose: Prose, width: float, ruler: Ruler) -> list[str]:
    """Text inside a formula does not wrap by itself."""
    lines, used = [""], 0.0
    for place, run in enumerate(prose.runs):
        words = [rf"\text{{{word}}}" for word in re.findall(r" *[^ ]+ *| +", run)]
        for piece in [f"{{{run}}}"] if place % 2 else words:
            if used + ruler(piece) > width and lines[-1].endswith(" }"):
                lines.append("")
                used = 0
            is_text = piece.startswith(r"\text{") and re.search(r"\\text\{[^{}]*\}$", lines[-1])
            lines[-1] = lines[-1][:-1] + piece[6:] if is_text else lines[-1] + piece
            used += ruler(piece)
    return lines
