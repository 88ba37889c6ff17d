"""The parts of a ``Text`` as LaTeX: harmless words, and formulas."""

from ..printing.escapes import text_runs
from ..printing.signs import signs_in_latex
from ..printing.texts import Formula, Signs, Text
from .formulas import FormulaPrinter

#: Words at the even places, and formulas at the odd ones.
Runs = list[str]


def runs_of(item: object, printer: FormulaPrinter) -> Runs:
    runs = [""]
    for piece in item.pieces if isinstance(item, Text) else [item]:
        first, *rest = (
            text_runs(piece) if isinstance(piece, str) else ["", math(piece, printer), ""]
        )
        if not runs[-1] and not first and rest and len(runs) > 1:
            runs[-2:] = [f"{runs[-2]} {rest[0]}", *rest[1:]]  # $a$$b$ would start a display
        else:
            runs[-1:] = [runs[-1] + first, *rest]
    return runs


def as_math(runs: Runs) -> str:
    """A sentence for use inside a formula."""
    return "".join(
        run if place % 2 else rf"\text{{{run}}}" for place, run in enumerate(runs) if run
    )


def math(item: object, printer: FormulaPrinter) -> str:
    """Whatever a part may hold in the place of a formula."""
    if isinstance(item, Formula):
        return item.latex
    if isinstance(item, str):
        return as_math(runs_of(item, printer))
    if not isinstance(item, Signs):
        return "" if item is None else printer.show(item)
    values = [math(piece, printer) for piece in item.pieces if type(piece) is not str]
    signs = [piece if type(piece) is str else None for piece in item.pieces]
    return signs_in_latex(signs, values, printer.style.letters)
