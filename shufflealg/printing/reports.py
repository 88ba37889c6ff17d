"""The base of results that read as sentences and displays, such as verdicts."""

from collections.abc import Sequence

from sympy.printing.pretty.pretty_symbology import line_width
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer

from .front_ends import Shown
from .parts import Part
from .terminal import terminal_text
from .typed_bases import TypedPrintable


class PrintedReport(Shown, TypedPrintable):
    """``_display_parts`` gives it ``str``, ``repr``, ``sympy.latex`` and notebook display."""

    __slots__ = ()

    def _display_parts(self) -> Sequence[Part]:
        """What a notebook and ``to_latex`` show."""
        raise NotImplementedError

    def _summary_parts(self) -> Sequence[Part]:
        """What ``str`` shows."""
        return self._display_parts()

    def _sympystr(self, printer: Printer) -> str:
        return terminal_text(self._summary_parts())

    def _pretty(self, printer: Printer) -> prettyForm:
        # SymPy centres lines of unequal length.
        lines = self._sympystr(printer).splitlines() or [""]
        width = max(map(line_width, lines))
        return prettyForm("\n".join(line + " " * (width - line_width(line)) for line in lines))

    def _latex(self, printer: Printer) -> str:
        return self._as_one_formula()
