"""Sums with many terms, which print in linear time.

SymPy orders terms by a table with a column for each symbol, and in a sum of words nearly every
term has a symbol of its own. The class here finds the same order without the table.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from sympy import Add, Expr, Mul
from sympy.printing.str import StrPrinter

from ...kernel.words.letters import has_named, sorted_words
from ...printing.front_ends import Shown
from ...printing.spelling import Spelled
from ...printing.sympy_internals import same_terms, unsorted_product
from .word_input import WordSymbol

_LONGEST_PLAIN = 500


def printable(expr: Any) -> Any:
    """The same value, in a class that prints quickly if it is a long sum."""
    if type(expr) is Add and len(expr.args) > _LONGEST_PLAIN and expr.is_commutative:
        return same_terms(LongSum, expr)
    return expr


def _staying_printable(name: str) -> Callable[..., Any]:
    def method(self: "LongSum", *arguments: Any, **options: Any) -> Any:
        return printable(getattr(self.plain(), name)(*arguments, **options))

    method.__doc__ = getattr(Add, name).__doc__
    return method


class LongSum(Shown, Add):
    """An Add in all but the cost of printing: it equals, hashes, sorts and pickles as one."""

    __slots__ = ()

    def __new__(cls, *terms: Any, **options: Any) -> Any:
        return printable(Add(*terms, **options))

    @property
    def func(self) -> type[Add]:
        return Add

    def plain(self) -> Expr:
        return same_terms(Add, self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Add) and other.func is Add and self.args == other.args

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = Add.__hash__

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return Add, self.args

    def __deepcopy__(self, memo: object) -> "LongSum":
        return self

    __add__, __radd__, __sub__, __rsub__, __neg__, __mul__, __rmul__, __truediv__ = map(
        _staying_printable,
        [f"__{name}__" for name in ["add", "radd", "sub", "rsub", "neg", "mul", "rmul", "truediv"]],
    )
    doit, expand, subs, xreplace = map(_staying_printable, ["doit", "expand", "subs", "xreplace"])

    def as_ordered_terms(self, order: Any = None, data: bool = False) -> Any:
        if data or order not in (None, "lex") or any(term.is_Order for term in self.args):
            return super().as_ordered_terms(order, data)
        return _in_order_of_words(self.args) or _in_lexicographic_order(self.args)

    def _sympystr(self, printer: Any) -> str:
        if type(printer) is not StrPrinter or printer.order is not None:
            return str(printer._print_Add(self))
        printed = map(_term_printer(printer), self.as_ordered_terms())
        text = "".join(f" - {s[1:]}" if s[0] == "-" else f" + {s}" for s in printed)
        return text[3:] if text[1] == "+" else "-" + text[3:]


# SymPy hashes and sorts by the name of the class.
LongSum.__name__ = "Add"


def _in_order_of_words(terms: tuple[Expr, ...]) -> list[Expr]:
    """SymPy's order if each term is a rational times a word of numbered letters, else nothing."""
    by_word = {}
    for term in terms:
        word = term.args[1] if term.is_Mul and len(term.args) == 2 else term
        is_rational = word is term or term.args[0].is_Rational
        if not is_rational or not isinstance(word, WordSymbol) or has_named(word.letters):
            return []
        by_word[word.letters] = term
    return [by_word[word] for word in sorted_words(by_word)] if len(by_word) == len(terms) else []


def _in_lexicographic_order(terms: tuple[Expr, ...]) -> list[Expr]:
    read = cache(_number_and_powers)
    parts = []
    for term in terms:
        number, powers = complex(1), dict[Expr, int]()
        for factor in Mul.make_args(term):
            size, own = (1, {factor: 1}) if isinstance(factor, Spelled) else read(factor)
            number *= size
            powers.update(own)
        parts.append((powers, number))
    # One product of all the symbols has a table of one row, with the columns in SymPy's order.
    symbols = list({base for powers, _ in parts for base in powers})
    bases = unsorted_product(symbols).as_terms()[1]
    rank = {base: place for place, base in enumerate(bases)}

    def key(place: int) -> tuple[Any, ...]:
        powers, number = parts[place]
        ranked = sorted((rank[base], power) for base, power in powers.items())
        # A missing symbol has the power 0, which comes after positive and before negative ones.
        row = [(0, i, -power) if power > 0 else (2, -i, -power) for i, power in ranked]
        return (*row, (1,)), bool(number.imag), number.imag, number.real

    return [terms[place] for place in sorted(range(len(terms)), key=key)]


def _number_and_powers(factor: Expr) -> tuple[complex, dict[Expr, int]]:
    """SymPy's own reading of one factor, which differs between its versions."""
    [(_, (number, powers, _))], bases = factor.as_terms()
    return complex(*number), dict(zip(bases, powers, strict=True))


def _term_printer(printer: Any) -> Callable[[Expr], str]:
    """Prints each coefficient once, and puts other words into the same text."""
    templates: dict[tuple[Any, ...], list[str]] = {}

    def printed(term: Expr) -> str:
        words = [factor for factor in term.args if isinstance(factor, Spelled)]
        if not term.is_Mul or len(words) != 1:
            return str(printer._print(term))
        word = words[0]._sympystr(printer)
        key = (type(words[0]), *(factor for factor in term.args if factor is not words[0]))
        if key not in templates:
            templates[key] = printer._print(term).split(word)
        return word.join(templates[key]) if len(templates[key]) == 2 else str(printer._print(term))

    return printed
