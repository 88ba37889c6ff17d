"""What the manuscript and the notebook share: lines, tables and notation as LaTeX."""

import re
from collections.abc import Iterator, Sequence

from ..printing.budget import left_out
from ..printing.parts import Equations, Line, Notation, Part, Renderer, Table
from ..printing.texts import Formula, Text
from .formulas import FormulaPrinter
from .layout.alignment import Row, broken_rows, tidy
from .layout.lines import LineBreaker, split_at_relation
from .matrices import MOST_ROWS, array
from .prose import Runs, math, runs_of

OUTCOMES = {
    True: r"\checkmark\ \textbf{Holds}",
    False: r"\boldsymbol{\times}\ \textbf{FAILS}",
    None: r"\textbf{? Undecided}",
    "partly": r"\textbf{Holds in part}",
}
_RELATIONS = {"≥": r"\geq", "≤": r"\leq", "≠": r"\neq", "∈": r"\in", "←": r"\leftarrow"}
_SHARE_OF_A_FIRST_LINE = 0.62
# In ems: between a line and its reason, and the least room in which a reason may start.
_GAP, _NARROWEST = 1.0, 12
_CHARACTERS_IN_AN_ARRAY = 2500
# Reasons are set in smaller type.
_SMALL_TYPE = 0.93


class LatexRenderer(Renderer):
    def __init__(self, printer: FormulaPrinter) -> None:
        self.printer, self.ruler, self.width = printer, printer.ruler, printer.style.ems

    def notation(self, part: Notation) -> list[str]:
        with self.printer.own_notation(part.grades):
            for key, value in part.stand_ins.items():
                self.printer.stand_ins[key] = math(value, self.printer)
            if part.drops_arguments:
                self.printer.functions.drop_arguments(_right_sides(part.parts), always=True)
            return self.render(part.parts)

    def table(self, part: Table) -> list[str]:
        """A table that is too wide goes in panels."""
        cells = [[math(cell, self.printer) for cell in row] for row in part.rows]
        if part.is_list:
            return self._list(cells)

        def latex(columns: Sequence[int]) -> str:
            rules = [k for k, j in enumerate(columns) if j in part.column_rules]
            rows = [[row[j] for j in columns if j < len(row)] for row in cells]
            return array(rows, part.row_rules, rules)

        panels = [[0]]  # each has the first column, which names the rows
        for j in range(1, max(map(len, cells))):
            if len(panels[-1]) > 1 and self.ruler(latex([*panels[-1], j])) > self.width:
                panels.append([0])
            panels[-1].append(j)
        parts: list[Part] = []
        for panel in panels:
            parts += ["It continues to the right with"] if parts else []
            parts.append(Equations([Line(None, "", Formula("", latex(panel)))]))
        return self.render(parts)

    def _list(self, cells: list[list[str]]) -> list[str]:
        """Each array has the header, and is short enough for a page and for a notebook."""
        header, *rows = cells
        used = sum(max(self.ruler(row[j]) for row in cells) + 1 for j in range(len(header) - 1))
        breaker = LineBreaker(max(self.width - used - 1.2, _NARROWEST), self.ruler)
        arrays: list[list[list[str]]] = [[]]
        for *front, formula in rows:
            for k, line in enumerate(breaker.lines(formula, 0, 1)):
                size = sum(len(cell) for row in arrays[-1] for cell in row)
                if len(arrays[-1]) >= MOST_ROWS or size > _CHARACTERS_IN_AN_ARRAY:
                    arrays.append([])
                latex = tidy(line.indented).replace("quad ", "quad {}", 1)
                arrays[-1].append([*([""] * len(front) if k else front), latex])
        shown = (Formula("", array([header, *rows], [0], align="l")) for rows in arrays)
        return self.render([Equations([Line(None, "", table)]) for table in shown])

    def rows(self, part: Equations) -> list[Row]:
        """One row for each line, with its punctuation and without its reason."""
        rows: list[Row] = []
        for line in part.lines:
            if self.printer.budget.is_spent(len(rows)) and not line.reason:
                return [*rows, Row("", left_out(len(part.lines) - len(rows), "line"))]
            self.printer.budget.take(1)
            rows.append(self._row(line))
        for place, following in enumerate(part.lines[1:]):
            if part.punctuation and not _continues(following):
                rows[place] = rows[place]._replace(right=rows[place].right + ",")
        return [*rows[:-1], rows[-1]._replace(right=rows[-1].right + part.punctuation)]

    def _row(self, line: Line) -> Row:
        left, right = math(line.left, self.printer), math(line.right, self.printer)
        if line.relation == ":":
            side, rest = split_at_relation(right)
            return Row(rf"{left}\colon\quad {side}" if side else rf"{left}\colon", rest)
        if line.relation:
            return Row(left, f"{_RELATIONS.get(line.relation, line.relation)} {right}")
        return Row(left, right) if left else Row(*split_at_relation(right))

    def chain(self, part: Equations, width: float) -> list[Row]:
        """Each reason beside or below its line. A long first side has lines of its own."""
        whole = self.rows(part)
        margin = max(self.ruler(row.left) for row in whole)
        is_short = margin < 0.2 * width
        rows: list[Row] = []
        for line, (left, right, _) in zip(part.lines, whole, strict=True):
            if left and not is_short:
                rows += broken_rows([Row("", left)], width, self.ruler)[0]
            room = width - margin if is_short else width
            lines = LineBreaker(room, self.ruler).lines(right, 0 if is_short else 1, 2)
            *others, last = (each.indented for each in lines)
            reasons = self._reason(line.reason, room - self.ruler(last) - _GAP, room)
            added = [Row("", latex) for latex in others]
            added += [Row("", "" if k else last, reason) for k, reason in enumerate(reasons)]
            rows += [added[0]._replace(left=left if is_short else ""), *added[1:]]
        return rows

    def _reason(self, reason: str, beside: float, below: float) -> list[str]:
        """Its lines, of which the first is empty if there is too little room beside the formula."""
        words = runs_of(reason, self.printer)
        lines = self.wrapped(words, max(beside / _SMALL_TYPE, _NARROWEST))
        if self.ruler(lines[0]) * _SMALL_TYPE > beside or len(lines) > 2:
            return ["", *self.wrapped(words, below)] if reason else [""]
        if len(lines) == 2:  # of about one length, so that no word is left alone
            even = self.wrapped(words, _SHARE_OF_A_FIRST_LINE * sum(map(self.ruler, lines)))
            return even if len(even) == 2 and self.ruler(even[0]) < self.ruler(lines[0]) else lines
        return lines

    def wrapped(self, runs: Runs, width: float) -> list[str]:
        """A sentence as lines of mathematics, as text inside a formula does not wrap by itself."""
        lines, used = [""], 0.0
        for piece, may_break in self._pieces(runs, width):
            if used + self.ruler(piece) > width and used and (may_break or lines[-1][-2:] == " }"):
                lines[-1] = re.sub(r" \}$", "}", lines[-1])
                lines.append("")
                used = 0
            is_text = piece.startswith(r"\text{") and re.search(r"\\text\{[^{}]*\}$", lines[-1])
            lines[-1] = lines[-1][:-1] + piece[6:] if is_text else lines[-1] + piece
            used += self.ruler(piece)
        return lines

    def _pieces(self, runs: Runs, width: float) -> Iterator[tuple[str, bool]]:
        for place, run in enumerate(runs):
            if place % 2:
                for k, line in enumerate(LineBreaker(width, self.ruler).lines(run)):
                    yield (f"{{{{}}{line.latex}}}" if k else f"{{{line.latex}}}"), k > 0
            else:
                yield from ((rf"\text{{{x}}}", False) for x in re.findall(r" *[^ ]+ *| +", run))


def ending_a_proof(part: Part) -> Part:
    """The part with a box after its last word."""
    box = Formula("", r"\quad\square")
    if not isinstance(part, Equations):
        return Text.of(part, box) if isinstance(part, str) else part
    *lines, last = part.lines
    return part._replace(lines=[*lines, last._replace(reason=Text.of(last.reason, box))])


def has_reasons(part: Equations) -> bool:
    return any(line.reason for line in part.lines)


def _continues(line: Line) -> bool:
    return line.left is None and bool(line.relation)


def _right_sides(parts: Sequence[Part]) -> list[object]:
    return [line.right for part in parts if isinstance(part, Equations) for line in part.lines]
