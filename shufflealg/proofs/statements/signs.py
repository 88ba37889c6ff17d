"""The sign of a scalar, given some inequalities between its parameters."""

from collections.abc import Iterator, Sequence
from itertools import chain, compress
from typing import NamedTuple

from sympy import Expr, Mul, S, Set, Symbol, factor

from ...algebra.scalars.decisions import is_real, sign_of
from ...algebra.scalars.exact import t
from ...runtime.caches import bounded_cache
from .real_line import Cell, RealLine, as_set, may_lie_in, sign_at

_MOST_CONDITIONS_AT_ONCE = 3
_SIGNS = {"==": (0,), ">=": (0, 1), ">": (1,), "!=": (-1, 1)}


class Comparison(NamedTuple):
    """``margin relation 0``, where the relation is "==", ">=", ">" or "!="."""

    margin: Expr
    relation: str

    def admits(self, sign: int | None) -> bool:
        return sign in _SIGNS[self.relation]


class Signs:
    """``of`` is ``sign_of``, for the values of the symbols that meet the conditions."""

    def __init__(self, conditions: Sequence[Comparison] = ()) -> None:
        self.conditions = tuple(conditions)

    def of(self, value: Expr) -> tuple[int, bool] | None:
        known = sign_of(value)
        if not self.conditions or (known and known[1]):
            return known
        return self._directly(value) or self._by_factors(value) or known

    def _directly(self, value: Expr) -> tuple[int, bool] | None:
        options = ((sign, strictly) for strictly in (True, False) for sign in (1, -1))
        return next((x for x in options if self.is_positive(x[0] * value, x[1])), None)

    def _by_factors(self, value: Expr) -> tuple[int, bool] | None:
        direction, strict = 1, True
        for part in Mul.make_args(factor(value)):
            base, power = part.args if part.is_Pow and part.exp.is_Integer else (part, S.One)
            known = self._directly(base)
            if known is None and not (power.is_even and is_real(base)):
                return None
            direction *= known[0] if known and power.is_odd else 1
            strict = strict and bool(power.is_negative or (known and known[1]))
        return direction, strict

    def is_positive(self, value: Expr, strictly: bool, depth: int = 0) -> bool:
        """Whether the value is proved to be at least 0, or above it."""
        if sign_of(value) in ((1, True), (1, strictly)):
            return True
        if (
            len(value.free_symbols) == 1
            and (taken := _signs_taken(value, self.conditions)) is not None
        ):
            if taken <= ({1} if strictly else {0, 1}):
                return True
            if all(x.margin.free_symbols == value.free_symbols for x in self.conditions):
                return False
        return depth < _MOST_CONDITIONS_AT_ONCE and any(
            self.is_positive(rest, strictly and relation != ">", depth + 1)
            for rest, relation in self._without_a_term(value)
        )

    def _without_a_term(self, value: Expr) -> Iterator[Comparison]:
        """The value less a positive multiple of a condition, which has that relation to 0."""
        terms = value.expand().as_coefficients_dict()
        for margin, relation in self.conditions:
            for term, c in margin.expand().as_coefficients_dict().items():
                weight = terms.get(term, 0) / c
                if term != 1 and relation != "!=" and (weight > 0 or (weight and relation == "==")):
                    yield Comparison((value - weight * margin).expand(), relation)

    def allowed(self, symbol: Symbol) -> Set:
        """A set that holds every value of a real symbol that meets the conditions."""
        return as_set(*_cells(symbol, self.conditions))


@bounded_cache(256)
def _cells(symbol: Symbol, conditions: tuple[Comparison, ...]) -> tuple[list[Cell], list[bool]]:
    """The line of a real symbol in cells, and which of them the conditions on it alone allow."""
    own = [
        x for x in conditions if x.margin.free_symbols == {symbol} and _can_cut(symbol, x.margin)
    ]
    cells = RealLine(symbol, ()).cells(x.margin for x in own)
    return cells, [
        may_lie_in(symbol, cell)
        and all(x.admits(sign_at(x.margin, symbol, cell.sample)) for x in own)
        for cell in cells
    ]


def _can_cut(symbol: Symbol, value: Expr) -> bool:
    return bool(value.is_rational_function(symbol)) and RealLine(symbol, [value]).can_cut


@bounded_cache(1024)
def _signs_taken(value: Expr, conditions: tuple[Comparison, ...]) -> set[int | None] | None:
    """The signs of a function of one real symbol, or None. Two opposite ones end the search."""
    (symbol,) = value.free_symbols
    if not (symbol == t or symbol.is_real) or not _can_cut(symbol, value):
        return None
    line, taken = RealLine(symbol, [value]), set[int | None]()
    allowed = list(compress(*_cells(symbol, conditions)))
    for cell in chain(allowed, (piece for whole in allowed for piece in line.cut(whole, value))):
        taken.add(sign_at(value, symbol, cell.sample))
        if {1, -1} <= taken:
            break
    return taken - {None}
