"""A document that compiles, or a fragment for \\input."""

import re
from collections.abc import Iterator, Mapping, Sequence

from ..algebra.scalars.exact import brief
from ..printing.escapes import SHUFFLE_SIGN, for_pdflatex
from ..printing.parts import Heading, own_parts
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..runtime.files import as_path, write_atomically
from .formulas import FormulaPrinter
from .manuscript import Latex, Manuscript, set_item
from .style import Style, read_style

_BEGIN, _END = "\\begin{sloppypar}", "\\end{sloppypar}\n"
_DISPLAY = r"\\begin(group|\{(equation|align|multline))"
_A4_POINTS, _LEAST_MARGINS = 597.5, 72


def write_document(
    path: object,
    items: Sequence[object],
    title: str | None,
    fragment: bool,
    style: Mapping[str, object],
) -> None:
    as_path(path)
    checked = read_style(style)
    if not items:
        raise InvalidValueError("There is nothing to write. Call write_latex(path, x, y, ...).")
    if not isinstance(title, str | None) or not isinstance(fragment, bool):
        raise InvalidTypeError(
            f"title is a string and fragment is True or False, not {brief(title)} and "
            f"{brief(fragment)}."
        )
    parts = [_heading(title, 0, style)] if title is not None and fragment else []
    level = len(parts)
    for item in items:
        for part in _parts(item, level, style):
            if parts and parts[-1].endswith(_END.strip()) and re.match(_DISPLAY, part):
                # The display continues the paragraph. On its own it would follow an empty line.
                part = parts.pop().removesuffix(_END.strip()) + f"{part}\n{_END.strip()}"
            parts.append(part)
    body = "\n".join(parts).replace(_END + _BEGIN, _END + "\\medskip\n" + _BEGIN) + "\n"
    write_atomically(path, body if fragment else _document(body, title, checked))


def _parts(item: object, level: int, style: Mapping[str, object]) -> Iterator[str]:
    if isinstance(item, Latex):
        yield item
    elif isinstance(item, Mapping) and item and all(isinstance(key, str) for key in item):
        for heading, content in item.items():
            yield _heading(heading, level, style)
            for part in content if isinstance(content, list) else [content]:
                yield from _parts(part, level + 1, style)
    elif type(item) is list and any(isinstance(x, str) or own_parts(x) for x in item):
        for part in item:
            yield from _parts(part, level, style)
    else:
        yield set_item(item, style)


def _heading(text: str, level: int, style: Mapping[str, object]) -> str:
    return Manuscript(FormulaPrinter(read_style(style))).source([Heading(text, level + 1)])


def _document(body: str, title: str | None, style: Style) -> str:
    paper = max(_A4_POINTS, style.points + _LEAST_MARGINS)
    lines = [
        rf"\documentclass[a4paper,{int(style.font_size)}pt]{{article}}",
        r"\usepackage{amsmath,amssymb}",
        rf"\setlength{{\textwidth}}{{{style.points:.1f}pt}}",
        rf"\setlength{{\oddsidemargin}}{{{(paper - style.points) / 2 - 72.27:.1f}pt}}",
        rf"\ifdefined\pdfpagewidth\pdfpagewidth={paper:.1f}pt\pdfpageheight=\paperheight\fi",
        r"\sloppy",
    ]
    if re.fullmatch(r"\\[A-Za-z]+", style.shuffle):  # a macro of the author's own preamble
        lines.append(rf"\providecommand{{{style.shuffle}}}{{{SHUFFLE_SIGN}}}")
    if style.theorem is not None:
        name = style.theorem.rstrip("*").capitalize()
        lines += [r"\usepackage{amsthm}", rf"\newtheorem{{{style.theorem}}}{{{name}}}"]
    lines.append(r"\begin{document}")
    if title is not None:
        text = for_pdflatex(Manuscript(FormulaPrinter(style)).running(title))
        lines += [r"\begin{center}", rf"\Large\bfseries\relax {text}", r"\end{center}"]
    return "\n".join(lines) + f"\n{body}\\end{{document}}\n"
