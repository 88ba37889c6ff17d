"""What an object shows of itself, the same for the terminal, the notebook and LaTeX.

A class takes part by having ``display_parts``. Wherever a part holds a formula, that is a SymPy
object, an object of this package, a number, or a ``Text``. A str or a Text among the parts is a
paragraph.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol, runtime_checkable


class Line(NamedTuple):
    """``left relation right``. Without ``left`` it continues the line above.

    ``relation`` is "=", "≥", "≤", ">", "<", "≠", "∈", or "" for a formula that stands alone.
    """

    left: object
    relation: str
    right: object
    reason: str = ""


class Equations(NamedTuple):
    """Lines that are aligned at their relations. A label goes to the first main display."""

    lines: Sequence[Line]
    punctuation: str = ""
    is_main: bool = True


class Table(NamedTuple):
    """Cells in rows. A rule follows each row and column whose place, from 0, is listed.

    A cell of None is empty. ``name`` stands to the left, as in "name: table".
    """

    rows: Sequence[Sequence[object]]
    row_rules: Sequence[int] = ()
    column_rules: Sequence[int] = ()
    name: str = ""


class Outcome(NamedTuple):
    """Holds, fails or undecided, marked so that it is seen at a glance, and then the text."""

    holds: bool | None
    text: str


class Field(NamedTuple):
    """A short label, and its text or formula."""

    label: str
    value: object


class Heading(NamedTuple):
    text: str


class Theorem(NamedTuple):
    """Parts that belong together as a "lemma" or as a "proof"."""

    kind: str
    parts: "Sequence[Part]"


Part = str | Equations | Table | Outcome | Field | Heading | Theorem


@runtime_checkable
class Displayed(Protocol):
    def display_parts(self) -> Sequence[Part]:
        """Internal: what a notebook and ``to_latex`` show."""
        ...
