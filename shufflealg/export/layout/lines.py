"""Breaking a formula into lines: at the loosest signs first, and inside brackets if need be."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .widths import Ruler

_RELATION, _COMMA, _SUM, _PRODUCT, _FACTOR = range(5)
_DELIMITER = r"(?:\\[A-Za-z]+|\\.|.)"
# The first five groups are the places to break, in the order above.
_MARKS = (
    r"( (?:[=<>]|\\leq|\\geq|\\neq) )|(,(?:\\ | ))|( [+-] )|( \\(?:star|circ|mathbin)\b)"
    r"|(\\,| \\(?:cdot|otimes) |\\allowbreak )"
    r"|(?P<hide>\{|\\begin(?![a-z]))|(?P<show>\}|\\end(?![a-z]))"
    rf"|(?P<open>\\left(?![a-z]){_DELIMITER}|[(\[]|\\\{{)"
    rf"|(?P<close>\\right(?![a-z]){_DELIMITER}|[)\]]|\\\}})|\\."
)
_INDENTS = ("", r"\quad", r"\qquad", r"\qquad\quad")


class Line(NamedTuple):
    depth: int
    latex: str

    @property
    def indented(self) -> str:
        return f"{_INDENTS[self.depth]} {self.latex}".strip()


class _Outline(NamedTuple):
    """What a formula has outside all brackets."""

    #: The positions at which it may break, for each kind of place.
    cuts: list[list[int]]
    #: The opening and the closing of each bracket.
    brackets: list[tuple[re.Match[str], re.Match[str]]]


def _outline(latex: str) -> _Outline:
    outline = _Outline([[] for _ in range(_FACTOR + 1)], [])
    hidden, opened = 0, []
    for mark in re.finditer(_MARKS, latex):
        kind = mark.lastgroup
        if kind in ("hide", "show"):
            hidden += 1 if kind == "hide" else -1
        elif hidden:
            continue
        elif kind == "open":
            opened.append(mark)
        elif kind == "close" and opened:
            opening = opened.pop()
            if not opened:
                outline.brackets.append((opening, mark))
        elif (
            not kind
            and mark.lastindex
            and not opened
            and 0 < mark.start() < mark.end() < len(latex)
        ):
            place = mark.lastindex - 1
            outline.cuts[place].append(mark.end() if place == _COMMA else mark.start())
    return outline


def _pieces(latex: str, cuts: list[int]) -> Iterator[str]:
    return (latex[a:b] for a, b in zip([0, *cuts], [*cuts, len(latex)], strict=True))


def is_product(latex: str) -> bool:
    """Whether it has no + or - outside its brackets."""
    return not latex.startswith("-") and not _outline(latex).cuts[_SUM]


def split_at_relation(latex: str) -> tuple[str, str]:
    """("a", "= b") for "a = b", and ("", latex) if there is no relation."""
    cuts = _outline(latex).cuts[_RELATION] if re.search(r" ([=<>]|\\[lgn]eq) ", latex) else []
    return (latex[: cuts[0]], latex[cuts[0] + 1 :]) if cuts else ("", latex)


class LineBreaker:
    """Fills lines of ``width`` ems. ``overflow`` is by how much the widest is still too wide."""

    def __init__(self, width: float, ruler: Ruler) -> None:
        self.width, self.ruler = width, ruler
        self.overflow = 0.0
        self._lines: list[Line] = []
        self._parts: list[str] = []
        self._depth, self._used = 0, 0.0

    def lines(self, latex: str, depth: int = 0, hanging: int = 0) -> list[Line]:
        """The first line is indented ``depth`` ems, and the others ``hanging`` or more."""
        self._lines, self._depth, self._used = [], depth, depth
        self._place("", latex, "", hanging)
        self._end_line(0)
        return self._lines

    def _place(self, before: str, latex: str, after: str, depth: int) -> None:
        """``before`` and ``after`` cling to the ends: they are brackets that were opened up."""
        text = before + latex + after
        if self._used + self.ruler(text) > self.width:
            self._end_line(depth)
        if not self._parts and text.startswith(r"\,"):
            text = r"\times " + text[2:]
        size = self.ruler(text)
        if self._used + size > self.width and self._take_apart(before, latex, after, depth):
            return
        self._parts.append(text)
        self._used += size
        self.overflow = max(self.overflow, self._used - self.width)

    def _take_apart(self, before: str, latex: str, after: str, depth: int) -> bool:
        outline = _outline(latex)
        cuts = next(filter(None, outline.cuts[:_FACTOR]), None)
        if not cuts and self._open_bracket(before, latex, after, depth, outline):
            return True
        cuts = cuts or outline.cuts[_FACTOR]
        for place, piece in enumerate(_pieces(latex, cuts) if cuts else ()):
            opening, closing = before if place == 0 else "", after if place == len(cuts) else ""
            self._place(opening, piece, closing, depth)
        return bool(cuts)

    def _open_bracket(
        self, before: str, latex: str, after: str, depth: int, outline: _Outline
    ) -> bool:
        if not outline.brackets:
            return False
        left, right = max(outline.brackets, key=lambda pair: pair[1].start() - pair[0].end())
        head, inside, tail = (
            latex[: left.start()],
            latex[left.end() : right.start()],
            latex[right.end() :],
        )
        is_crowded = max(self.ruler(before + head), self.ruler(tail + after)) > self.width * 0.45
        if (is_crowded and outline.cuts[_FACTOR]) or r"\middle" in inside or head.endswith("sqrt"):
            return False
        # \left and \right cannot be on different lines.
        size = r"\Big" if r"\frac" in inside or r"\left" in inside else r"\big"
        opening = f"{size}l" + left[0].removeprefix(r"\left") + " "
        closing = f"{size}r" + right[0].removeprefix(r"\right")
        deeper = min(depth + 1, len(_INDENTS) - 1)
        self._place(before + head + opening, inside, closing + tail + after, deeper)
        self._end_line(depth)
        return True

    def _end_line(self, next_depth: int) -> None:
        if self._parts:
            text = "".join(self._parts).removesuffix("\\ ").strip()
            self._lines.append(Line(self._depth, text))
            self._parts = []
        elif not self._lines or next_depth > self._depth:
            return  # a line that opens a bracket keeps the indent of its term
        self._depth, self._used = next_depth, next_depth
