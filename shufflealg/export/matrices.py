"""Matrices: whole if they fit, else by blocks, by panels of columns, or entry by entry."""

from collections.abc import Iterator, Sequence

from sympy import Expr, MatrixBase

from ..algebra.scalars.exact import brief
from ..kernel.linear.ldl import blocks
from ..printing.parts import Equations, Line, Part
from ..printing.texts import Formula, Text
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..stochastic.spaces import WordSpace
from .formulas import FormulaPrinter
from .functions import bracketed
from .prose import math

# An array cannot continue on the next page.
MOST_ROWS = 24
_COLUMN_GAP = 1.0


def row_labels(space: object, matrix: MatrixBase, printer: FormulaPrinter) -> list[str]:
    if not isinstance(space, WordSpace):
        raise InvalidTypeError(
            f"space is the WordSpace whose words label the matrix, not {brief(space)}."
        )
    if matrix.shape != (space.dimension, space.dimension):
        raise InvalidValueError(
            f"The matrix is {matrix.rows} by {matrix.cols}, but {space} has {space.dimension} "
            "words. Pass the space that the matrix was computed on."
        )
    return [printer.speller.index(word) for word in space._letter_tuples]


class MatrixLayout:
    """``width`` is in ems, and None keeps the matrix in one piece."""

    def __init__(
        self,
        matrix: MatrixBase,
        printer: FormulaPrinter,
        labels: list[str] | None,
        name: object,
        width: float | None,
    ) -> None:
        self.printer, self.labels, self.name = printer, labels, math(name, printer)
        self.width = float("inf") if width is None else width
        self.rows, self.columns = range(matrix.rows), range(matrix.cols)
        self.entries = {place: x for place, x in matrix.todok().items() if x != 0}
        # A gap keeps the sign away from the label of the middle row.
        self._gap = r"\quad " if labels and self.name else ""
        self._printed: dict[Expr, str] = {}

    def parts(self, row_names: Sequence[object] = ()) -> list[Part]:
        if whole := self._whole():
            return [Equations([_line(self.name, self._gap + whole)])]
        if row_names or len(self.rows) == len(self.columns) == 1:
            return self._by_names(row_names)
        if len(self.columns) == 1:
            return self._by_entries([(i, 0) for i in self.rows])
        subject = Text("The matrix %s", Formula("", self.name)) if self.name else "The matrix"
        pieces = self._components()
        size = Text("$%s × %s$", len(self.rows), len(self.columns))
        found: list[Part] = [Text("%s is %s%s", subject, size, self._summary(pieces))]
        for rows, columns in pieces:
            found += self._block(rows, columns)
        return found

    def _summary(self, parts: Sequence[tuple[Sequence[int], Sequence[int]]]) -> str:
        if not parts:
            return " and zero."
        if len(parts) == 1 and len(parts[0][0]) == len(self.rows):
            return ". It is shown in parts."
        count = "this block" if len(parts) == 1 else f"these {len(parts)} blocks"
        return f". Its entries are zero outside {count}."

    def _whole(self) -> str | None:
        if not self.rows or not self.columns:
            return r"\left(\,\right)"
        is_small = len(self.rows) <= MOST_ROWS and 1.5 * len(self.columns) < self.width
        if not is_small and self.width < float("inf"):
            return None
        if self.labels:
            latex = self._table(self.rows, self.columns)
        else:
            latex = bracketed(array([[self._entry(i, j) for j in self.columns] for i in self.rows]))
        left = f"{self.name} = {self._gap}" if self.name else ""
        return latex if self.printer.ruler(left + latex) <= self.width else None

    def _components(self) -> list[tuple[Sequence[int], Sequence[int]]]:
        if len(self.rows) != len(self.columns):
            return [(self.rows, self.columns)] if self.entries else []
        linked: dict[int, dict[int, int]] = {}
        for i, j in self.entries:
            linked.setdefault(i, {})[j] = linked.setdefault(j, {})[i] = 1
        return [(block, block) for block in blocks(linked)]

    def _block(self, rows: Sequence[int], columns: Sequence[int]) -> list[Part]:
        ruler = self.printer.ruler
        room = self.width - max(ruler(self._label(i)) for i in rows) - _COLUMN_GAP - 0.2
        sizes = {
            j: _COLUMN_GAP + max(map(ruler, [self._label(j), *(self._entry(i, j) for i in rows)]))
            for j in columns
        }
        if max(sizes.values()) > room:
            return self._by_entries([(i, j) for i in rows for j in columns])
        return [
            Equations([_line("", self._table(rows[top : top + MOST_ROWS], panel))])
            for panel in _panels(sizes, room)
            for top in range(0, len(rows), MOST_ROWS)
        ]

    def _by_names(self, names: Sequence[object]) -> list[Part]:
        """A column whose entries belong to the components of a state."""
        values = [self.entries.get((i, 0), 0) for i in self.rows]
        if len(values) == 1:
            return [Equations([_line(self.name, self.printer.show(values[0]))])]
        self.labels = list(map(self.printer.show, names))
        if self.name:
            return self._by_entries([(i, 0) for i in self.rows])
        return [Equations([Line(y, ":", x) for y, x in zip(names, values, strict=True)])]

    def _by_entries(self, places: list[tuple[int, int]]) -> list[Part]:
        lines = []
        for i, j in places:
            sides = [self._label(i), self._label(j)][: 1 + (len(self.columns) > 1)]
            index = (";" if "," in "".join(sides) else ",").join(sides)
            name = self.name if self.name.isalpha() else bracketed(self.name)
            left = f"{name}_{{{index}}}" if self.name else rf"\text{{entry }}{index}"
            lines.append(Line(Formula("", left), "=", self.entries.get((i, j), 0)))
        return [Equations(lines)]

    def _table(self, rows: Sequence[int], columns: Sequence[int]) -> str:
        body = [[self._label(i), *(self._entry(i, j) for j in columns)] for i in rows]
        return array([["", *map(self._label, columns)], *body], [0], [0])

    def _label(self, index: int) -> str:
        return self.labels[index] if self.labels else str(index + 1)

    def _entry(self, i: int, j: int) -> str:
        value = self.entries.get((i, j))
        if value is None:
            return "0"
        if value not in self._printed:
            self._printed[value] = self.printer.show(value)
        return self._printed[value]


def _panels(sizes: dict[int, float], room: float) -> Iterator[list[int]]:
    panel, used = list[int](), 0.0
    for column, size in sizes.items():
        if used + size > room:
            yield panel
            panel, used = [], 0.0
        panel.append(column)
        used += size
    yield panel


def _line(name: str, latex: str) -> Line:
    if name:
        return Line(Formula("", name), "=", Formula("", latex))
    return Line(None, "", Formula("", latex))


def array(
    cells: Sequence[Sequence[str]],
    row_rules: Sequence[int] = (),
    column_rules: Sequence[int] = (),
    align: str = "c",
) -> str:
    """A rule follows each row and each column whose place is listed."""
    columns = "".join(align + "|" * (j in column_rules) for j in range(max(map(len, cells))))
    gap = 9 if any(r"\frac" in cell for row in cells for cell in row) else 3
    body = ""
    for i, row in enumerate(cells):
        line = " & ".join(row).strip()
        # After a row's end, a bracket would be read as an option.
        body += "{}" + line if line.startswith("[") else line
        if i in row_rules:  # the strut keeps the next row's exponents off the rule
            body += " \\\\[3pt] \\hline\n\\rule{0pt}{2.6ex}"
        elif i < len(cells) - 1:
            body += f" \\\\[{gap}pt]\n"
    return f"\\begin{{array}}{{{columns}}}\n{body}\n\\end{{array}}"
