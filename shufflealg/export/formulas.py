"""One formula as one line of LaTeX, with its terms arranged as an author would arrange them."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any, NamedTuple

from sympy import Derivative, Expr, Integral, Limit, Mod, Pow, Product, S, Subs, Sum
from sympy.printing.latex import LatexPrinter

from ..algebra.expansions import Expansion, spell_field
from ..algebra.maps.functions import StarFunction, StarInverse
from ..algebra.words import TensorPair, Word
from ..kernel.letters import GRADINGS
from ..printing.budget import Budget, more
from ..printing.escapes import SHUFFLE_SIGN, greek_macro, math_name
from ..printing.spelling import BRACKETS, Speller
from ..printing.summands import Factors, Summand, TermOrder, common_factor, divided
from .layout.widths import Ruler
from .style import Style

_EMPTY_WORD = Word._node(())
_REACH_RIGHT = (Derivative, Integral, Limit, Product, Subs, Sum, TensorPair)
# Names such as x, alpha_1, y^2 and x_{1,2}, which SymPy prints well and which can do no harm.
_PLAIN_NAME = r"[A-Za-z][A-Za-z0-9]*((__?|\^)[A-Za-z0-9]+)*|[A-Za-z]_\{[A-Za-z0-9,+-]+\}"
_VARIANTS = {"\\var" + name for name in ("epsilon", "theta", "pi", "rho", "sigma", "phi", "kappa")}
_BRACED_ARGUMENT = r"^((?:\\[a-z]+|\\operatorname\{\w+\})(?:\^\{\d+\})?)\{(\\left\(.*\\right\))\}$"
_NUMBER = r"\d+|\\tfrac\{\d+\}\{\d+\}"


class Signed(NamedTuple):
    negative: bool
    latex: str


def joined(parts: Iterable[Signed]) -> str:
    text = "".join((" - " if negative else " + ") + latex for negative, latex in parts)
    return "-" * text.startswith(" - ") + text[3:] or "0"


def bracketed(latex: str) -> str:
    return BRACKETS.latex % latex


class FormulaPrinter(LatexPrinter):
    """Linear in the number of terms, and keeps long sums out of fractions, which cannot break."""

    # SymPy's global settings are left out, so that init_printing cannot change an export.
    _global_settings: dict[str, Any] = {}

    def __init__(
        self, style: Style, budget: Budget | None = None, order: TermOrder | None = None
    ) -> None:
        super().__init__()
        self._settings.update(style.printer_settings())
        self.style, self.budget = style, budget or Budget()
        self.ruler, self.speller = Ruler(), Speller(self, "latex")
        #: Letters that the text around the formulas has given to functions.
        self.function_names: dict[Expr, str] = {}
        self._order = order or TermOrder(style.grading)
        self.series_coefficients: dict[tuple[int, int, Factors], list[str]] = {}

    def show(self, item: Any) -> str:
        return str(self._print(item))

    def show_words(self, expr: Expr) -> str:
        """A sum of words, whose constant is a multiple of the empty word."""
        return joined(self.signed_terms(expr, empty_word=True))

    def _print(self, expr: Any, **options: Any) -> Any:
        if isinstance(expr, Expansion):
            return self._expansion(expr)
        if isinstance(expr, StarFunction | StarInverse) and expr.args[0] in self.function_names:
            script = r"\star" if isinstance(expr, StarFunction) else "-1"
            name = self.function_names[expr.args[0]]
            return f"{name}^{{{script}}}{bracketed(self.show(expr.argument))}"
        if type(expr) is Word:
            latex = expr.spell(self.speller)
            return f"({latex})" if self.style.is_bare and "," in latex else latex
        latex = super()._print(expr, **options)
        if getattr(expr, "is_Function", False) is True:
            return re.sub(_BRACED_ARGUMENT, r"\1\2", latex)  # so that it can break
        return latex

    # Sums.

    def _print_Add(self, expr: Expr, order: Any = None) -> str:
        if not expr.is_commutative:
            return str(super()._print_Add(expr, order))
        return joined(self.signed_terms(expr))

    def _print_Mul(self, expr: Expr) -> str:
        return self._print_Add(expr) if expr.is_commutative else str(super()._print_Mul(expr))

    _print_Rational = _print_Mul

    def signed_terms(self, expr: Expr, empty_word: bool = False) -> list[Signed]:
        terms = self._order.terms(expr)
        if empty_word or (self.style.is_bare and expr.is_Add and expr.has(Word)):
            terms = [x._replace(symbols=x.symbols or (_EMPTY_WORD,)) for x in terms if x.number]
        shown = self.budget.take(len(terms))
        parts: list[Signed] = []
        for (_, is_scalar), run in groupby(terms[:shown], lambda x: (x.grade, not x.symbols)):
            alike = list(run)
            parts += map(self._monomial, alike) if is_scalar else self._one_grade(alike)
        return parts + self.left_out(len(terms) - shown)

    def left_out(self, count: int, noun: str = "term") -> list[Signed]:
        return [Signed(False, rf"\cdots\ \text{{({more(count, noun)})}}")] if count else []

    def _one_grade(self, terms: list[Summand]) -> list[Signed]:
        is_one_symbol = terms[0].symbols == terms[-1].symbols
        number, shared = (Fraction(1), ()) if is_one_symbol else self._common(terms)
        if number == 1 and not shared:
            return self._by_symbol(terms)
        inside = joined(self._by_symbol(divided(terms, number, shared)))
        return [self.product(number, shared, bracketed(inside))]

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
        inside = joined(self.product(x.number, x.scalars) for x in divided(terms, number, shared))
        return self._with_symbols(number, shared, [bracketed(inside)], terms[0].symbols)

    def _expansion(self, series: Expansion) -> str:
        items = sorted(series.items(), key=lambda item: GRADINGS[self.style.grading](item[0]))
        is_bare = self.style.is_bare and any(value.has(Word) for _, value in items)
        parts: list[Signed] = []
        for place, (word, value) in enumerate(items):
            if self.budget.is_spent(place):
                return joined(parts + self.left_out(len(items) - place))
            signed = self.signed_terms(value, empty_word=is_bare)
            if word:
                field = spell_field(self.speller, word, series.basis)
                signed = [self.times(signed, field, r" \otimes " if is_bare else r"\,")]
            parts += signed
        return joined(parts)

    def times(self, coefficient: list[Signed], latex: str, sign: str = r"\,") -> Signed:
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
        if len(symbols) == 1 and isinstance(symbols[0], Word | TensorPair):
            latex = self.show(symbols[0])
            if self.style.is_bare and not latex.startswith(r"\mathbf{1}"):
                negative, front = self.product(number, scalars, *brackets)
                return Signed(negative, latex if front == "1" else rf"{front} \cdot {latex}")
            return self.product(number, scalars, *brackets, latex)
        if len(symbols) == 1 and symbols[0].is_Add:
            parts = self.signed_terms(symbols[0])
            is_product = len(parts) == 1 and not parts[0].negative  # it has its own bracket
            latex = parts[0].latex if is_product else bracketed(joined(parts))
            return self.product(number, scalars, *brackets, latex)
        words = [x for x in symbols if self._is_shuffled(x)]
        factors = [self._factor(x) for x in symbols if not self._is_shuffled(x)]
        if words:
            factors.append(f" {SHUFFLE_SIGN} ".join(map(self._factor, words)))
        return self.product(number, scalars, *brackets, *factors)

    def _is_shuffled(self, factor: Expr) -> bool:
        return self.style.word_style != self.style.stratonovich_symbol and bool(factor.has(Word))

    def product(self, number: Fraction, scalars: Factors, *printed: str) -> Signed:
        key = number.numerator, number.denominator, scalars
        if key not in self.series_coefficients:
            self.series_coefficients[key] = self._coefficient(abs(number), scalars)
        return Signed(key[0] < 0, _juxtaposed([*self.series_coefficients[key], *printed]))

    def _coefficient(self, size: Fraction, scalars: Factors) -> list[str]:
        above = [x for x in scalars if not _is_reciprocal(x)]
        below = [_reciprocal(x) for x in scalars if _is_reciprocal(x)]
        if below:
            top, bottom = self._side(size.numerator, above), self._side(size.denominator, below)
            if not self._is_long(top) and not self._is_long(bottom):
                return [rf"\frac{{{top}}}{{{bottom}}}"]
            if not self._is_long(bottom):
                return [rf"\frac{{{size.numerator}}}{{{bottom}}}", *map(self._factor, above)]
        factors = [*map(self._factor, above), *(f"{bracketed(self.show(x))}^{{-1}}" for x in below)]
        if size.denominator > 1:
            return [rf"\tfrac{{{size.numerator}}}{{{size.denominator}}}", *factors]
        return [str(size)] * (size != 1) + factors

    def _side(self, number: int, factors: Sequence[Expr]) -> str:
        if number == 1 and len(factors) == 1:
            return self.show(factors[0])
        return _juxtaposed([str(number)] * (number != 1) + [*map(self._factor, factors)])

    def _factor(self, factor: Expr) -> str:
        if _is_reciprocal(factor):
            return rf"\frac{{1}}{{{self.show(_reciprocal(factor))}}}"
        is_loose = factor.is_Add or isinstance(factor, _REACH_RIGHT)
        latex = self.show(factor)
        return bracketed(latex) if is_loose or self._needs_mul_brackets(factor) else latex

    def _is_long(self, latex: str) -> bool:
        return self.ruler(latex) > 0.4 * self.style.ems

    def _print_Pow(self, expr: Pow) -> str:
        base, exponent = expr.args
        if _is_reciprocal(expr) and expr.is_commutative:
            return self._print_Mul(expr)
        if not expr.is_commutative or (base.is_Function and exponent.is_Integer):
            return str(super()._print_Pow(expr))
        latex = self.show(base)
        if exponent is S.Half and not self._is_long(latex):
            return rf"\sqrt{{{latex}}}"
        power = str(exponent) if exponent.is_Rational else self._script(exponent)
        if self._is_shuffled(base):
            power = f"{SHUFFLE_SIGN} {power}"
        is_whole = base.is_Symbol or base.is_NumberSymbol or (base.is_Integer and base >= 0)
        is_indexed = hasattr(base, "index_words") and not isinstance(base, TensorPair)
        is_tight = (is_whole or is_indexed) and "^" not in latex
        return f"{latex if is_tight else bracketed(latex)}^{{{power}}}"

    def _print_ExpBase(self, expr: Expr, exp: str | None = None) -> str:
        power = self.show(expr.args[0])
        is_long = self._is_long(power)
        latex = r"\exp" + bracketed(power) if is_long else f"e^{{{self._script(expr.args[0])}}}"
        return latex if exp is None else f"{bracketed(latex)}^{{{exp}}}"

    def _print_UnevaluatedExpr(self, expr: Expr) -> str:
        """SymPy prints x - (x + y) without its bracket."""
        (inside,) = expr.args
        return self.show(inside) if inside.is_Symbol else bracketed(self.show(inside))

    def _script(self, expr: Expr) -> str:
        return self.show(expr).replace(r"\tfrac", r"\frac")

    # Names and containers.

    def _deal_with_super_sub(self, string: str, style: str = "plain") -> str:
        """SymPy passes the name of a Symbol or Function through as LaTeX. Here it is text."""
        if re.fullmatch(_PLAIN_NAME, string):
            return str(super()._deal_with_super_sub(string, style))
        is_greek = string in _VARIANTS or string == greek_macro(string[1:] or " ")
        return string if is_greek else math_name(string)

    def _print_AppliedUndef(self, expr: Expr, exp: str | None = None) -> str:
        name = self._deal_with_super_sub(expr.func.__name__)
        if re.fullmatch(r"[A-Za-z]{2,}", name):
            name = rf"\operatorname{{{name}}}"
        latex = name + bracketed(", ".join(map(self.show, expr.args)))
        return latex if exp is None else f"{latex}^{{{exp}}}"

    def _print_str(self, text: str) -> str:
        return math_name(text) if text else r"\text{''}"

    def _print_Str(self, text: Any) -> str:
        return self._print_str(text.name)

    def _print_Fraction(self, number: Fraction) -> str:
        return self.show(S(number))

    def _print_float(self, number: float) -> str:
        return self.show(S(number))

    def _listed(self, items: Sequence[Any], show: Any, left: str, right: str) -> str:
        shown, rest = self.budget.first(items, show)
        if rest:
            shown.append(joined(self.left_out(rest, "item")))
        return rf"\left{left}" + ",\\ ".join(shown) + rf"\right{right}"

    def _print_list(self, items: Sequence[Any]) -> str:
        return self._listed(items, self.show, "[", "]")

    def _print_tuple(self, items: Sequence[Any]) -> str:
        return self._listed(items, self.show, "(", ")")

    def _print_dict(self, mapping: dict[Any, Any]) -> str:
        def pair(key: Any) -> str:
            return rf"{self.show(key)}\colon {self.show(mapping[key])}"

        return self._listed(list(mapping), pair, r"\{", r"\}")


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
