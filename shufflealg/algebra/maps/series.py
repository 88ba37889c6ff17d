"""SymPy's ``Sum`` of maps, as a map."""

from functools import cached_property
from typing import Any

from sympy import Add, Expr, Integer, S, Sum, Symbol, Tuple, binomial, expand_func

from ...kernel.words.letters import Letters
from ...kernel.words.vectors import Vector
from ...printing.spelling import Binding, Speller, Spelling
from ...printing.sympy_internals import substituted
from ...runtime.errors import InvalidValueError
from ...runtime.progress import progress
from ...runtime.size_limits import require
from ..scalars.exact import as_scalar
from .arithmetic import Composition, Convolution, MapSum, as_map, linear_terms
from .endomorphism import Endomorphism
from .evaluation import Evaluation
from .functions import ConvolutionPower, value_at_empty_word
from .named import Projection

_SUM = Spelling("Sum(%s, (%s, %s, %s))", "Σ[%s=%s…%s] %s", r"\sum_{%s=%s}^{%s} %s")


class SumIndex(Symbol):
    """The index of a series. Its class keeps it apart from a user's Symbol of the same name."""

    def _sympyrepr(self, printer: Any) -> str:
        return f"Symbol({self.name!r}, integer=True)"


class MapSeries(Endomorphism, Sum):
    """Σ term(k) between bounds of which one is symbolic or infinite. Other sums are written out."""

    _binding = Binding.PRODUCT
    _rank = 100

    def __new__(cls, term: object, limits: Any) -> Any:
        (symbol, *bounds), term = limits, as_map(term)
        low = as_scalar(bounds[0], "The lower bound of a sum of maps")
        high = bounds[1] if bounds[1] is S.Infinity else as_scalar(bounds[1], "A bound of a sum")
        if low.is_integer is False or (high.is_integer is False and high is not S.Infinity):
            raise InvalidValueError(f"A sum of maps has whole bounds, not {low} and {high}.")
        if low.is_Integer and high.is_Integer:
            return _written_out(term, symbol, int(low), int(high))
        signs = {s: True for s in ("nonnegative", "positive") if getattr(low, f"is_{s}")}
        name, taken = symbol.name, {s.name for s in Tuple(term, low, high).free_symbols - {symbol}}
        while name in taken:
            name += "'"
        index = SumIndex(name, integer=True, **signs)
        if index != symbol:
            term = term.subs(symbol, index)
        if term == MapSum():
            return term
        node = Expr.__new__(cls, term, Tuple(index, low, high))
        if high is S.Infinity and not node.shortest_word.coeff(index).is_positive:
            raise InvalidValueError(
                f"The terms of {node} are not seen to vanish on a word from some {name} on, so "
                "the sum may not end. Give an upper bound, or sum powers of a map that sends the "
                "empty word to 0, such as augmentation."
            )
        return node

    @cached_property
    def shortest_word(self) -> Expr:
        """The term is 0 on words that are shorter than this."""
        return _shortest_word(self.function).expand()

    def term_at(self, value: Expr) -> Endomorphism:
        return self.function.subs(self.variables[0], value)

    @cached_property
    def _has_symbolic_grade(self) -> bool:
        _, low, high = self.limits[0]
        return bool(Tuple(low, high).free_symbols) or self.term_at(low + 1)._has_symbolic_grade

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        index, low, high = self.limits[0]
        last = (len(word) - self.shortest_word.subs(index, 0)) // self.shortest_word.coeff(index)
        if high is not S.Infinity or not (low.is_Integer and last.is_Integer):
            raise InvalidValueError(
                f"{self} has a symbolic bound, so it cannot act on a word. Put in a number with "
                "subs, or use it in verify on a space of symbolic length."
            )
        terms = _written_out(self.function, index, int(low), int(max(last, low - 1)))
        return evaluation.on_word(terms, word)

    def _eval_subs(self, old: Expr, new: Expr) -> Any:
        if isinstance(old, Endomorphism) and not isinstance(new, Endomorphism):
            return super()._eval_subs(old, new)
        index, *bounds = self.limits[0]
        term = self.function if old == index else substituted(self.function, old, new)
        return self.func(term, (index, *(substituted(x, old, new) for x in bounds)))

    def _eval_derivative(self, symbol: Symbol) -> Endomorphism:
        if any(bound.has(symbol) for bound in self.limits[0][1:]):
            raise InvalidValueError(
                f"{symbol} is a bound of {self}, which has no derivative in it."
            )
        return self.func(self.function.diff(symbol), self.limits[0])

    def doit(self, **hints: Any) -> Any:
        return self

    def _eval_is_zero(self) -> None:
        """SymPy's tests of a Sum are for numbers."""

    _eval_is_positive = _eval_is_negative = _eval_is_finite = _eval_is_zero

    def _eval_factor(self, **hints: Any) -> Any:
        return self

    _eval_expand_basic = _eval_factor

    def _spell(self, speller: Speller) -> str:
        limits = list(map(speller.show, self.limits[0]))
        if speller.dialect == "python":
            return speller.fill(_SUM, speller.show(self.function), *limits)
        return speller.fill(_SUM, *limits, speller.operand(self.function, Binding.PRODUCT))


def _written_out(term: Endomorphism, index: Symbol, low: int, high: int) -> Endomorphism:
    if high < low - 1:
        raise InvalidValueError(
            f"This sum of maps runs backwards, from {low} to {high}. Exchange its bounds."
        )
    require(high - low + 1, "This sum of maps")
    values = progress(range(low, high + 1), "summing")
    total = MapSum(*(term.subs(index, Integer(value)) for value in values))
    return total.replace(binomial, lambda *top_and_k: expand_func(binomial(*top_and_k)))


def _shortest_word(X: Endomorphism) -> Expr:
    if X not in (terms := linear_terms(X)):
        lengths = set(map(_shortest_word, terms))
        first = next(iter(lengths), S.Zero)
        gaps = [length - first for length in lengths]
        return first + min(gaps, default=0) if all(gap.is_number for gap in gaps) else S.Zero
    if isinstance(X, Projection):
        return X.grade if X.grading == "length" else X.grade / 2
    if isinstance(X, Convolution):
        return Add(*map(_shortest_word, X.args))
    if isinstance(X, Composition):
        return _shortest_word(X.args[-1])
    if isinstance(X, ConvolutionPower) and X.exponent.is_integer and X.exponent.is_nonnegative:
        return X.exponent * _shortest_word(X.argument)
    return S(int(not X._has_symbolic_grade and value_at_empty_word(X) == 0))
