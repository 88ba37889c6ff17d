"""Sentences whose formulas are marked, so that no front end has to look for them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from .one_line import UnicodePrinter


class Formula(NamedTuple):
    """A fixed formula, for when ``$...$`` in a ``Text`` does not reach."""

    plain: str
    latex: str


class Signs(NamedTuple):
    """What stood between two dollar signs: Unicode mathematics, and the values put into it."""

    pieces: tuple[object, ...]


class Text(str):
    """A string that remembers which of its pieces are formulas.

    The template is a literal of this package, never a user's string. Each ``%s`` in it takes one
    value. A str is words, a Text keeps its own formulas, and a SymPy object or an object of this
    package is a formula that follows the style options of ``to_latex``.

    Between dollar signs stands a fixed formula: TeX with its signs typed in Unicode, as in
    ``J^⋆(n+1)`` and ``V_{ij}``. The letters t, V, I and J follow the style options.

    An f-string or a str method gives a plain str, whose formulas are then set as words.

    >>> from shufflealg import Word
    >>> text = Text("$S = 1/id$ on %s", Word("12")) + ", as claimed"
    >>> text
    'S = 1/id on w₁₂, as claimed'
    >>> text.pieces
    (Signs(pieces=('S = 1/id',)), ' on ', Word("12"), ', as claimed')
    """

    pieces: tuple[object, ...]

    def __new__(cls, template: str = "", *values: object) -> "Text":
        if template.count("%s") != len(values) or template.count("$") % 2:
            raise ValueError(f"The template {template!r} does not fit {len(values)} values.")
        waiting, pieces = iter(values), list[object]()
        for place, part in enumerate(template.split("$")):
            filled = [
                next(waiting) if run == "%s" else run for run in re.split("(%s)", part) if run
            ]
            pieces += [Signs(tuple(filled))] if place % 2 else filled
        return cls.of(*pieces)

    @classmethod
    def of(cls, *pieces: object) -> "Text":
        """The pieces one after another, with no template."""
        flat: list[object] = []
        for piece in pieces:
            flat += piece.pieces if isinstance(piece, Text) else [piece]
        text = str.__new__(cls, plain(flat, UnicodePrinter()))
        text.pieces = tuple(piece for piece in flat if not isinstance(piece, str) or piece)
        return text

    def join(self, items: Iterable[object]) -> "Text":
        """Like ``str.join``, and the items keep their formulas."""
        return Text.of(*[piece for item in items for piece in (self, item)][1:])

    def __add__(self, other: str) -> "Text":
        return Text.of(self, other) if isinstance(other, str) else NotImplemented

    def __radd__(self, other: str) -> "Text":
        return Text.of(other, self) if isinstance(other, str) else NotImplemented

    def __reduce__(self) -> tuple[object, ...]:
        return Text.of, self.pieces


def listed(items: Iterable[object], last: str = "and") -> Text:
    """The items as in "a, b and c"."""
    *others, final = items
    return Text.of(Text(", ").join(others), f" {last} ", final) if others else Text.of(final)


def capitalised(text: str) -> Text:
    """With a capital, if it starts with a word and not with a formula."""
    first, *rest = Text.of(text).pieces or ("",)
    if isinstance(first, str) and re.match("[a-z]{2}|a ", first):
        first = first[0].upper() + first[1:]
    return Text.of(first, *rest)


def plain(pieces: Iterable[object], printer: UnicodePrinter) -> str:
    """The pieces as one line of Unicode."""
    text = ""
    for piece in pieces:
        if isinstance(piece, Signs | Text):
            text += plain(piece.pieces, printer)
        elif isinstance(piece, Formula):
            text += piece.plain
        else:
            text += piece if isinstance(piece, str) else printer.doprint(piece)
    return text
