"""The parts that stand for any object: its own, or those of a formula, a matrix or a list."""

from collections.abc import Iterator, Sequence
from numbers import Real

from sympy import Basic, MatrixBase, Piecewise, S
from sympy.core.relational import Relational
from sympy.printing.defaults import Printable

from ..algebra.scalars.exact import brief
from ..printing.budget import more
from ..printing.front_ends import Shown, ShownMatrix
from ..printing.parts import Displayed, Equations, Line, Notation, Part, own_parts
from ..printing.reports import PrintedReport
from ..printing.spelling import Spelled
from ..printing.texts import Formula, Text
from ..runtime.errors import InvalidTypeError, InvalidValueError
from .formulas import FormulaPrinter
from .matrices import MatrixLayout, row_labels
from .style import require_latex

_DEEPEST = 8


def is_formula(item: object, depth: int = 0) -> bool:
    """Whether it can be written as one formula. The depth ends a list that holds itself."""
    if _is_report(item) or depth > _DEEPEST:
        return False
    if isinstance(item, dict):
        item = [*item, *item.values()]
    if isinstance(item, list | tuple | set | frozenset):
        return all(part is not item and is_formula(part, depth + 1) for part in item)
    return item is None or isinstance(item, Printable | Shown | Real | str)


def _is_report(item: object) -> bool:
    """Whether it has only parts, and no form as one formula."""
    has_formula = isinstance(item, Spelled | MatrixBase | type)
    return isinstance(item, PrintedReport) or (isinstance(item, Displayed) and not has_formula)


def has_latex(item: object) -> bool:
    members = _members(item) if type(item) in (dict, list, tuple) else [item]
    return item is not None and all(_is_report(x) or is_formula(x, 1) for x in members)


def is_one_display(parts: Sequence[Part]) -> bool:
    """Whether it can take punctuation, and go inside a formula."""
    if len(parts) == 1 and isinstance(parts[0], Notation):
        return is_one_display(parts[0].parts)
    return len(parts) == 1 and isinstance(parts[0], Equations)


def _displays(parts: Sequence[Part]) -> list[Part]:
    """The parts without their paragraphs, which cannot go inside a formula."""
    return [
        part._replace(parts=_displays(part.parts)) if isinstance(part, Notation) else part
        for part in parts
        if not isinstance(part, str)
    ]


def parts_of(
    item: object,
    printer: FormulaPrinter,
    width: float | None,
    lhs: object = None,
    space: object = None,
) -> Sequence[Part]:
    """``width`` is the room for it in ems, or None if it must stay in one piece."""
    if space is not None and not isinstance(item, MatrixBase):
        raise InvalidValueError(f"space labels a Matrix, and this is {brief(item)}. Leave it out.")
    if not has_latex(item):
        raise InvalidTypeError(
            f"There is no LaTeX for a {type(item).__name__}: {brief(item)}. Pass a result of "
            "shufflealg, a SymPy object, or a list of those."
        )
    if isinstance(item, str) or not is_formula(item):
        if lhs is not None:
            raise InvalidValueError("Text, verdicts and proofs have no left-hand side. Drop lhs.")
        return list(_prose(item, printer))
    parts = own_parts(item) if lhs is None and space is None else ()
    if parts and (width is not None or is_one_display(parts := _displays(parts))):
        return parts
    rows = item._row_names() if isinstance(item, ShownMatrix) else ()
    item = item._shown_entries() if isinstance(item, ShownMatrix) else item
    printer.functions.drop_arguments([lhs, *_members(item)])
    if isinstance(lhs, list | tuple | MatrixBase):
        return [Equations(_row_by_row(lhs, item))]
    name = None if lhs is None else _side(lhs)
    if isinstance(item, MatrixBase):
        labels = None if space is None else row_labels(space, item, printer)
        return MatrixLayout(item, printer, labels, name, width).parts(rows)
    if isinstance(item, Piecewise) and _is_too_wide(item, printer, width):
        return [Equations(_case_by_case(name, item))]
    if name is None and width is not None and (lines := _aligned(item, printer)):
        return [Equations(lines)]
    return [Equations([Line(name, "" if name is None else "=", _as_formula(item, printer))])]


def _members(item: object) -> list[object]:
    if isinstance(item, dict):
        return [*item, *item.values()]
    if isinstance(item, MatrixBase):
        return list(item.values())
    return list(item) if isinstance(item, list | tuple) else [item]


def _prose(item: object, printer: FormulaPrinter) -> Iterator[Part]:
    if isinstance(item, str):
        yield from [item] if isinstance(item, Text) else item.split("\n\n")
    elif _is_report(item):
        yield from own_parts(item)
    elif is_formula(item):
        yield from parts_of(item, printer, printer.style.ems)
    else:
        keyed = item.items() if isinstance(item, dict) else [(None, x) for x in _members(item)]
        for place, (key, member) in enumerate(keyed):
            if printer.budget.is_spent(place):
                yield f"({more(len(keyed) - place, 'item')})"
                return
            printer.budget.take(printer.budget.per_sum // 4)
            yield from [] if key is None else [Text.of(key, ":")]
            yield from _prose(member, printer)


def _aligned(item: object, printer: FormulaPrinter) -> list[Line]:
    """A line for each entry of a dict, or for each of several equations."""
    if isinstance(item, dict):
        lines = [Line(_as_formula(key, printer), ":", value) for key, value in item.items()]
    elif isinstance(item, list | tuple) and all(isinstance(x, Relational) for x in item):
        lines = [Line(None, "", x) for x in item]
    else:
        return []
    return [line._replace(right=_as_formula(line.right, printer)) for line in lines]


def _is_too_wide(item: Basic, printer: FormulaPrinter, width: float | None) -> bool:
    """A notebook, which has a budget, can scroll."""
    is_bounded = width is not None and not printer.budget.is_limited
    return is_bounded and printer.ruler(printer.show(item)) > (width or 0)


def _case_by_case(name: object, cases: Piecewise) -> list[Line]:
    """The lines of a brace cannot break, so wide cases do without it."""
    lines = []
    for value, condition in cases.args:
        when = Text("otherwise") if condition is S.true else Text("for %s", condition)
        lines.append(Line(name, "" if name is None else "=", value, when))
    return lines


def _as_formula(item: object, printer: FormulaPrinter) -> object:
    """Inside a formula a string is a name, and not a sentence."""
    return Formula("", printer.show(item)) if item is None or isinstance(item, str) else item


def _side(lhs: object) -> object:
    return lhs if isinstance(lhs, Basic | Printable) else Formula("", require_latex(lhs, "lhs"))


def _row_by_row(names: Sequence[object], values: object) -> list[Line]:
    if (
        not isinstance(values, list | tuple | MatrixBase)
        or len(values) != len(names)
        or not len(names)
    ):
        raise InvalidValueError(
            f"lhs lists {len(names)} left-hand sides, which needs a list or a Matrix with as many "
            "entries, and at least one. Give one lhs for each entry, or a single lhs."
        )
    return [Line(_side(name), "=", value) for name, value in zip(names, values, strict=True)]
