"""The terms of a sum in reading order: by grade, then by word, then by rising powers.

SymPy's own order costs time and memory quadratic in the number of words. This one is a sort.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from math import gcd, lcm
from operator import itemgetter
from typing import Any, NamedTuple, Protocol, TypeGuard, runtime_checkable

from sympy import Add, Basic, Derivative, Expr, Mul, Subs
from sympy.core.function import AppliedUndef

from ..kernel.words.letters import GRADINGS, Letters, has_named, word_order

Factors = tuple[Expr, ...]
_LONG = 1000


@runtime_checkable
class WordIndexed(Protocol):
    """A symbol such as w₁₂ or V₁,₂, which is placed by its words."""

    def _index_words(self) -> tuple[Letters, ...]: ...


class Summand(NamedTuple):
    """``number`` times ``scalars`` times ``symbols``, which hold this package's objects."""

    number: Fraction
    scalars: Factors
    symbols: Factors
    grade: int


class _Facts(NamedTuple):
    is_symbol: bool
    grade: int
    key: tuple[Any, ...]


class TermOrder:
    """Sorts the terms of commutative sums. It remembers scalars, so keep one for one job only.

    The Symbols in ``grades`` are ordered as words of those grades are, and not as scalars.
    """

    def __init__(self, grading: str = "length", grades: Mapping[Basic, int] | None = None) -> None:
        self._grade = GRADINGS[grading]
        self._last_long: tuple[Any, list[Summand]] = None, []
        self._fraction = cache(Fraction)
        self._scalar_facts: dict[Basic, _Facts] = {
            symbol: _Facts(True, int(grade), (f"{int(grade):3}{symbol}", (), (), 0))
            for symbol, grade in (grades or {}).items()
        }
        self._scalar_places: dict[Factors, tuple[Factors, tuple[Any, ...]]] = {}

    def terms(self, expr: Expr) -> list[Summand]:
        if len(expr.args) < _LONG:
            return self._sorted(expr)
        if self._last_long[0] is not expr:
            self._last_long = expr, self._sorted(expr)
        return self._last_long[1]

    def _sorted(self, expr: Expr) -> list[Summand]:
        placed = [self._placed(term) for term in _flattened(expr, Add)]
        placed.sort(key=itemgetter(0))
        terms = [term for _, term in placed]
        return terms[::-1] if len(terms) == 2 and _reads_backwards(*terms) else terms

    def _placed(self, term: Expr) -> tuple[tuple[Any, ...], Summand]:
        top, bottom, grade, scalars, symbols = 1, 1, 0, [], []
        for factor in _flattened(term, Mul):
            if factor.is_Rational:
                top, bottom = top * factor.p, bottom * factor.q
            elif factor.is_Number and factor.is_extended_negative:
                top = -top
                scalars.append(-factor)
            elif (facts := self._facts(factor)).is_symbol:
                symbols.append((facts.key, factor))
                grade += facts.grade
            else:
                scalars.append(factor)
        symbols.sort(key=itemgetter(0))
        keys, factors = zip(*symbols, strict=True) if symbols else ((), ())
        ordered, place = self._scalar_place(tuple(scalars))
        # A flat key sorts faster. No symbol's key starts with "", which ends the list of them.
        is_held = factors and all(getattr(x, "is_scalar_valued", False) for x in factors)
        degree = place[1] if is_held else 0  # inner products follow the powers of a parameter
        key = term.is_Order, grade, degree, *sum(keys, ()), "", place
        return key, Summand(self._fraction(top, bottom), ordered, factors, grade)

    def _scalar_place(self, scalars: Factors) -> tuple[Factors, tuple[Any, ...]]:
        if scalars not in self._scalar_places:
            ordered = sorted(scalars, key=lambda x: (_rank(x), self._facts(x).key))
            powers = [x.as_base_exp() for x in ordered]
            degrees = [(x.name, n) for x, n in powers if x.is_Symbol and n.is_Rational]
            in_time = sum(Fraction(n.p, n.q) for name, n in degrees if name == "t")
            total = sum(Fraction(n.p, n.q) for _, n in degrees)
            place = in_time, total, [self._facts(x).key for x in ordered]
            self._scalar_places[scalars] = tuple(ordered), place
        return self._scalar_places[scalars]

    def _facts(self, node: Basic) -> _Facts:
        words = node._index_words() if is_indexed(node) else ()
        if words and type(words[0]) is tuple:  # a Gram entry may be indexed by trees
            key = type(node).__name__, sum(map(_word_key, words), ()), (), 0
            return _Facts(True, sum(map(self._grade, words)), key)
        if node not in self._scalar_facts:
            self._scalar_facts[node] = self._compound_facts(node)
        return self._scalar_facts[node]

    def _compound_facts(self, node: Basic) -> _Facts:
        if node.is_Pow and node.exp.is_Rational and (node.exp.q == 1 or node.base.is_Symbol):
            base, power = self._facts(node.base), Fraction(node.exp.p, node.exp.q)
            return _Facts(base.is_symbol, int(base.grade * power), (*base.key[:3], -power))
        if not node.args:
            return _Facts(is_spelled(node), 0, (f"{node} ", (), (), 0))
        parts = [self._facts(arg) for arg in node.args]
        grades = [part.grade for part in parts]
        return _Facts(
            is_spelled(node) or any(part.is_symbol for part in parts),
            getattr(node, "_grade_in_sums", max(grades) if node.is_Add else sum(grades)),
            # The tilde sorts sums and functions after the symbols that multiply them.
            ("~" + type(node).__name__, (), tuple(part.key for part in parts), 0),
        )


def _reads_backwards(first: Summand, second: Summand) -> bool:
    """Authors write x - 1 and n + 1, not -1 + x and 1 + n."""
    if any(map(is_indexed, first.symbols + second.symbols)) or second.number < 0:
        return False
    if any(factor.is_Order for factor in second.scalars):
        return False
    is_count = all(x.is_Symbol and x.is_integer for x in second.scalars + second.symbols)
    return first.number < 0 or (is_count and not first.scalars + first.symbols)


def common_factor(terms: Sequence[Summand]) -> tuple[Fraction, Factors]:
    """What an author would write in front of a bracket: shared scalars, and one denominator."""
    shared = terms[0].scalars
    for scalars in {term.scalars for term in terms}:
        shared = tuple(x for x in shared if scalars.count(x) == shared.count(x))
    bottoms = {term.number.denominator for term in terms}
    number, bottom = Fraction(1), lcm(*bottoms)
    # A denominator that no term has is worth it only in a long sum.
    if (1 not in bottoms or shared) and bottom <= max(bottoms) * (3 if len(terms) > 5 else 1):
        number = Fraction(gcd(*{term.number.numerator for term in terms}) or 1, bottom)
    return -number if terms[0].number < 0 and (shared or number != 1) else number, shared


def divided(terms: Sequence[Summand], number: Fraction, shared: Factors) -> list[Summand]:
    return [
        Summand(n / number, tuple(x for x in scalars if x not in shared), symbols, grade)
        for n, scalars, symbols, grade in terms
    ]


def _flattened(expr: Expr, kind: type[Add] | type[Mul]) -> list[Expr]:
    """Unevaluated sums and products may be nested."""
    if not isinstance(expr, kind):
        return [expr]
    flat = []
    for arg in expr.args:
        flat += _flattened(arg, kind) if isinstance(arg, kind) else [arg]
    return flat


def is_indexed(node: Basic) -> TypeGuard[WordIndexed]:
    # Asked of the class, as Python remembers that answer and not the one for an instance.
    return issubclass(type(node), WordIndexed)


def is_spelled(node: object) -> bool:
    """Whether it is one of this package's own objects."""
    return hasattr(type(node), "_spell")


def _word_key(word: Letters) -> tuple[Any, ...]:
    return (len(word), 1, word_order(word)) if has_named(word) else (len(word), 0, word)


def _rank(factor: Expr) -> int:
    """Numbers, symbols, unknown functions, brackets, derivatives, and other functions.

    A bracket after a derivative would read as its argument.
    """
    base = factor.base if factor.is_Pow else factor
    if factor.is_number and not base.is_Add:
        return 0 if factor.is_Number else 1
    if isinstance(base, Derivative | Subs):
        return 5
    return 2 if base.is_Symbol else 3 if isinstance(base, AppliedUndef) else 4 if base.is_Add else 6
