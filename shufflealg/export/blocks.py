"""What an export consists of, before it is set for a manuscript or for a notebook."""

import re
from typing import NamedTuple

from ..printing.text import text_runs


class Equation(NamedTuple):
    """``right`` starts with its relation, unless ``left`` is empty."""

    left: str
    right: str


class Display(NamedTuple):
    """Equations that are aligned with each other."""

    equations: list[Equation]
    punctuation: str = ""


class Prose(NamedTuple):
    """Harmless text at the even places of ``runs``, and formulas at the odd ones."""

    runs: list[str]
    starts_paragraph: bool = False


Block = Display | Prose

# A word of the library's own prose that is a formula: no letters in a row, other than "id".
_PIECE = r"(?:id|[A-Za-z](?![A-Za-z])|[0-9()|∘/'=+{},-]|\.\.\.)"
_FORMULA_WORD = rf"(?!a\b)(?:{_PIECE}(?:\^(?:\d+|[A-Za-z])(?![A-Za-z']))?)+"
_FORMULA = rf"(?<!\S)(?=\S*[A-Za-z{{]){_FORMULA_WORD}(?: {_FORMULA_WORD})*(?<!,)(?=[.,:;]?(?!\S))"
_IN_FORMULA = {
    "id": r"\mathrm{id}", "{": r"\{", "}": r"\}", "∘": r"\circ ", "...": r"\dots",
    "|S|": r"\lvert S\rvert ", "^T": r"^{\mathsf{T}}",
}  # fmt: skip


class Math(str):
    """A formula among the pieces of a sentence."""

    __slots__ = ()


def sentence(*pieces: str, starts_paragraph: bool = False) -> Prose:
    """The library's own words, in which "S = 1/id" or "{0, 1}" is set as a formula."""
    runs = [""]
    for piece in pieces:
        parts = ["", piece, ""] if isinstance(piece, Math) else _with_formulas(piece)
        runs[-1:] = [runs[-1] + parts[0], *parts[1:]]
    return Prose(runs, starts_paragraph)


def _with_formulas(text: str) -> list[str]:
    runs, done = [], 0
    for match in re.finditer(_FORMULA, text):
        runs += [*text_runs(text[done : match.start()]), _formula(match[0])]
        done = match.end()
    return runs + text_runs(text[done:])


def _formula(text: str) -> str:
    def spelled(match: re.Match[str]) -> str:
        if match[2] and match[0] != "^T":
            return rf"J^{{\star {match[2]}}}" if match[1] else f"^{{{match[2]}}}"
        return _IN_FORMULA[match[0]]

    return re.sub(r"(J)?\^(\d+|[A-Za-z])|id|[{}∘]|\.\.\.|\|S\|", spelled, text).strip()
