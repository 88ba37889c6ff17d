"""A ``Text`` as LaTeX: harmless words, and the formulas that are marked in it."""

import re

from sympy import Symbol

from ..printing.escapes import math_sign, text_runs
from ..printing.texts import Formula, Signs, Text
from .symbols import SymbolPrinter

#: Words at the even places, and formulas at the odd ones.
Runs = list[str]

_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "₀₁₂₃₄₅₆₇₈₉"
_DIGITS = str.maketrans(_RAISED + _LOWERED, "0123456789-0123456789")
_TOKEN = (
    r"(?P<script>[\^_])(?:\{(?P<group>[^{}]*)\}|(?P<short>⋆?(?:\d+|\([^()]*\)|[a-z]+|\w)|⋆|))"
    rf"|(?P<raised>[{_RAISED}]+)|(?P<lowered>[{_LOWERED}]+)"
    r"|(?P<starred>[a-z]{3,}|f(?=⋆\())⋆|(?P<bars>\|[A-Za-z]\|)|\.\.\.|[A-Za-z]+|(?<=\w) (?=\w)|."
)
_SIGNS = {
    "...": r"\dots ", "*": r"\,", "Σ": r"\sum ", "ᵀ": r"^{\mathsf{T}}", "′": "'", "″": "''",
    "‴": "'''", " ": " ", "<": "<", ">": ">",
}  # fmt: skip


def runs_of(item: object, printer: SymbolPrinter) -> Runs:
    runs = [""]
    for piece in item.pieces if isinstance(item, Text) else [item]:
        first, *rest = (
            text_runs(piece) if isinstance(piece, str) else ["", math(piece, printer), ""]
        )
        if not runs[-1] and not first and rest and len(runs) > 1:
            runs[-2:] = [f"{runs[-2]} {rest[0]}", *rest[1:]]  # $a$$b$ would start a display
        else:
            runs[-1:] = [runs[-1] + first, *rest]
    return runs


def as_math(runs: Runs) -> str:
    """A sentence for use inside a formula."""
    return "".join(
        run if place % 2 else rf"\text{{{run}}}" for place, run in enumerate(runs) if run
    )


def math(item: object, printer: SymbolPrinter) -> str:
    """Whatever a part may hold in the place of a formula."""
    if isinstance(item, Formula):
        return item.latex
    if isinstance(item, str):
        return as_math(runs_of(item, printer))
    if not isinstance(item, Signs):
        return "" if item is None else printer.show(item)
    latex = ""
    for piece in item.pieces:
        shown = _signs(piece, printer) if type(piece) is str else math(piece, printer)
        latex = latex[:-2] + f"{{{shown}}}" if latex.endswith(("^{}", "_{}")) else latex + shown
    # Bars open and close by turns, and stand clear of the bars of |S|.
    latex = re.sub(r"\\Vert (.*?)\\Vert ", r"\\lVert \1\\rVert ", latex)
    return re.sub(r"(\\lVert (?=\\lvert)|\\rvert (?=\\rVert))", r"\1\\mkern3mu ", latex).strip()


def _signs(text: str, printer: SymbolPrinter, is_script: bool = False) -> str:
    latex = ""
    for token in re.finditer(_TOKEN, text):
        if token["script"]:
            inside = token["group"] or token["short"] or ""
            inside = inside[1:-1] if inside.startswith("(") and not token["group"] else inside
            shown = f"{token['script']}{{{_signs(inside, printer, is_script=True).strip()}}}"
        elif token["raised"] or token["lowered"]:
            shown = f"{'^' if token['raised'] else '_'}{{{token[0].translate(_DIGITS)}}}"
        elif token["starred"]:
            shown = _name(token["starred"], printer, False) + r"^{\star}"
        elif token["bars"]:
            shown = rf"\lvert {token[0][1]}\rvert "
        elif token[0].isascii() and token[0].isalpha():
            has_index = text[token.end() : token.end() + 1] in (*"_", *_LOWERED)
            is_word = is_script and len(token[0]) <= 2 and token[0] != "id"
            shown = token[0] if is_word else _name(token[0], printer, has_index)
        elif token[0] == " " and re.fullmatch(r"\w \w", text[token.start() - 1 : token.end() + 1]):
            shown = r"\,"
        else:
            shown = _sign(token[0])
        # Two scripts of one kind in a row would be an error.
        is_second = shown[0] in "^_" and re.search(rf"\{shown[0]}\{{[^{{}}]*\}}$", latex)
        latex += "{}" + shown if is_second else shown
    return latex


def _name(name: str, printer: SymbolPrinter, has_index: bool) -> str:
    style = printer.style
    indexed = {"V": style.field_symbol, "J": style.stratonovich_symbol, "I": style.ito_symbol}
    if has_index and name in indexed:
        return f"{{{indexed[name]}}}" if indexed[name] != name else name
    if name == "V":
        return style.gram_symbol + " "
    if len(name) == 1:
        return " " + printer.show(Symbol(name)) + " " if Symbol(name) in style.names else name
    is_differential = len(name) == 2 and name[0] == "d"
    return rf"\mathrm{{d}}{name[1]}" if is_differential else rf"\mathrm{{{name}}}"


def _sign(sign: str) -> str:
    if sign in _SIGNS:
        return _SIGNS[sign]
    if macro := math_sign(sign):
        return macro + " " if macro[-1].isalpha() else macro
    return sign if sign.isascii() and sign.isprintable() else as_math(text_runs(sign))
