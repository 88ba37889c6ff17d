"""How wide a formula will be, in ems of Computer Modern. The estimate errs on the wide side."""

import re
from itertools import zip_longest
from string import ascii_letters

from ...printing.escapes import is_settable

# Hundredths of an em for a to z and A to Z, measured with pdflatex.
_ITALIC = dict(zip(ascii_letters, (
    53, 43, 44, 53, 47, 60, 52, 58, 35, 47, 56, 32, 88, 61, 49, 51, 49, 48,
    47, 37, 58, 53, 75, 58, 53, 51, 75, 81, 79, 86, 80, 79, 79, 92, 52, 66,
    93, 69, 108, 92, 80, 79, 80, 77, 68, 73, 80, 81, 109, 91, 81, 76,
), strict=True))  # fmt: skip
_UPRIGHT = dict(zip(ascii_letters, (
    50, 56, 45, 56, 45, 39, 52, 56, 28, 31, 53, 28, 84, 56, 50, 56, 53, 40,
    40, 39, 56, 55, 74, 53, 55, 45, 75, 71, 73, 77, 69, 66, 79, 75, 37, 52,
    78, 63, 92, 75, 78, 69, 78, 74, 56, 73, 75, 77, 105, 75, 78, 62,
), strict=True))  # fmt: skip

# Sign: (its own width, the space around it outside scripts).
_SIGNS = {
    sign: sizes
    for signs, sizes in {
        "0 / \\{ \\} \\backslash \\| \\lVert \\rVert \\emptyset \\_ \\$": (0.5, 0),
        "+ - \\times \\otimes \\pm": (0.78, 0.45),
        "\\star \\circ *": (0.5, 0.45),
        "\\cdot": (0.28, 0.45),
        "= < > \\le \\leq \\ge \\geq \\neq \\in": (0.78, 0.56),
        "\\mapsto \\to \\rightarrow": (1, 0.56),
        ":": (0.28, 0.56),
        ", ;": (0.28, 0.17),
        "\\colon": (0.28, 0.45),
        "( ) \\langle \\rangle": (0.39, 0),
        "[ ] | . ' ! \\lvert \\rvert": (0.28, 0),
        "\\, \\;": (0.28, -0.11),
        "\\epsilon \\varepsilon \\nu \\theta": (0.56, 0),
        "\\pi \\sigma \\alpha \\beta \\lambda \\mu \\delta \\partial \\sqcup": (0.67, 0),
        "\\dots \\ldots \\cdots": (1.34, 0.17),
        "\\quad \\sqrt": (1, 0),
        "\\qquad": (2, 0),
        "\\sum \\prod \\int": (1.45, 0.34),
        "\\mathbin": (0, 0.45),
        "\\left \\right": (0, 0.17),
        "\\Bigl \\Bigr": (0.25, 0),
        "\\bigl \\bigr": (0.14, 0),
        "\\limits \\allowbreak \\hline \\displaystyle \\hat \\bar \\tilde \\mathsf \\mathit": (
            0,
            0,
        ),
        "\\mathbb \\mathbf \\mathcal": (0.17, 0),
    }.items()
    for sign in signs.split()
}
_TOKEN = (
    r"\\(?:begin|end)\{[a-z]*\}|\\mkern-?0+mu|\\rule\{0pt\}\{.*?\}|\\\\\[0+pt\]|\\[A-Za-z]+|\\.|."
)
_ZEROS = str.maketrans("123456789", "0" * 9)
# Small sizes are wider than their point size suggests.
_SCALES = (1, 0.82, 0.74)


class Ruler:
    """Measures formulas, and remembers each shape: all digits are equally wide."""

    def __init__(self) -> None:
        self._known: dict[str, float] = {}

    def __call__(self, latex: str) -> float:
        if len(latex) > 20_000:
            return len(latex) / 20  # many lines, whatever it holds
        shape = latex.translate(_ZEROS)
        if shape not in self._known:
            self._known[shape] = _Reader(shape).row(0, False)
        return self._known[shape]


class _Reader:
    def __init__(self, latex: str) -> None:
        self.tokens = re.findall(_TOKEN, latex)[::-1]
        # What \left and \right add to a bracket when they grow.
        is_tall = re.search(r"\\(frac|begin|sum|int|prod|binom)", latex)
        self.growth = 0.45 if is_tall else 0.21 if "^" in latex else 0.07

    def row(self, level: int, upright: bool) -> float:
        """Up to the end of the group, or of the cell of an array."""
        total = 0.0
        while self.tokens and not self.tokens[-1].startswith(("}", "&", "\\\\", "\\end{")):
            total += self.item(level, upright)
        return total

    def item(self, level: int, upright: bool) -> float:
        token = self.tokens.pop() if self.tokens else " "
        if token == "{":
            width = self.row(level, upright)
            del self.tokens[-1:]
            return width
        if token in ("^", "_"):
            width = self.item(level + 1, upright)
            if self.tokens[-1:] in (["^"], ["_"]):
                self.tokens.pop()
                width = max(width, self.item(level + 1, upright))
            return width + 0.05
        if token in (r"\frac", r"\tfrac", r"\binom"):
            inner = level + (token == r"\tfrac" or level > 0)
            sides = self.item(inner, upright), self.item(inner, upright)
            return max(sides) + (1.5 if token == r"\binom" else 0.24)
        if token in (r"\text", r"\textit", r"\textbf", r"\mathrm", r"\operatorname"):
            return self.item(level, True) + 0.34 * (token == r"\operatorname")
        if token == r"\sum" and not level and self.tokens[-1:] == ["_"]:  # limits stand below it
            return max(self.glyph(token, level, upright), self.item(level, upright) + 0.34)
        if token.startswith(r"\begin{"):
            return self.array(level, token)
        return self.glyph(token, level, upright) * _SCALES[min(level, 2)]

    def glyph(self, token: str, level: int, upright: bool) -> float:
        if token in _SIGNS:
            own, space = _SIGNS[token]
            return own + space * (not level) + self.growth * (token in (r"\left", r"\right"))
        if token in _ITALIC:
            return (_UPRIGHT if upright else _ITALIC)[token] / 100
        if token.isspace() or token.startswith((r"\mkern", r"\rule")):
            return 0.34 * upright
        if token in _FUNCTIONS:
            return 0.34 + sum(_UPRIGHT[letter] for letter in token[1:]) / 100
        if len(token) == 1 and not is_settable(token):
            return 5.0  # its code is shown
        return 0.34 if token == "\\ " else 1.0

    def array(self, level: int, opening: str) -> float:
        if opening == r"\begin{array}":
            self.item(level, False)  # the columns' alignment
        rows: list[list[float]] = [[]]
        while self.tokens:
            rows[-1].append(self.row(level, False))
            ending = self.tokens.pop() if self.tokens else ""
            if ending.startswith(r"\end{"):
                break
            if ending.startswith("\\\\"):
                rows.append([])
        columns = [max(column) + 1 for column in zip_longest(*rows, fillvalue=0.0)]
        return sum(columns) + (0.1 if opening == r"\begin{array}" else 1)


_FUNCTIONS = {
    "\\" + name
    for name in "sin cos tan cot sec csc sinh cosh tanh coth log ln exp min max lim det".split()  # noqa: SIM905
}
