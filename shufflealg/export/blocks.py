"""What an export consists of, before it is set for a manuscript or for a notebook."""

from typing import NamedTuple


class Equation(NamedTuple):
    """``right`` starts with its relation, unless ``left`` is empty."""

    left: str
    right: str


class Display(NamedTuple):
    """Equations that are aligned with each other."""

    equations: list[Equation]
    punctuation: str = ""
    #: A label goes to the first main display.
    is_main: bool = True


class Prose(NamedTuple):
    """Harmless text at the even places of ``runs``, and formulas at the odd ones."""

    runs: list[str]
    starts_paragraph: bool = False


Block = Display | Prose
