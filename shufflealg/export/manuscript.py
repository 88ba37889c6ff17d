"""Parts set in amsmath's environments, ready to paste."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sympy import MatrixBase

from ..algebra.scalars.exact import brief
from ..printing.escapes import SHUFFLE_SIGN, SMALL_SHUFFLE_SIGN, for_pdflatex
from ..printing.parts import (
    Checklist,
    Equations,
    Field,
    Heading,
    Line,
    Notation,
    Outcome,
    Part,
    Theorem,
)
from ..printing.texts import capitalised
from ..runtime.errors import InvalidValueError, warn
from .dispatch import is_one_display, parts_of
from .formulas import FormulaPrinter
from .layout.alignment import Row, aligned, broken_rows
from .prose import math, runs_of
from .rendering import OUTCOMES, LatexRenderer, ending_a_proof, has_reasons
from .style import read_style

_NUMBERED = ("equation", "align", "multline")
_INSIDE_MATH = ("aligned", "inline", "plain")
_ENVIRONMENTS = ("auto", *_NUMBERED, *(name + "*" for name in _NUMBERED), *_INSIDE_MATH)
_NUMBER_EMS, _MULTLINE_EMS, _TAG_EMS = 3.5, 2, 0.5
_SIGNS_OF_TEXT = (r"\%", r"\&", r"\#", r"\_", r"\{", r"\}")
_HEADINGS = (r"\section*", r"\subsection*", r"\subsubsection*")
_PARAGRAPH = "\n\\smallskip\\noindent "
_ROWS_KEPT_TOGETHER = 4
# TeX holds a whole environment in its memory, which is fixed.
_ROWS_PER_ENVIRONMENT = 500


class Latex(str):
    """LaTeX source. ``write_latex`` takes it as it is, and a notebook shows it ready to copy."""

    __slots__ = ()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def set_item(
    x: object,
    style: Mapping[str, object],
    lhs: object = None,
    label: str | None = None,
    environment: str = "auto",
    punctuation: str = "",
    space: object = None,
) -> Latex:
    printer = FormulaPrinter(read_style(style))
    environment = str(environment).lower()
    _require_display_options(label, environment, punctuation)
    room = printer.style.ems - (_NUMBER_EMS if label or environment in _NUMBERED else 0)
    parts = parts_of(x, printer, None if environment in _INSIDE_MATH else room, lhs, space)
    ends_in_display = is_one_display(parts) or isinstance(x, MatrixBase)
    if not ends_in_display and (punctuation or environment in _INSIDE_MATH):
        raise InvalidValueError(
            "Text, verdicts and proofs are set as whole sentences, so they take no punctuation and "
            "cannot go inside a formula. Drop the option, or export a part such as .statement."
        )
    manuscript = Manuscript(printer, environment, label)
    latex = manuscript.source(_punctuated(parts, punctuation) if punctuation else parts)
    if manuscript.label is not None:
        raise InvalidValueError(f"There is no display here to carry the label {label!r}. Drop it.")
    if manuscript.overflow > 0:
        warn(
            f"A part of this formula cannot be broken, and may be {manuscript.overflow:.1f} em too "
            "wide for the line. Raise width, or give that part a name with subs."
        )
    return latex


def _require_display_options(label: object, environment: object, punctuation: object) -> None:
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


def _punctuated(parts: Sequence[Part], mark: str) -> list[Part]:
    *others, last = parts
    if isinstance(last, Notation):
        return [*others, last._replace(parts=_punctuated(last.parts, mark))]
    return [*others, last._replace(punctuation=mark) if isinstance(last, Equations) else last]


class Manuscript(LatexRenderer):
    """``label`` waits for the first main display. ``overflow`` is how far a line sticks out."""

    def __init__(
        self, printer: FormulaPrinter, environment: str = "auto", label: str | None = None
    ) -> None:
        super().__init__(printer)
        self.environment, self.label, self.overflow = environment, label, 0.0

    def source(self, parts: Sequence[Part]) -> Latex:
        pieces = self.render(parts)
        latex = "\n".join(pieces)
        if any(piece.startswith((_PARAGRAPH, r"\end{proof}")) for piece in pieces):
            # Formulas in a sentence cannot be hyphenated, so its spaces must be free to stretch.
            body = re.sub(r"^\n\\smallskip", "", latex)
            latex = f"\\begin{{sloppypar}}\n{body}\n\\end{{sloppypar}}"
        # The author's own shuffle macro goes in last, as its width and its role are unknown.
        if (shuffle := self.printer.style.shuffle) != SHUFFLE_SIGN:
            latex = latex.replace(SHUFFLE_SIGN, shuffle).replace(SMALL_SHUFFLE_SIGN, shuffle)
        return Latex(for_pdflatex(latex))

    def running(self, item: object) -> str:
        """A sentence with its formulas between dollar signs."""
        text = ""
        for place, run in enumerate(runs_of(item, self.printer)):
            if place % 2 and self.ruler(run) > 0.4 * self.width:  # so that TeX can break it
                run = re.sub(
                    r"\\(l)eft(?=[(\[]|\\[^a-z]|\\l)|\\(r)ight(?![a-z])", r"\\big\1\2", run
                )
            text += f"${run}$" if place % 2 and run not in _SIGNS_OF_TEXT else run
        return text

    def paragraph(self, text: str) -> Iterator[str]:
        yield _PARAGRAPH + self.running(text)

    def heading(self, part: Heading) -> Iterator[str]:
        yield f"{_HEADINGS[min(part.level, len(_HEADINGS)) - 1]}{{{self.running(part.text)}}}"

    def outcome(self, part: Outcome) -> Iterator[str]:
        if part.precedes_lemma and self.printer.style.theorem is not None:
            return
        box = rf"\fbox{{${OUTCOMES[part.mark]}$}}\quad "
        yield _PARAGRAPH + box + self.running(capitalised(part.text)) + _stop(part.text)

    def field(self, part: Field) -> Iterator[str]:
        label = _PARAGRAPH + rf"\emph{{{self.running(capitalised(part.label))}:}}"
        if (
            isinstance(part.value, str)
            or self.ruler(math(part.value, self.printer)) < self.width / 2
        ):
            yield f"{label} {self.running(part.value)}{_stop(part.value)}"
        elif isinstance(part.value, MatrixBase):
            yield from (label, *self.render(parts_of(part.value, self.printer, self.width)))
        else:
            yield label
            yield from self.equations(Equations([Line(None, "", part.value)], ".", is_main=False))

    def checklist(self, part: Checklist) -> Iterator[str]:
        yield _PARAGRAPH + self.running(capitalised(part.caption)) + r":\nopagebreak"
        yield r"\begin{itemize}\setlength{\itemsep}{0pt}\finalhyphendemerits=0"
        for holds, name, text in part.rows:
            # The outcome goes to the right margin, on a line of its own if need be.
            yield (
                rf"\item[--] \emph{{{self.running(capitalised(name))}:}} {self.running(text)}"
                rf"{_stop(text)}\nobreak\hfill\penalty50\qquad\hbox{{}}\nobreak\hfill"
                rf"\mbox{{${OUTCOMES[holds]}$}}"
            )
        yield r"\end{itemize}"

    def theorem(self, part: Theorem) -> Iterator[str]:
        is_proof, own = part.kind == "proof", self.printer.style.theorem
        *parts, last = part.parts
        if is_proof and own is None:
            last = ending_a_proof(last)
        first, *rest = self.render([*parts, last])
        first = first.removeprefix(_PARAGRAPH)
        if own is not None:
            name = "proof" if is_proof else own
            yield from (rf"\begin{{{name}}}", first, *rest, rf"\end{{{name}}}")
        else:
            title = r"\emph{Proof.}" if is_proof else rf"\textbf{{{part.kind.capitalize()}.}}"
            yield from (f"{_PARAGRAPH}{title} {first}", *rest)

    def equations(self, part: Equations) -> Iterator[str]:
        if has_reasons(part):
            yield self._chain(part)
        elif self.environment in ("inline", "plain"):
            formula = r" \quad ".join(row.unaligned for row in self.rows(part))
            yield f"${formula}$" if self.environment == "inline" else formula
        else:
            yield self._display(part)

    def _numbering(self, part: Equations) -> tuple[str, str]:
        """The star of the environment, and the label if it goes here."""
        mark = ""
        if part.is_main and self.label is not None:
            mark, self.label = f"\\label{{{self.label}}}", None
        return "" if mark or self.environment in _NUMBERED else "*", mark

    def _chain(self, part: Equations) -> str:
        """One align. A reason is a tag, so that a long line does not push all of them aside."""
        star, mark = self._numbering(part)
        rows = self.chain(part, self.width - _TAG_EMS)
        last = max(k for k, row in enumerate(rows) if row.right)
        left, right, reason = rows[last]
        if reason and not star:  # the number takes its place
            beside = Row(left, rf"{right} \qquad\mbox{{\small${reason}$}}")
            margin = max(self.ruler(row.left) for row in rows) + _NUMBER_EMS
            fits = margin + self.ruler(right) + 2 + self.ruler(reason) < self.width
            rows[last : last + 1] = [beside] if fits else [Row(left, right), Row("", "", reason)]
        tags = [
            rf"\tag*{{\small${x.reason}$}}" if x.reason else "" if star else r"\notag" for x in rows
        ]
        tags[last] = tags[last] if star else mark
        lines = [f"{row.aligned} {tag}".strip() for row, tag in zip(rows, tags, strict=True)]
        return _breakable([_environment("align" + star, lines)], len(lines))

    def _display(self, part: Equations) -> str:
        kind, (star, mark) = self.environment.rstrip("*"), self._numbering(part)
        width = self.width - (0 if star else _NUMBER_EMS)
        width -= _MULTLINE_EMS if kind == "multline" else 0
        rows, overflow = broken_rows(self.rows(part), width, self.ruler)
        self.overflow = max(self.overflow, overflow)
        if kind == "aligned":
            return aligned(rows, "\n")
        if len(rows) == 1 and kind != "align":
            return _environment("equation" + star, [rows[0].unaligned], mark)
        if kind == "equation":
            split = _environment("split", [row.aligned for row in rows])
            return _environment(kind + star, [split], mark)
        return _across_pages(rows, "multline" if kind == "multline" else "align", star, mark)


def _stop(text: object) -> str:
    return "" if isinstance(text, str) and text[-1:] in ("", ".") else "."


def _across_pages(rows: list[Row], kind: str, star: str, mark: str) -> str:
    # In multline, {} keeps a leading sign binary and a leading [ from being read as an option.
    lines = [row.aligned if kind == "align" else "{}" + row.unaligned for row in rows]
    starts = range(0, max(len(lines) - 1, 1), _ROWS_PER_ENVIRONMENT)
    parts = [_environment(kind + "*", lines[a : a + _ROWS_PER_ENVIRONMENT]) for a in starts[:-1]]
    *others, last = lines[starts[-1] :]
    notag = r" \notag" if kind == "align" and not star else ""
    ending = [*(line + notag for line in others), f"{last} {mark}".strip()]
    return _breakable([*parts, _environment(kind + star, ending)], len(rows))


def _breakable(environments: list[str], rows: int) -> str:
    if rows > _ROWS_KEPT_TOGETHER:
        environments = [r"\begingroup\allowdisplaybreaks", *environments, r"\endgroup\ignorespaces"]
    return "\n".join(environments)


def _environment(name: str, lines: list[str], mark: str = "") -> str:
    return f"\\begin{{{name}}}{mark}\n" + " \\\\\n".join(lines) + f"\n\\end{{{name}}}"
