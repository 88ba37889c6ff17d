"""The fixed formulas in this package's sentences: TeX, typed with Unicode signs.

Each name and each sign has its LaTeX, and a script gets its braces. Any other letter is a variable.
"""

import re
from collections.abc import Mapping, Sequence

from .escapes import math_sign

_VALUE = "\0"
_SCRIPT = rf"([\^_])(?:\(([^()]*)\)|(⋆?(?:\d+|[a-z]+|[\w{_VALUE}]|\([^()]*\))|⋆))"
_SIGN = r"\|[A-Za-z]\||[A-Za-z]{3,}⋆?|f⋆(?=\()|id(?![a-z])|\bd[A-Za-z]\b|\.\.\.|."
_LATEX = {
    "...": r"\dots ", "*": r"\,", "Σ": r"\sum ", "ᵀ": r"^{\mathsf{T}}", "′": "'", "″": "''",
    "‴": "'''", "id": r"\mathrm{id}", "f⋆": r"f^{\star}", **{sign: sign for sign in "<>^_{}"},
}  # fmt: skip
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "₀₁₂₃₄₅₆₇₈₉"
_DIGITS = str.maketrans(_RAISED + _LOWERED, "0123456789-0123456789")


def signs_in_latex(
    signs: Sequence[str | None], values: Sequence[str], letters: Mapping[str, str]
) -> str:
    r"""Each None stands for the next of ``values``. ``letters`` has the reader's own letters.

    >>> print(signs_in_latex(["J^⋆k ≠ id/", None], ["2"], {}))
    J^{\star k} \neq  \mathrm{id}/2
    """
    text = "".join(_VALUE if piece is None else piece for piece in signs)
    text = re.sub(_SCRIPT, lambda script: f"{script[1]}{{{script[2] or script[3]}}}", text)
    for mark, digits in ("^", _RAISED), ("_", _LOWERED):
        text = re.sub(f"[{digits}]+", mark + r"{\g<0>}", text)
    waiting = iter(values)
    latex = re.sub(
        _SIGN,
        lambda sign: next(waiting) if sign[0] == _VALUE else _latex(sign, letters),
        text.translate(_DIGITS),
    )
    # Bars open and close by turns, and stand clear of the bars of |S|.
    latex = re.sub(r"\\Vert (.*?)\\Vert ", r"\\lVert \1\\rVert ", latex)
    return re.sub(r"(\\lVert (?=\\lvert)|\\rvert (?=\\rVert))", r"\1\\mkern3mu ", latex).strip()


def _latex(found: re.Match[str], letters: Mapping[str, str]) -> str:
    sign, before, after = found[0], found.string[: found.start()], found.string[found.end() :]
    if after.startswith("_") and sign + "_" in letters:
        return letters[sign + "_"]
    if sign in letters:
        return f" {letters[sign]} "
    if sign in _LATEX:
        return _LATEX[sign]
    if sign == " ":
        return r"\," if re.match(r"[\w})]\w", before[-1:] + after[:1]) else " "
    if len(sign) == 1 and (macro := math_sign(sign)):
        return macro + " " * macro[-1].isalpha()
    if len(sign) == 1:
        return sign if sign.isascii() else rf"\text{{{sign}}}"
    if sign[0] == "|":
        return rf"\lvert {sign[1]}\rvert "
    if len(sign) == 2:
        return rf"\mathrm{{d}}{sign[1]}"
    return rf"\mathrm{{{sign.rstrip('⋆')}}}" + r"^{\star}" * sign.endswith("⋆")
