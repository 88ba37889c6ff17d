"""Which blocks stand for which object."""

from numbers import Real
from typing import Any

from sympy import Basic, MatrixBase
from sympy.core._print_helpers import Printable

from ..algebra.scalars import brief
from ..printing.budget import more
from ..printing.escapes import text_runs
from ..proofs.certificates.evidence import Certificate
from ..proofs.verdicts import Derivation, Step, Verdict
from ..runtime.errors import InvalidTypeError, InvalidValueError
from .blocks import Block, Display, Equation, Prose
from .formulas import FormulaPrinter
from .layout.lines import split_at_relation
from .matrices import MatrixLayout, row_labels
from .reports import (
    certificate_blocks,
    derivation_blocks,
    function_definitions,
    step_blocks,
    verdict_blocks,
)
from .studies import is_study, study_blocks
from .style import require_latex

_REPORTS: dict[type, Any] = {
    Verdict: verdict_blocks,
    Certificate: certificate_blocks,
    Derivation: derivation_blocks,
    Step: step_blocks,
}
REPORTS = tuple(_REPORTS)


def is_formula(item: Any, depth: int = 0) -> bool:
    """Whether it can be written as one formula. The depth ends a list that holds itself."""
    if isinstance(item, REPORTS) or depth > 8:
        return False
    if isinstance(item, dict):
        item = [*item, *item.values()]
    if isinstance(item, list | tuple | set | frozenset):
        return all(part is not item and is_formula(part, depth + 1) for part in item)
    return item is None or isinstance(item, Printable | Real | str) or hasattr(item, "_latex")


def is_report(item: Any) -> bool:
    """Whether it is set as sentences and displays."""
    if type(item) in (list, tuple):
        return bool(item) and all(isinstance(part, REPORTS) for part in item)
    return isinstance(item, REPORTS) or is_study(item)


def blocks_of(
    item: Any, printer: FormulaPrinter, width: float | None, lhs: Any = None, space: Any = None
) -> list[Block]:
    """``width`` is the room for a matrix in ems, or None if it must stay in one piece."""
    if space is not None and not isinstance(item, MatrixBase):
        raise InvalidValueError(f"space labels a Matrix, and this is {brief(item)}. Leave it out.")
    if isinstance(item, str) or is_report(item):
        if lhs is not None:
            raise InvalidValueError("Text, verdicts and proofs have no left-hand side. Drop lhs.")
        return _prose_blocks(item, printer)
    if item is None or not is_formula(item):
        raise InvalidTypeError(
            f"There is no LaTeX for a {type(item).__name__}: {brief(item)}. Pass a result of "
            "shufflealg, a SymPy object, or a list of those."
        )
    if isinstance(lhs, list | tuple | MatrixBase):
        return [Display(_row_by_row(lhs, item, printer))]
    name = "" if lhs is None else _side(lhs, printer)
    if isinstance(item, MatrixBase):
        labels = None if space is None else row_labels(space, item, printer)
        return MatrixLayout(item, printer, labels, name, width).blocks()
    latex = printer.show(item)
    return [
        Display([Equation(name, "= " + latex) if name else Equation(*split_at_relation(latex))])
    ]


def _prose_blocks(item: Any, printer: FormulaPrinter) -> list[Block]:
    if isinstance(item, str):
        return [Prose(text_runs(text), True) for text in item.split("\n\n")]
    if is_study(item):
        return study_blocks(item)
    if isinstance(item, REPORTS):
        build = next(build for kind, build in _REPORTS.items() if isinstance(item, kind))
        return [*function_definitions(item, printer), *build(item, printer)]
    blocks: list[Block] = []
    for place, part in enumerate(item):
        if printer.budget.is_spent(place):
            return [*blocks, Prose([f"({more(len(item) - place, 'item')})"], True)]
        blocks += _prose_blocks(part, printer)
    return blocks


def _side(lhs: Any, printer: FormulaPrinter) -> str:
    return printer.show(lhs) if isinstance(lhs, Basic | Printable) else require_latex(lhs, "lhs")


def _row_by_row(names: Any, values: Any, printer: FormulaPrinter) -> list[Equation]:
    if (
        not isinstance(values, list | tuple | MatrixBase)
        or len(values) != len(names)
        or not len(names)
    ):
        raise InvalidValueError(
            f"lhs lists {len(names)} left-hand sides, which needs a list or a Matrix with as many "
            "entries, and at least one. Give one lhs for each entry, or a single lhs."
        )
    return [
        Equation(_side(name, printer), "= " + printer.show(value))
        for name, value in zip(names, values, strict=True)
    ]
