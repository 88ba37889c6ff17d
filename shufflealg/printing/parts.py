"""What an object shows of itself, the same for the terminal, the notebook and LaTeX.

A class takes part by having ``_display_parts``. Wherever a part holds a formula, that is a SymPy
object, an object of this package, a number, or a ``Text``. A str or a Text among the parts is a
paragraph.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol, runtime_checkable

from sympy import Basic


class Line(NamedTuple):
    """``left relation right``. Without ``left`` it continues the line above.

    ``relation`` is "=", "≥", "≤", ">", "<", "≠", "∈", "←", ":", or "" for a lone formula.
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

    A cell of None is empty. With ``is_list`` the first row is a header, and a long formula in
    the last column breaks into lines.
    """

    rows: Sequence[Sequence[object]]
    row_rules: Sequence[int] = ()
    column_rules: Sequence[int] = ()
    is_list: bool = False


class Outcome(NamedTuple):
    """Holds, fails or undecided, marked so that it is seen at a glance, and then the text.

    An author who sets the lemma that follows in an environment of their own does without it.
    """

    holds: bool | None
    text: str
    precedes_lemma: bool = False
    #: It holds for some values of a parameter.
    is_partial: bool = False

    @property
    def mark(self) -> bool | str | None:
        return "partly" if self.is_partial else self.holds


class Field(NamedTuple):
    """A short label, and its text or formula."""

    label: str
    value: object


class Checklist(NamedTuple):
    """Rows of an outcome, a name and a text, under what they have in common."""

    caption: str
    rows: Sequence[tuple[bool | None, str, str]]


class Heading(NamedTuple):
    """Level 1 is a section of a document."""

    text: str
    level: int = 2


class Theorem(NamedTuple):
    """Parts that belong together as a "lemma" or as a "proof"."""

    kind: str
    parts: "Sequence[Part]"


class Notation(NamedTuple):
    """Parts in whose formulas each key of ``stand_ins`` is written as its value.

    A value may hold the keys that come before its own.

    ``grades`` makes them formulas of a scheme: terms are ordered by variance grade, and these
    Symbols count as random variables of these grades. ``drops_arguments`` writes a for a(y).
    """

    parts: "Sequence[Part]"
    stand_ins: Mapping[Basic, object]
    grades: Mapping[Basic, int] | None = None
    drops_arguments: bool = False


Part = str | Equations | Table | Outcome | Field | Checklist | Heading | Theorem | Notation


@runtime_checkable
class Displayed(Protocol):
    def _display_parts(self) -> Sequence[Part]:
        """What a notebook and ``to_latex`` show."""
        ...


def own_parts(item: object) -> Sequence[Part]:
    """The parts of an object. It has none if it is shown as the formula or matrix that it is."""
    return (
        item._display_parts() if isinstance(item, Displayed) and not isinstance(item, type) else ()
    )


class Renderer:
    """Sets parts for one medium. A subclass has a method for each kind of part, named after it."""

    def render(self, parts: Sequence[Part]) -> list[str]:
        pieces: list[str] = []
        for part in parts:
            kind = "paragraph" if isinstance(part, str) else type(part).__name__.lower()
            pieces += getattr(self, kind)(part)
        return pieces
