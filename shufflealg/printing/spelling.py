"""One method, ``spell``, gives a class its str, its pretty form and its LaTeX."""

from collections.abc import Iterable
from enum import IntEnum
from typing import Any, NamedTuple

from sympy import Symbol
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.str import StrPrinter

from ..kernel.letters import Letter, Letters, is_named
from .escapes import math_name

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class Spelling(NamedTuple):
    """Templates with a ``%s`` for each piece. Pretty text without Unicode uses ``python``."""

    python: str
    pretty: str
    latex: str


class Binding(IntEnum):
    """How tightly a formula holds together, which decides where it needs brackets."""

    SUM = 1
    PRODUCT = 2
    POWER = 3
    ATOM = 4


BRACKETS = Spelling("(%s)", "(%s)", r"\left(%s\right)")


class Speller:
    """The pieces of a formula in the dialect of one SymPy printer."""

    def __init__(self, printer: Any, dialect: str) -> None:
        self.printer = printer
        self.dialect = dialect

    def fill(self, spelling: Spelling, *pieces: str) -> str:
        return str(getattr(spelling, self.dialect) % pieces)

    def join(self, separator: Spelling, pieces: list[str]) -> str:
        return self.fill(separator).join(pieces)

    def setting(self, name: str, default: Any) -> Any:
        """An option that a printer of this package may carry."""
        return self.printer._settings.get(name, default)

    def show(self, item: Any) -> str:
        if self.dialect == "latex":  # through the printer, which may spell it another way
            return str(self.printer._print(item))
        if isinstance(item, Spelled):
            return item.spell(self)
        if self.dialect == "pretty":
            picture = self.printer._print(item)
            is_flat = picture.height() == 1
            return str(picture.picture[0] if is_flat else _FlatPrinter(self).doprint(item))
        return str(_ExactPrinter().doprint(item))

    def operand(self, item: Any, at_least: Binding) -> str:
        shown = self.show(item)
        return shown if _binding(item) >= at_least else self.fill(BRACKETS, shown)

    def name(self, name: str) -> str:
        return math_name(name) if self.dialect == "latex" else name

    def subscripted(self, symbol: str, *words: Letters) -> str:
        """w₁₂ or w_{12}, with commas once a letter takes more than one character."""
        spelled = [self.index(word) for word in words]
        index = (";" if any("," in text for text in spelled) else ",").join(spelled)
        if self.dialect == "latex":
            return f"{symbol}_{{{index}}}"
        return symbol + index.translate(_SUBSCRIPTS) if index.isdigit() else f"{symbol}[{index}]"

    def index(self, word: Letters) -> str:
        if not word:
            return r"\emptyset" if self.dialect == "latex" else "∅"
        if all(type(a) is int and a < 10 for a in word):
            return "".join(map(str, word))
        letters = [self.show(a) if is_named(a) else str(a) for a in word]
        if all(_is_short(a) for a in word):
            return (" " if self.dialect == "latex" else "").join(letters)
        # The trailing comma tells the letter 12 from the word 12.
        return ",".join(letters) + ("," if len(word) == 1 and not is_named(word[0]) else "")

    def argument(self, word: Letters) -> str:
        """Python for a word: a string if that loses nothing, else a list."""
        if all(_is_short(a) and _is_plain(a) for a in word):
            return '"' + "".join(map(str, word)) + '"'
        return (
            "["
            + ", ".join(f'"{a}"' if is_named(a) and _is_plain(a) else str(a) for a in word)
            + "]"
        )


class Spelled:
    """Routes SymPy's printer hooks to ``spell``."""

    __slots__ = ()
    binding = Binding.ATOM

    def spell(self, speller: Speller) -> str:
        raise NotImplementedError

    def _sympystr(self, printer: Any) -> str:
        return self.spell(Speller(printer, "python"))

    def _pretty(self, printer: Any) -> Any:
        dialect = "pretty" if printer._use_unicode else "python"
        return prettyForm(self.spell(Speller(printer, dialect)))

    def _latex(self, printer: Any) -> str:
        return self.spell(Speller(printer, "latex"))


class _ExactPrinter(StrPrinter):
    """Writes fractions so that Python does not read them as floats."""

    def _print_Rational(self, number: Any) -> str:
        return str(number.p) if number.q == 1 else f"Rational({number.p}, {number.q})"


class _FlatPrinter(StrPrinter):
    """Fractions and powers on one line, with the package's symbols still in their pretty form."""

    def __init__(self, speller: Speller) -> None:
        super().__init__()
        self.speller = speller

    def _print(self, item: Any, **options: Any) -> str:
        if isinstance(item, Spelled | Symbol):
            return self.speller.show(item)
        return str(super()._print(item, **options))


def spell_sum(terms: Iterable[str]) -> str:
    """Printed terms, joined by the signs that they start with."""
    first, *rest = terms
    return first + "".join(f" - {s[1:]}" if s[0] == "-" else f" + {s}" for s in rest)


def _binding(item: Any) -> Binding:
    if isinstance(item, Spelled):
        return item.binding
    if item.is_Add or item.could_extract_minus_sign():
        return Binding.SUM
    if item.is_Mul or item.is_Pow or (item.is_Rational and not item.is_Integer):
        return Binding.PRODUCT
    return Binding.ATOM


def _is_short(letter: Letter) -> bool:
    return len(letter.name) == 1 if is_named(letter) else bool(letter < 10)


def _is_plain(letter: Letter) -> bool:
    return not is_named(letter) or (letter.name.isidentifier() and letter == Symbol(letter.name))
