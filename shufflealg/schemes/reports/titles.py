"""A scheme under its name."""

from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import fill

from sympy.printing.printer import Printer

from ...printing.parts import Part
from ...printing.reports import PrintedReport
from ...printing.texts import Text
from ..kinds.definition import Definition, shown_in_full

_COLUMNS = 79


@dataclass(frozen=True, repr=False)
class Titled(PrintedReport):
    """The display of a definition, after its name and its source. Both are text."""

    definition: Definition
    name: str | None
    source: str | None

    def _sympystr(self, printer: Printer) -> str:
        """SymPy would cut a long line in the middle of a term."""
        lines = super()._sympystr(printer).splitlines()
        return "\n".join(
            fill(x, _COLUMNS, subsequent_indent=" " * 6, break_on_hyphens=False) for x in lines
        )

    def _display_parts(self) -> Sequence[Part]:
        if self.name is None:
            return self.definition._display_parts()
        source = Text(" (%s)", self.source) if self.source else ""
        return [Text("%s%s.", self.name, source), *shown_in_full(self.definition)]
