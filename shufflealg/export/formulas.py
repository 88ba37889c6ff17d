"""One formula as one line of LaTeX, with its terms arranged as an author would arrange them."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import groupby
from numbers import Real
from typing import Any, NamedTuple

from sympy import (
    Add,
    Basic,
    Derivative,
    Expr,
    Integral,
    Limit,
    Mod,
    Mul,
    Piecewise,
    Pow,
    Product,
    Rational,
    S,
    Subs,
    Sum,
    Tuple,
    UnevaluatedExpr,
)
from sympy.core.symbol import Str
from sympy.printing.latex import LatexPrinter

from ..algebra.expansions.field_series import Expansion
from ..algebra.expansions.summed_series import ShownSum, SummedExpansion
from ..algebra.scalars.exact import NonScalar
from ..algebra.words.word import TensorPair, Word, spell_word
from ..kernel.words.letters import GRADINGS
from ..printing.budget import Budget, left_out
from ..printing.escapes import SHUFFLE_SIGN, SMALL_SHUFFLE_SIGN, math_name
from ..printing.names import symbol_name
from ..printing.spelling import Spelled, Speller
from ..printing.summands import (
    Factors,
    Summand,
    TermOrder,
    common_factor,
    divided,
    is_indexed,
    is_spelled,
)
from .functions import FunctionNotation, bracketed, is_one_sign
from .layout.lines import is_product
from .layout.widths import Ruler
from .style import Style
from .sums import gathered_sums

_REACH_RIGHT = (Derivative, Integral, Limit, Product, Subs, Sum, TensorPair)
_BRACED_ARGUMENT = r"^((?:\\[a-z]+|\\operatorname\{\w+\})(?:\^\{\d+\})?)\{(\\left\(.*\\right\))\}$"
_DIGITS_IN_A_GROUP = 30
_NUMBER = r"\d+|\\tfrac\{\d+\}\{\d+\}"


class Signed(NamedTuple):
    negative: bool
    latex: str


def joined(parts: Iterable[Signed]) -> str:
    text = "".join((" - " if negative else " + ") + latex for negative, latex in parts)
    return ("-" if text.startswith(" - ") else "") + text[3:] or "0"


def _positive_first(parts: list[Signed]) -> str:
    """Inside a bracket, b - a reads better than -a + b."""
    is_backwards = [part.negative for part in parts] == [True, False]
    return joined(parts[::-1] if is_backwards and r"\cdots" not in parts[1].latex else parts)


class FormulaPrinter(LatexPrinter):
    """Linear in the number of terms, and keeps long sums out of fractions, which cannot break."""

    # SymPy's global settings are left out, so that init_printing cannot change an export.
    _global_settings: dict[str, Any] = {}

    def __init__(
        self, style: Style, budget: Budget | None = None, order: TermOrder | None = None
    ) -> None:
        super().__init__()
        self.style, self.budget, self.speller = style, budget or Budget(), Speller(self, "latex")
        self._settings.update(style.printer_settings(), budget=self.budget)
        #: The LaTeX of symbols that are not written by their own names.
        self.stand_ins: dict[object, str] = dict(style.names)
        self.functions = FunctionNotation(self.speller, style)
        self.ruler, self._order = Ruler(), order or TermOrder(style.grading)
        self._factors_grades = style.common_factor
        self._whole: object = None
        self._grades: Mapping[Basic, int] = {}
        self._coefficients: dict[tuple[int, int, Factors], list[str]] = {}

    @contextmanager
    def own_notation(self, grades: Mapping[Basic, int] | None) -> Iterator[None]:
        """Inside, the notation may be changed. With ``grades``, terms are those of a scheme."""
        outer, bare = dict(vars(self)), self.functions.bare
        self.stand_ins, self._coefficients = dict(self.stand_ins), {}
        if grades is not None:
            self._grades = {**self._grades, **grades}
            self._order, self._factors_grades = TermOrder("variance", self._grades), False
        yield
        self.__dict__.update(outer)
        self.functions.bare = bare

    def show(self, item: object) -> str:
        return str(self._print(item))

    def _print(self, expr: object, **options: object) -> str:
        if not self._print_level:
            self._whole = expr
        if isinstance(expr, Expansion):
            return self._expansion(expr)
        if isinstance(expr, Real) and not isinstance(expr, Basic | bool):
            expr = S(expr)
        if self.stand_ins and isinstance(expr, Basic) and expr in self.stand_ins:
            latex = self.stand_ins[expr]
            return f"{bracketed(latex)}^{{{options['exp']}}}" if options.get("exp") else latex
        latex = str(super()._print(expr, **options))
        if type(expr) is Word:
            return f"({latex})" if self.style.is_bare and "," in latex else latex
        if isinstance(expr, Expr) and expr.is_Function:
            return re.sub(_BRACED_ARGUMENT, r"\1\2", latex)  # so that it can break
        return latex

    # Names, which are shown and never obeyed, and numbers.

    def _deal_with_super_sub(self, string: str, style: str = "plain") -> str:
        return symbol_name(string)

    def _print_str(self, text: str | Str) -> str:
        return math_name(str(text)) if str(text) else r"\text{''}"

    _print_Str = _print_str

    def _print_list(self, items: Collection[object]) -> str:
        return self.budget.container(items, self.show, "latex")

    _print_tuple = _print_set = _print_frozenset = _print_dict = _print_list

    def _print_AppliedUndef(self, call: Expr, exp: str | None = None) -> str:
        return self.functions.call(call, exp)

    def _print_Derivative(self, expr: Derivative | Subs) -> str:
        if self.functions.has_primes(expr):
            return self.functions.primed(expr)
        return str(
            super()._print_Subs(expr) if isinstance(expr, Subs) else super()._print_Derivative(expr)
        )

    _print_Subs = _print_Derivative

    def digits(self, number: int) -> str:
        """A long number may break between groups of digits."""
        text = self.budget.digits(number, r"\cdots\text{(%s)}\cdots ")
        if self.budget.is_limited or len(text) <= 2 * _DIGITS_IN_A_GROUP:
            return text
        return r"\allowbreak ".join(re.findall(rf"\d{{1,{_DIGITS_IN_A_GROUP}}}", text))

    # Sums.

    def _print_Add(self, expr: Expr, order: str | None = None) -> str:
        if not expr.is_commutative:
            return str(super()._print_Add(expr, order))
        return joined(self.signed_terms(expr))

    def _print_Mul(self, expr: Expr) -> str:
        if expr.is_commutative:
            return self._print_Add(expr)
        latex = str(super()._print_Mul(expr))
        for held in (self.show(x) for x in expr.args if isinstance(x, UnevaluatedExpr)):
            if held.startswith(r"\left("):  # SymPy may have added a bracket to ours
                latex = latex.replace(bracketed(held), held)
        return latex

    _print_Rational = _print_Mul

    def signed_terms(self, expr: Expr, empty_word: bool = False) -> list[Signed]:
        """With ``empty_word``, a constant is written as a multiple of the empty word."""
        expr, sums = gathered_sums(expr, self._whole)
        if sums:
            others = [] if expr == 0 else self.signed_terms(expr, empty_word)
            return others + [self._sums(*item) for item in sums.items()]
        terms = self._order.terms(expr)
        empty_word = empty_word or (self.style.is_bare and expr.is_Add and _holds_words(expr))
        room = self.budget.take(len(terms))
        parts, placed = list[Signed](), 0
        for (_, is_scalar), run in groupby(terms, lambda x: (x.grade, not x.symbols)):
            if placed >= room:
                break
            alike = list(run)
            if not is_scalar:
                found, count = self._one_grade(alike, room - placed)
            else:
                shown = alike[: room - placed]
                unit = [spell_word(self.speller, ())] if empty_word else []
                found, count = [self._constant(x, unit) for x in shown], len(shown)
            parts, placed = parts + found, placed + count
        return parts + self._left_out(len(terms) - placed)

    def _constant(self, term: Summand, unit: list[str]) -> Signed:
        return self._product(term.number, term.scalars, *unit) if unit else self._monomial(term)

    def _left_out(self, count: int) -> list[Signed]:
        return [Signed(False, left_out(count, "term"))] if count else []

    def _one_grade(self, terms: list[Summand], room: int) -> tuple[list[Signed], int]:
        """At most ``room`` of the terms, and how many of them that accounts for."""
        shown = terms[:room]
        is_factored = self._factors_grades and terms[0].symbols != terms[-1].symbols
        number, shared = common_factor(terms) if is_factored else (Fraction(1), ())
        if number == 1 and not shared:
            return self._by_symbol(shown), len(shown)
        inside = self._by_symbol(divided(shown, number, shared))
        inside += self._left_out(len(terms) - len(shown))
        return [self._product(number, shared, bracketed(joined(inside)))], len(terms)

    def _common(self, terms: list[Summand]) -> tuple[Fraction, Factors]:
        return common_factor(terms) if self.style.common_factor else (Fraction(1), ())

    def _by_symbol(self, terms: list[Summand]) -> list[Signed]:
        runs = (list(run) for _, run in groupby(terms, lambda term: term.symbols))
        return [self._monomial(run[0]) if len(run) == 1 else self._collected(run) for run in runs]

    def _collected(self, terms: list[Summand]) -> Signed:
        """Terms with the same symbols, under one coefficient."""
        number, shared = self._common(terms)
        if number > 0 and all(term.number < 0 for term in terms):
            number = -number
        inside = joined(self._product(x.number, x.scalars) for x in divided(terms, number, shared))
        return self._with_symbols(number, shared, [bracketed(inside)], terms[0].symbols)

    def _expansion(self, series: Expansion) -> str:
        summed = series if isinstance(series, SummedExpansion) else None
        items = (
            [ShownSum(*x, ()) for x in series.items()] if summed is None else summed._shown_sums()
        )
        items.sort(key=lambda item: GRADINGS[self.style.grading](item.word))
        is_bare = self.style.is_bare and any(_holds_words(item.coefficient) for item in items)
        parts: list[Signed] = []
        for place, item in enumerate(items):
            if self.budget.is_spent(place):
                return joined(parts + self._left_out(len(items) - place))
            signed = self.signed_terms(item.coefficient, empty_word=is_bare)
            if item.word:
                field = series._spell_field(self.speller, item.word)
                negative, term = self._times(signed, field, r" \otimes " if is_bare else r"\,")
                sums = "" if summed is None else summed._spell_sums(self.speller, item)
                signed = [Signed(negative, sums + term)]
            parts += signed
        return joined(parts)

    def _print_Piecewise(self, expr: Piecewise) -> str:
        """A lone formula with its condition needs no brace."""
        (value, condition), *others = expr.args
        if others or expr is not self._whole:
            return str(super()._print_Piecewise(expr))
        return rf"{self.show(value)} \quad \text{{for }} {{{self.show(condition)}}}"

    def _print_Sum(self, expr: Sum) -> str:
        """Indices with one range share a sign, as in Σ_{i,j=1}^d."""
        signs = ""
        for (low, high), limits in groupby(expr.limits[::-1], lambda limit: limit[1:]):
            names = ",".join(self.show(limit[0]) for limit in list(limits)[::-1])
            signs += rf"\sum_{{{names}={self._script(low)}}}^{{{self._script(high)}}} "
        summand = self.show(expr.function)
        return signs + (summand if is_product(summand) else bracketed(summand))

    def _sums(self, limits: Tuple, terms: list[tuple[Expr, Expr]]) -> Signed:
        """Multiples of summands under one sign, with what they share in front of it."""
        scalars = Add(*(c for c, _ in terms), evaluate=False)
        number, shared = self._common(self._order.terms(scalars))
        front = Mul(Rational(number), *shared)
        summand = Add(*(Mul(*Mul.make_args(c), 1 / front, x) for c, x in terms))
        return self._product(number, shared, self.show(Sum(summand, *limits)))

    def _times(self, coefficient: list[Signed], latex: str, sign: str = r"\,") -> Signed:
        """A printed coefficient in front of a printed symbol."""
        if len(coefficient) > 1:
            return Signed(False, bracketed(joined(coefficient)) + sign + latex)
        negative, size = coefficient[0]
        return Signed(negative, latex if size == "1" and sign == r"\," else size + sign + latex)

    # Products.

    def _monomial(self, term: Summand) -> Signed:
        if term.number == 1 and len(term.scalars) + len(term.symbols) == 1:
            (alone,) = term.scalars + term.symbols
            if not _is_reciprocal(alone) and not isinstance(alone, Mod):
                return Signed(False, self.show(alone))
        return self._with_symbols(term.number, term.scalars, [], term.symbols)

    def _with_symbols(
        self, number: Fraction, scalars: Factors, brackets: list[str], symbols: Factors
    ) -> Signed:
        scalars += tuple(filter(_is_reciprocal, symbols))  # the t of a scheme's I₁₀/t
        symbols = tuple(x for x in symbols if not _is_reciprocal(x))
        if len(symbols) == 1 and isinstance(symbols[0], Word | TensorPair):
            latex = self.show(symbols[0])
            if self.style.is_bare and not latex.startswith(spell_word(self.speller, ())):
                negative, front = self._product(number, scalars, *brackets)
                return Signed(negative, latex if front == "1" else rf"{front} \cdot {latex}")
            return self._product(number, scalars, *brackets, latex)
        if len(symbols) == 1 and symbols[0].is_Add:
            parts = self.signed_terms(symbols[0])
            is_product = len(parts) == 1 and not parts[0].negative  # it has its own bracket
            latex = parts[0].latex if is_product else bracketed(_positive_first(parts))
            return self._product(number, scalars, *brackets, latex)
        words = [x for x in symbols if self._is_shuffled(x)]
        factors = [self._factor(x) for x in symbols if not self._is_shuffled(x)]
        if words:
            factors.append(f" {SHUFFLE_SIGN} ".join(map(self._factor, words)))
        return self._product(number, scalars, *brackets, *factors)

    def _is_shuffled(self, factor: Expr) -> bool:
        return self.style.word_style != self.style.stratonovich_symbol and _holds_words(factor)

    def _product(self, number: Fraction, scalars: Factors, *printed: str) -> Signed:
        key = number.numerator, number.denominator, scalars
        if key not in self._coefficients:
            self._coefficients[key] = self._coefficient(abs(number), scalars)
        return Signed(key[0] < 0, _juxtaposed([*self._coefficients[key], *printed]))

    def _coefficient(self, size: Fraction, scalars: Factors) -> list[str]:
        above = [x for x in scalars if not _is_reciprocal(x)]
        below = [_reciprocal(x) for x in scalars if _is_reciprocal(x)]
        p, q = self.digits(size.numerator), self.digits(size.denominator)
        if below:
            top, bottom = self._side(p, above), self._side(q, below)
            if not self._is_long(top) and not self._is_long(bottom):
                return [rf"\frac{{{top}}}{{{bottom}}}"]
            if not self._is_long(bottom) and p.isdigit():
                return [rf"\frac{{{p}}}{{{bottom}}}", *map(self._factor, above)]
        factors = [*map(self._factor, above), *(f"{bracketed(self.show(x))}^{{-1}}" for x in below)]
        if q == "1":
            return factors if p == "1" else [p, *factors]
        if r"\allowbreak" in p + q:
            return [bracketed(f"{p}/{q}"), *factors]
        return [rf"\tfrac{{{p}}}{{{q}}}", *factors]

    def _side(self, number: str, factors: Sequence[Expr]) -> str:
        if number == "1" and len(factors) == 1:
            return self.show(factors[0])
        return _juxtaposed([*([] if number == "1" else [number]), *map(self._factor, factors)])

    def _factor(self, factor: Expr) -> str:
        if _is_reciprocal(factor):
            return rf"\frac{{1}}{{{self.show(_reciprocal(factor))}}}"
        latex = self.show(factor)
        if self.functions.has_primes(factor) or (is_spelled(factor) and factor.has(Sum)):
            return latex
        is_loose = factor.is_Add or isinstance(factor, _REACH_RIGHT)
        return bracketed(latex) if is_loose or self._needs_mul_brackets(factor) else latex

    def _is_long(self, latex: str) -> bool:
        return self.ruler(latex) > 0.4 * self.style.ems

    def _print_Pow(self, expr: Pow) -> str:
        base, exponent = expr.args
        if _is_reciprocal(expr) and expr.is_commutative:
            return self._print_Mul(expr)
        if not expr.is_commutative or (base.is_Function and exponent.is_Integer):
            return str(super()._print_Pow(expr))
        latex = _positive_first(self.signed_terms(base)) if base.is_Add else self.show(base)
        if exponent is S.Half and not self._is_long(latex):
            return rf"\sqrt{{{latex}}}"
        power = self._script(exponent)
        if exponent.is_Rational and not exponent.is_Integer:
            power = f"{self.digits(exponent.p)}/{self.digits(exponent.q)}"
        if self._is_shuffled(base):
            power = f"{SMALL_SHUFFLE_SIGN} {power}"
        is_whole = base.is_symbol or base.is_NumberSymbol or (base.is_Integer and base >= 0)
        is_whole = is_whole or (is_indexed(base) and not isinstance(base, TensorPair))
        is_tight = is_whole and is_one_sign(latex)
        if self.functions.has_primes(base) or (is_whole and not is_tight):
            return f"({latex})^{{{power}}}"
        return f"{latex if is_tight else bracketed(latex)}^{{{power}}}"

    def _print_ExpBase(self, expr: Expr, exp: str | None = None) -> str:
        power = self.show(expr.args[0])
        is_long = self._is_long(power)
        latex = r"\exp" + bracketed(power) if is_long else f"e^{{{self._script(expr.args[0])}}}"
        return latex if exp is None else f"{bracketed(latex)}^{{{exp}}}"

    def _print_UnevaluatedExpr(self, expr: Expr) -> str:
        """SymPy 1.14 prints x - (x + y) without its bracket."""
        (inside,) = expr.args
        return self.show(inside) if inside.is_Symbol else bracketed(self.show(inside))

    def _needs_add_brackets(self, expr: Expr) -> bool:
        return not isinstance(expr, UnevaluatedExpr) and bool(super()._needs_add_brackets(expr))

    def _script(self, expr: Expr) -> str:
        return self.show(expr).replace(r"\tfrac", r"\frac")


def _holds_words(expr: Basic) -> bool:
    """Whether its value is a sum of words. The words that label a tree do not count."""
    if isinstance(expr, Spelled):
        return isinstance(expr, NonScalar) and bool(Basic.has(expr, Word))
    return any(map(_holds_words, expr.args))


def _is_reciprocal(factor: Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Rational and factor.exp < 0)


def _reciprocal(power: Pow) -> Expr:
    return power.base if power.exp == -1 else Pow(power.base, -power.exp, evaluate=False)


def _juxtaposed(factors: list[str]) -> str:
    """A dot keeps two numbers apart, or 2 times 12 would read as 212."""
    text = factors[0] if factors else "1"
    for place, factor in enumerate(factors[1:]):
        if factor[0].isdigit() or factor.startswith((r"\frac", r"\tfrac")):
            text += r" \cdot "
        elif place or not factor.startswith(r"\left") or not re.fullmatch(_NUMBER, text):
            text += r"\,"
        text += factor
    return text
