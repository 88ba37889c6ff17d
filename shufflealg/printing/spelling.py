"""One method, ``_spell``, gives a class its str, its pretty form and its LaTeX."""

import re
from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple, TypeVar

from sympy import Add, Expr, Symbol
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer

from ..kernel.words.letters import Letter, Letters, is_named
from .budget import Budget
from .escapes import math_name
from .front_ends import Shown
from .names import SUBSCRIPTS, is_mathematical, symbol_name, unicode_name
from .one_line import PlainPrinter, UnicodePrinter
from .parts import own_parts
from .sympy_internals import uses_unicode

_Item = TypeVar("_Item")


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
DOTS = Spelling("...", "⋯", r"\cdots")
_FACTORED = r"[^-+()]+\\left\([^()]*\\right\)"
_NORM = Spelling("", "‖%s‖²", r"\left\lVert %s\right\rVert^{2}")


class Speller:
    """The pieces of a formula in the dialect of one SymPy printer."""

    def __init__(self, printer: Printer, dialect: str) -> None:
        self.printer = printer
        self.dialect = dialect

    def fill(self, spelling: Spelling, *pieces: str) -> str:
        return str(getattr(spelling, self.dialect) % pieces)

    def join(self, separator: Spelling, pieces: list[str]) -> str:
        return self.fill(separator).join(pieces)

    def setting(self, name: str, default: _Item) -> _Item:
        """An option that a printer of this package may carry."""
        return self.printer._settings.get(name, default)

    @property
    def budget(self) -> Budget | None:
        """Only the printers of this package have one."""
        return self.setting("budget", None)

    def show(self, item: object) -> str:
        if self.dialect == "latex" or self.budget:  # the printer may spell it another way
            return str(self.printer._print(item))
        if isinstance(item, Spelled):
            return item._spell(self)
        if self.dialect == "pretty":
            picture = self.printer._print(item)
            is_flat = picture.height() == 1
            return str(picture.picture[0] if is_flat else UnicodePrinter().doprint(item))
        return str(PlainPrinter().doprint(item))

    def operand(self, item: "Spelled | Expr", at_least: Binding) -> str:
        shown = self.show(item)
        # Our own printer may write a sum as a factor and one bracket.
        is_factored = self.budget and isinstance(item, Add) and re.fullmatch(_FACTORED, shown)
        binding = Binding.PRODUCT if is_factored else _binding(item)
        return shown if binding >= at_least else self.fill(BRACKETS, shown)

    def listed(self, items: Sequence[_Item], show: Callable[[_Item], str]) -> str:
        """The items with commas between them. A notebook may cut a long list short."""
        return (self.budget or Budget()).listed(items, show, self.dialect)

    def norm(self, inside: str) -> str:
        """‖inside‖², with a gap where two bars would run together."""
        gap = r"\mkern3mu " if self.dialect == "latex" else " "
        if inside.startswith(("|", r"\lvert")) or inside.endswith(("|", r"\rvert")):
            inside = gap + inside + gap
        return self.fill(_NORM, inside)

    def name(self, name: str) -> str:
        """A user's name: a letter with its marks is mathematics, and anything else is text."""
        if self.dialect == "latex":
            latex = symbol_name(name) if is_mathematical(name) else math_name(name)
            return f"{{{latex}}}" if "^" in latex else latex  # it may get a power
        return unicode_name(name) if self.dialect == "pretty" and is_mathematical(name) else name

    def own_name(self, symbol: Symbol) -> str:
        """The name of a Symbol, whatever stands in for it in this formula."""
        if self.dialect != "latex":
            return str(symbol.name)
        return self.setting("symbol_names", dict[Symbol, str]()).get(symbol) or symbol_name(
            symbol.name
        )

    def subscripted(self, symbol: str, *words: Letters) -> str:
        """w₁₂ or w_{12}, with commas once a letter takes more than one character."""
        spelled = [self.index(word) for word in words]
        index = (";" if any("," in text for text in spelled) else ",").join(spelled)
        if self.dialect == "latex":
            return f"{symbol}_{{{index}}}"
        return symbol + index.translate(SUBSCRIPTS) if index.isdigit() else f"{symbol}[{index}]"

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


class Spelled(Shown):
    """Routes SymPy's printer hooks to ``_spell``."""

    __slots__ = ()
    _binding = Binding.ATOM

    def _spell(self, speller: Speller) -> str:
        raise NotImplementedError

    def _sympystr(self, printer: Printer) -> str:
        return self._spell(Speller(printer, printer._settings.get("dialect", "python")))

    def _pretty(self, printer: Printer) -> prettyForm:
        dialect = "pretty" if uses_unicode(printer) else "python"
        return prettyForm(self._spell(Speller(printer, dialect)))

    def _latex(self, printer: Printer) -> str:
        speller = Speller(printer, "latex")
        if not speller.budget and own_parts(self):  # sympy.latex asks
            return self._as_one_formula()
        return self._spell(speller)


def spell_sum(terms: Iterable[str]) -> str:
    """Printed terms, joined by the signs that they start with."""
    first, *rest = terms
    return first + "".join(f" - {s[1:]}" if s[0] == "-" else f" + {s}" for s in rest)


def _binding(item: Spelled | Expr) -> Binding:
    if isinstance(item, Spelled):
        return item._binding
    if item.is_Add or item.could_extract_minus_sign():
        return Binding.SUM
    if item.is_Mul or item.is_Pow or (item.is_Rational and not item.is_Integer):
        return Binding.PRODUCT
    return Binding.ATOM


def _is_short(letter: Letter) -> bool:
    return len(letter.name) == 1 if is_named(letter) else bool(letter < 10)


def _is_plain(letter: Letter) -> bool:
    return not is_named(letter) or (letter.name.isidentifier() and letter == Symbol(letter.name))
