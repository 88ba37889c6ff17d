"""Parts as formulas that MathJax 2.7, 3 and 4 and KaTeX all accept, however long the result."""

import re
from collections.abc import Iterator, Sequence

from sympy import MatrixBase

from ..printing.budget import Budget, left_out, more
from ..printing.parts import (
    Checklist,
    Equations,
    Field,
    Heading,
    Outcome,
    Part,
    Table,
    Theorem,
    own_parts,
)
from ..printing.summands import TermOrder
from ..printing.texts import Formula, Text, capitalised
from .dispatch import parts_of
from .formulas import FormulaPrinter
from .layout.alignment import Row, aligned, broken_rows
from .prose import as_math, runs_of
from .rendering import OUTCOMES, LatexRenderer, ending_a_proof, has_reasons
from .style import Style

_STYLE = Style(width=480)
TERMS_IN_ALL, TERMS_PER_SUM = 120, 40
_MOST_ROWS, _MOST_COLUMNS = 16, 8
# MathJax gives up when more than 5,120 characters follow a macro.
_FORMULA_CHARACTERS = 4000
_MOST_FORMULAS = 8


def for_notebook(item: object, order: TermOrder | None = None) -> str:
    """Formulas between dollar signs. A long result shows its start, and a count of the rest."""
    formulas = _formulas(_lines(item, order), _MOST_FORMULAS)
    if len(formulas) == 1:
        return f"$\\displaystyle {formulas[0]}$"
    return "\n\n".join(f"$${formula}$$" for formula in formulas)


def one_formula(item: object) -> str:
    """LaTeX for use inside mathematics."""
    return _formulas(_lines(item, None), 1)[0]


def _lines(item: object, order: TermOrder | None) -> list[str]:
    if isinstance(item, MatrixBase) and not own_parts(item):
        return _corner(item, order)
    printer = FormulaPrinter(_STYLE, Budget(TERMS_IN_ALL, TERMS_PER_SUM), order)
    parts = parts_of(item, printer, _STYLE.ems)
    return _Notebook(printer, parts).render(parts)


def _corner(matrix: MatrixBase, order: TermOrder | None) -> list[str]:
    """As much of the top left as one formula holds. It may be wide, as a notebook can scroll."""
    rows, columns = _MOST_ROWS, _MOST_COLUMNS
    while True:
        corner = matrix[:rows, :columns]
        printer = FormulaPrinter(_STYLE, Budget(TERMS_IN_ALL, TERMS_PER_SUM), order)
        parts = parts_of(corner, printer, _STYLE.ems if corner.cols == 1 else None)
        lines = _Notebook(printer, parts).render(parts)
        if corner.cols <= 1 or max(map(len, lines)) <= _FORMULA_CHARACTERS:
            break
        rows, columns = max(corner.rows * 2 // 3, 1), corner.cols * 2 // 3
    counts = {"row": matrix.rows - corner.rows, "column": matrix.cols - corner.cols}
    rest = " and ".join(more(count, noun) for noun, count in counts.items() if count)
    return [*lines, rf"\text{{({rest})}}"] if rest else lines


def _formulas(lines: list[str], most: int) -> list[str]:
    groups = _packed([Row("", _within_reach(line)) for line in lines])
    if hidden := [row for group in groups[most:] for row in group]:
        count = sum(row.right.count(r" \\ ") + 1 for row in hidden)
        groups[most - 1].append(Row("", left_out(count, "line")))
    return [aligned(group) for group in groups[:most]]


def _within_reach(latex: str) -> str:
    if len(latex) <= 1.1 * _FORMULA_CHARACTERS:
        return latex
    return r"\text{(too long to show here: use to}\_\text{latex)}"


def _packed(rows: Sequence[Row]) -> list[list[Row]]:
    groups: list[list[Row]] = [[]]
    used = 0
    for row in rows:
        size = sum(map(len, row)) + 12  # with the marks between the rows
        if groups[-1] and used + size > _FORMULA_CHARACTERS:
            groups.append([])
            used = 0
        groups[-1].append(row)
        used += size
    return groups


class _Notebook(LatexRenderer):
    """Gives lines of mathematics, which stand under each other at the left margin."""

    def __init__(self, printer: FormulaPrinter, parts: Sequence[Part]) -> None:
        super().__init__(printer)
        self._indent = r"\qquad " if len(parts) > 1 else ""

    def paragraph(self, text: object) -> list[str]:
        return self.wrapped(runs_of(text, self.printer), self.width)

    def _led(self, latex: str, text: object) -> list[str]:
        return self.paragraph(Text.of(Formula("", latex), " ", text))

    def _styled(self, font: str, text: str) -> str:
        return as_math(runs_of(capitalised(text), self.printer)).replace(r"\text{", font + "{")

    def heading(self, part: Heading) -> Iterator[str]:
        yield self._styled(r"\textbf", part.text)

    def outcome(self, part: Outcome) -> list[str]:
        return self._led(rf"\boxed{{{OUTCOMES[part.mark]}}}\;", capitalised(part.text))

    def field(self, part: Field) -> list[str]:
        value = part.value if isinstance(part.value, str) else self._formula(part.value)
        return self._led(self._styled(r"\textit", part.label + ":"), value)

    def _formula(self, item: object) -> Formula:
        return item if isinstance(item, Formula) else Formula("", self.printer.show(item))

    def checklist(self, part: Checklist) -> Iterator[str]:
        yield from self.paragraph(capitalised(part.caption) + ":")
        for holds, name, text in part.rows:
            yield from self._led(rf"\quad {OUTCOMES[holds]}\;", Text("%s: %s", name, text))

    def theorem(self, part: Theorem) -> list[str]:
        font = r"\textit" if part.kind == "proof" else r"\textbf"
        parts = list(part.parts)
        if part.kind == "proof":
            parts[-1] = ending_a_proof(parts[-1])
        lead = parts.pop(0) if isinstance(parts[0], str) else ""
        return self._led(self._styled(font, part.kind + "."), lead) + self.render(parts)

    def table(self, part: Table) -> list[str]:
        hidden = len(part.rows) - 2 * _MOST_ROWS
        lines = super().table(part._replace(rows=part.rows[: 2 * _MOST_ROWS]))
        return [*lines, rf"\text{{({more(hidden, 'row')})}}"] if hidden > 0 else lines

    def equations(self, part: Equations) -> Iterator[str]:
        width = self.width - self.ruler(self._indent)
        if has_reasons(part):
            rows = self.chain(part, width)
            if len(rows) > 1 and not rows[0].left and not rows[0].reason:
                yield self._indent + rows.pop(0).unaligned  # or it would push the reasons aside
        else:
            rows, _ = broken_rows(self.rows(part), width, self.ruler)
        for group in _packed(rows):
            yield self._indent + re.sub(r"\s+", " ", aligned(group))
