"""Blocks set in amsmath's environments, ready to paste."""

import re
import warnings
from typing import Any

from ..algebra.scalars import brief
from ..printing.escapes import SHUFFLE_SIGN, for_pdflatex
from ..runtime.errors import InvalidValueError
from .blocks import Block, Display, Prose
from .dispatch import blocks_of, is_report
from .formulas import FormulaPrinter
from .layout.alignment import Row, aligned, broken_rows, unbroken_rows
from .style import read_style

_NUMBERED = ("equation", "align", "multline")
_INSIDE_MATH = ("aligned", "inline", "plain")
_ENVIRONMENTS = ("auto", *_NUMBERED, *(name + "*" for name in _NUMBERED), *_INSIDE_MATH)
_NUMBER_EMS, _MULTLINE_EMS = 3.5, 2
_SIGNS_OF_TEXT = (r"\%", r"\&", r"\#", r"\_", r"\{", r"\}")
_ROWS_KEPT_TOGETHER = 4
# TeX holds a whole environment in its memory, which is fixed.
_ROWS_PER_ENVIRONMENT = 500


class Latex(str):
    """LaTeX source. ``write_latex`` takes it as it is, and a notebook shows it ready to copy."""

    __slots__ = ()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def set_item(
    x: Any,
    style: dict[str, Any],
    lhs: Any = None,
    label: str | None = None,
    environment: str = "auto",
    punctuation: str = "",
    space: Any = None,
) -> Latex:
    printer = FormulaPrinter(read_style(style))
    _require_display_options(label, environment, punctuation)
    is_prose = isinstance(x, str) or is_report(x)
    if is_prose and (punctuation or environment in _INSIDE_MATH):
        raise InvalidValueError(
            "Text, verdicts and proofs are set as whole sentences, so they take no punctuation and "
            "cannot go inside a formula. Drop the option, or export a part such as .statement."
        )
    is_numbered = label is not None or environment in _NUMBERED
    width = None if environment in _INSIDE_MATH else printer.style.ems - _NUMBER_EMS * is_numbered
    blocks = blocks_of(x, printer, width, lhs, space)
    if label is not None and not any(map(_takes_label, blocks)):
        raise InvalidValueError(f"There is no display here to carry the label {label!r}. Drop it.")
    if punctuation and isinstance(blocks[-1], Display):
        blocks[-1] = blocks[-1]._replace(punctuation=punctuation)
    latex = _set(blocks, printer, environment, label)
    # The author's own shuffle macro goes in last, as its width and its role are unknown.
    return Latex(for_pdflatex(latex.replace(SHUFFLE_SIGN, printer.style.shuffle)))


def _require_display_options(label: Any, environment: Any, punctuation: Any) -> None:
    if environment not in _ENVIRONMENTS:
        raise InvalidValueError(
            f"There is no environment {brief(environment)}. Use one of {', '.join(_ENVIRONMENTS)}."
        )
    if punctuation not in ("", ".", ",", ";"):
        raise InvalidValueError(f'punctuation is ".", "," or ";", not {brief(punctuation)}.')
    if label is None:
        return
    if not isinstance(label, str) or not re.fullmatch(r"[A-Za-z0-9 :._/+-]+", label):
        raise InvalidValueError(
            f"The label {brief(label)} is not safe as a key for \\ref. Use letters, digits, spaces "
            'and :._/+- only, as in "eq:lie-3".'
        )
    if environment not in ("auto", *_NUMBERED):
        raise InvalidValueError(
            f"{environment} has no number for the label to refer to. Drop one of the two, or use "
            "equation, align or multline."
        )


def _takes_label(block: Block) -> bool:
    return isinstance(block, Display) and block.is_main


def _set(blocks: list[Block], printer: FormulaPrinter, environment: str, label: str | None) -> str:
    parts: list[str] = []
    for block in blocks:
        if isinstance(block, Display):
            parts.append(_display(block, printer, environment, label if block.is_main else None))
            label = None if block.is_main else label
        else:
            lead = "\n\\smallskip" * bool(parts) + "\\noindent " if block.starts_paragraph else ""
            parts.append(lead + running_text(block))
    if all(isinstance(block, Display) for block in blocks):
        return "\n".join(parts)
    # Formulas in a sentence cannot be hyphenated, so its spaces must be free to stretch.
    return "\n".join([r"\begin{sloppypar}", *parts, r"\end{sloppypar}"])


def running_text(prose: Prose) -> str:
    return "".join(
        f"${run}$" if place % 2 and run not in _SIGNS_OF_TEXT else run
        for place, run in enumerate(prose.runs)
    )


def _display(display: Display, printer: FormulaPrinter, environment: str, label: str | None) -> str:
    if environment in ("inline", "plain"):
        formula = r" \quad ".join(row.unaligned for row in unbroken_rows(display))
        return f"${formula}$" if environment == "inline" else formula
    kind, is_numbered = environment.rstrip("*"), label is not None or environment in _NUMBERED
    width = printer.style.ems - _NUMBER_EMS * is_numbered - _MULTLINE_EMS * (kind == "multline")
    rows, overflow = broken_rows(display, width, printer.ruler)
    if overflow > 0:
        warnings.warn(
            f"A part of this formula cannot be broken, and may be {overflow:.1f} em too wide for "
            "the line. Raise width, or give that part a name with subs.",
            stacklevel=5,
        )
    if kind == "aligned":
        return aligned(rows, "\n")
    star, mark = "" if is_numbered else "*", "" if label is None else f"\\label{{{label}}}"
    if len(rows) == 1 and kind != "align":
        return _environment("equation" + star, [rows[0].unaligned], mark)
    if kind == "equation":
        split = _environment("split", [row.aligned for row in rows])
        return _environment(kind + star, [split], mark)
    return _across_pages(rows, "multline" if kind == "multline" else "align", star, mark)


def _across_pages(rows: list[Row], kind: str, star: str, mark: str) -> str:
    # In multline, {} keeps a leading sign binary and a leading [ from being read as an option.
    lines = [row.aligned if kind == "align" else "{}" + row.unaligned for row in rows]
    starts = range(0, max(len(lines) - 1, 1), _ROWS_PER_ENVIRONMENT)
    parts = [_environment(kind + "*", lines[a : a + _ROWS_PER_ENVIRONMENT]) for a in starts[:-1]]
    *others, last = lines[starts[-1] :]
    notag = r" \notag" * (kind == "align" and not star)
    ending = [*(line + notag for line in others), f"{last} {mark}".strip()]
    parts.append(_environment(kind + star, ending))
    if len(rows) > _ROWS_KEPT_TOGETHER:
        parts = [r"\begingroup\allowdisplaybreaks", *parts, r"\endgroup\ignorespaces"]
    return "\n".join(parts)


def _environment(name: str, lines: list[str], mark: str = "") -> str:
    return f"\\begin{{{name}}}{mark}\n" + " \\\\\n".join(lines) + f"\n\\end{{{name}}}"
