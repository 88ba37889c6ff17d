"""The base of results that read as sentences and displays, such as verdicts."""

from collections.abc import Sequence

from sympy.core._print_helpers import Printable

from .parts import Part
from .terminal import terminal_text


class PrintedReport(Printable):
    """``display_parts`` gives it ``str``, ``repr``, ``sympy.latex`` and notebook display."""

    __slots__ = ()

    def display_parts(self) -> Sequence[Part]:
        """Internal: what a notebook and ``to_latex`` show."""
        raise NotImplementedError

    def summary_parts(self) -> Sequence[Part]:
        """Internal: what ``str`` shows."""
        return self.display_parts()

    def _sympystr(self, printer: object) -> str:
        return terminal_text(self.summary_parts())
