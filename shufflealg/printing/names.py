"""The name of a Symbol or Function, set as SymPy sets it if it is ordinary mathematics."""

import re
import unicodedata

from sympy.printing.latex import greek_letters_set, modifier_dict, other_symbols
from sympy.printing.pretty.pretty_symbology import greek_unicode

from ..runtime.caches import bounded_cache
from .escapes import greek_macro, math_name, math_sign
from .sympy_internals import latex_of_name

SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def _commands(names: str) -> set[str]:
    return {"\\" + name for name in names.split()}


_LETTERS = _commands(
    " ".join(greek_letters_set - {"omicron"} | other_symbols)
    + " Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega varepsilon vartheta varkappa"
    " varpi varrho varsigma varphi imath jmath"
)
_SIGNS = {*_LETTERS, "\\ "} | _commands(
    "partial nabla infty emptyset prime ast star dagger ddagger circ bullet cdot times otimes oplus"
    " pm mp top perp parallel sharp flat natural sim le leq ge geq to langle rangle lvert rvert"
    " lVert rVert dots ldots cdots min max inf sup log exp , ; ! | { } _ % & # $"
)
_WITH_ARGUMENT = _commands(
    "hat widehat tilde widetilde bar overline underline vec dot ddot dddot ddddot check breve acute"
    " grave mathring mathrm mathit mathbf mathsf mathtt mathcal mathbb mathfrak boldsymbol sqrt"
    " operatorname"
)
_DELIMITERS = {*"()[]|.", *_commands("| { } langle rangle lvert rvert lVert rVert")}
# These may be a script or an argument without braces.
_LONE = {*"*+-", *_commands("prime ast star dagger top infty"), *_LETTERS}
# These two need packages of their own.
_NEAREST = {r"\mathscr": r"\mathcal", r"\bm": r"\boldsymbol"}
_TOKEN = r"\\text\{[A-Za-z0-9 ,.-]*\}|\\[A-Za-z]+|\\.|\S"


@bounded_cache(1024)
def symbol_name(name: str) -> str:
    r"""LaTeX for a name. Any other command, and a bare %, $, & or #, is shown and not obeyed.

    >>> print(symbol_name(r"\hat{\sigma}"), symbol_name("x^*"), symbol_name("50%"))
    \hat{\sigma} x^{*} \mathrm{50\%}
    """
    name = unicodedata.normalize("NFC", name)
    latex = latex_of_name(name)
    latex = re.sub(r"[^\x00-\x7f]", lambda sign: f"{{{math_sign(sign[0]) or sign[0]}}}", latex)
    latex = re.sub(r"\\[a-z]+", lambda command: _NEAREST.get(command[0], command[0]), latex)
    has_words = re.search(r"(?<![\\A-Za-z])[A-Za-z]+ +[A-Za-z]", name)
    if name.isprintable() and not has_words and "^^" not in name and _Name(latex).is_ordinary():
        return re.sub(r"^\{(\\[A-Za-z]+)\}(?![A-Za-z])", r"\1", latex)
    return math_name(name)


def is_mathematical(name: str) -> bool:
    r"""Whether the name of a map is one letter with its marks, as Q_epsilon and \hat{Q} are."""
    stem = re.sub(f"(?<=.)({'|'.join(modifier_dict)})$", "", re.split(r"[_^'\d]", name)[0])
    return len(stem) == 1 or bool(greek_macro(stem)) or name.startswith("\\")


def unicode_name(name: str) -> str:
    """ε for epsilon, and x₁ for x_1. Not SymPy's pretty form, which has a global setting."""
    parts = re.fullmatch(r"\\?([A-Za-z]+)(?:_?(\d+)|_([a-z]+))?", name)
    if not parts:
        return name.replace("*", "∗")
    stem, number, word = (greek_unicode.get(part, part) for part in parts.groups(""))
    return str(stem + number.translate(SUBSCRIPTS) + ("_" + word if word else ""))


class _Name:
    """A grammar that admits only what compiles, and only what reads as one factor."""

    def __init__(self, latex: str) -> None:
        self._tokens = re.findall(_TOKEN, latex)[::-1]

    def is_ordinary(self) -> bool:
        if not self._tokens or self._tokens[-1] in "^_'" or "".join(self._tokens).isdigit():
            return False
        return self._tokens.count("{") < 50 and self._row("", is_outer=True)

    def _next(self) -> str:
        return self._tokens.pop() if self._tokens else ""

    def _row(self, closing: str, is_outer: bool = False) -> bool:
        scripts, previous = "", ""
        while (token := self._next()) != closing:
            if token == "'":
                is_valid = previous == "'" or not {"^", "'"} & set(scripts)
            elif token in ("^", "_"):
                is_late = token == "^" and "'" in scripts and previous != "'"
                is_valid = token not in scripts and not is_late and self._argument()
            else:
                is_valid = self._atom(token) and not (is_outer and token in "+-=<>,/:;")
            if not is_valid:
                return False
            scripts, previous = scripts + token if token in "^_'" else "", token
        return True

    def _argument(self) -> bool:
        token = self._next()
        return (
            self._row("}")
            if token == "{"
            else token.isalnum() and token.isascii() or token in _LONE
        )

    def _atom(self, token: str) -> bool:
        if token in ("{", "(", "["):
            return self._row({"{": "}", "(": ")", "[": "]"}[token])
        if token == r"\left":
            is_opened = self._next() in _DELIMITERS and self._row(r"\right")
            return is_opened and self._next() in _DELIMITERS
        if token in _WITH_ARGUMENT:
            return self._argument()
        is_character = re.fullmatch(r"[A-Za-z0-9*+=<>,./|!:;-]", token)
        return bool(is_character) or token in _SIGNS or token.startswith(r"\text{")
