"""The options that decide how mathematics looks, checked once."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from numbers import Real
from typing import Any

from sympy import Basic, Number, Symbol
from sympy.core.function import AppliedUndef, UndefinedFunction

from ..algebra.scalars.exact import brief
from ..kernel.words.letters import require_grading
from ..printing.escapes import SHUFFLE_SIGN
from ..printing.summands import WordIndexed
from ..runtime.errors import InvalidTypeError, InvalidValueError

_POINTS = {"pt": 1, "mm": 2.84528, "cm": 28.4528, "in": 72.27}
_SYMBOLS = ("field_symbol", "gram_symbol", "stratonovich_symbol", "ito_symbol")
#: The \textwidth of LaTeX's article class at 10 pt.
ARTICLE_WIDTH = 345


@dataclass(frozen=True)
class Style:
    """See ``to_latex``."""

    word_style: str = "w"
    width: float | str = ARTICLE_WIDTH
    font_size: int = 10
    grading: str = "length"
    common_factor: bool = True
    shuffle: str = SHUFFLE_SIGN
    field_symbol: str = "V"
    gram_symbol: str = r"\mathsf{V}"
    stratonovich_symbol: str = "J"
    ito_symbol: str = "I"
    symbol_names: Mapping[Basic | UndefinedFunction, str] = field(default_factory=dict)
    derivatives: str = "primes"
    theorem: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "grading", require_grading(self.grading))
        object.__setattr__(self, "derivatives", str(self.derivatives).lower())
        for name in ("word_style", "shuffle", *_SYMBOLS):
            require_latex(getattr(self, name), name)
        if re.fullmatch("[A-Za-z]{2,}", self.word_style) and not self.is_bare:
            raise InvalidValueError(
                f'There is no word_style {self.word_style!r}. Use "w", "J", "bare", or LaTeX for '
                r'the symbol that carries the word, such as r"\mathbf{e}".'
            )
        self._require_names()
        if not isinstance(self.common_factor, bool):
            raise InvalidTypeError(f"common_factor is True or False, not {self.common_factor!r}.")
        if isinstance(self.font_size, bool) or self.font_size not in (10, 11, 12):
            raise InvalidValueError(f"font_size is 10, 11 or 12 (points), not {self.font_size!r}.")
        if not 120 <= self.points <= 16000:
            raise InvalidValueError(
                f"width={self.width!r} is not between 120 and 16000 points. Give the width of your "
                'text, as in width=345 or width="12cm".'
            )

    def _require_names(self) -> None:
        names, kinds = self.symbol_names, Symbol | WordIndexed | UndefinedFunction | AppliedUndef
        if not isinstance(names, Mapping) or not all(isinstance(x, kinds) for x in names):
            raise InvalidTypeError(
                "symbol_names maps Symbols, integrals and undefined functions to LaTeX, as in "
                r'{t: "h", Ito("1"): r"\Delta W"}.'
            )
        for symbol, name in names.items():
            require_latex(name, f"The name of {symbol}")
        if self.derivatives not in ("primes", "leibniz"):
            raise InvalidValueError(
                f'derivatives is "primes" or "leibniz", not {brief(self.derivatives)}.'
            )
        is_name = isinstance(self.theorem, str) and re.fullmatch(r"[A-Za-z]+\*?", self.theorem)
        if self.theorem is not None and not is_name:
            raise InvalidValueError(
                f'theorem names an environment of your preamble, as in theorem="lemma", and '
                f"{brief(self.theorem)} is no such name."
            )

    @property
    def is_bare(self) -> bool:
        return self.word_style == "bare"

    @property
    def points(self) -> float:
        if isinstance(self.width, Real | Number):
            return float(self.width)
        length = re.fullmatch(r"(\d+\.?\d*) *(pt|mm|cm|in)", str(self.width))
        if not length:
            raise InvalidValueError(
                f"width={brief(self.width)} is not a length. Give points, as in width=345, or a "
                'string in pt, mm, cm or in, as in width="12cm".'
            )
        return float(length[1]) * _POINTS[length[2]]

    @property
    def ems(self) -> float:
        return self.points / float(self.font_size)

    @cached_property
    def names(self) -> dict[object, str]:
        """The LaTeX of each symbol and function that the user has named."""
        return {
            key.func if isinstance(key, AppliedUndef) else key: name
            for key, name in self.symbol_names.items()
        }

    @cached_property
    def letters(self) -> dict[str, str]:
        """How the letters of a sentence's fixed formulas are set, where that is an option."""
        named = {x.name: name for x, name in self.names.items() if isinstance(x, Symbol)}
        indexed = {"V_": self.field_symbol, "J_": self.stratonovich_symbol, "I_": self.ito_symbol}
        return {**named, "V": self.gram_symbol, **{k: _indexable(x) for k, x in indexed.items()}}

    def printer_settings(self) -> dict[str, object]:
        settings = {name: _indexable(getattr(self, name)) for name in _SYMBOLS}
        word_symbol = "" if self.is_bare else _indexable(self.word_style)
        return {**settings, "word_symbol": word_symbol, "symbol_names": self.names}


def read_style(options: Mapping[str, Any]) -> Style:
    known = [option.name for option in fields(Style)]
    for name in options.keys() - known:
        raise InvalidTypeError(
            f"There is no option {name!r} here. The style options are {', '.join(known)}. Only "
            "to_latex takes lhs, label, environment, punctuation, space and variables."
        )
    return Style(**options)


def require_latex(latex: object, role: str) -> str:
    """An option that is LaTeX by design must not end or comment out the formula around it."""
    if not isinstance(latex, str) or not latex.strip():
        raise InvalidTypeError(f"{role} is a string of LaTeX, not {brief(latex)}.")
    if not latex.isprintable():
        raise InvalidValueError(
            f'{role} holds a control character: {latex!r}. Write LaTeX as a raw string, r"...".'
        )
    signs = re.sub(r"\\[^\\]|[^\\{}%$&#]", "", latex)
    while "{}" in signs:
        signs = signs.replace("{}", "")
    if signs:
        raise InvalidValueError(
            f"{role} is {latex!r}, which has unmatched braces, a stray backslash or a bare %, $, & "
            r'or #. Give LaTeX for use inside a formula, such as r"\hat{\sigma}".'
        )
    return latex


def _indexable(latex: str) -> str:
    """Braces let a symbol that has a script take another."""
    return f"{{{latex}}}" if "_" in latex or "^" in latex or "'" in latex else latex
