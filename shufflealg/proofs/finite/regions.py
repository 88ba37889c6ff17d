"""The exact set of values of one real parameter for which an inequality holds.

The pivots of a symbolic LDLᵀ keep their signs between their zeros and poles, which decides each
open interval. A limit of semidefinite matrices is semidefinite, which decides the ends of the true
ones. Any other point is worked out by itself.
"""

from collections.abc import Iterator
from typing import NamedTuple

from sympy import Expr, Integer, Mul, Set, Symbol, factor, floor

from ...algebra.decisions import sign_of
from ...algebra.scalars import t
from ..assumptions import admits, stated_facts
from ..parameters import Domain
from ..real_line import Cell, as_set, cells_of, is_never_negative, may_lie_in, sign_at
from .semidefinite import Margin

_NEAR_INTEGERS = 24


class Region(NamedTuple):
    """``failing`` holds the cells on which the statement is defined and false."""

    symbol: Symbol
    true_on: Set
    failing: list[Cell]

    def counterexamples(self) -> Iterator[dict[Symbol, Expr]]:
        """Points where it fails. They need not meet the symbol's assumptions."""
        for cell in self.failing:
            yield from ({self.symbol: x} for x in (cell.sample, *_integers_in(cell)))

    def covers_symbol(self) -> bool:
        """Whether the symbol's assumptions keep it inside."""
        is_real = self.symbol == t or self.symbol.is_real
        return bool(is_real) and all(map(self._avoids, self.failing))

    def _avoids(self, cell: Cell) -> bool:
        if not may_lie_in(self.symbol, cell):
            return True
        if cell.is_point:
            facts = stated_facts(self.symbol).items()
            return any(getattr(cell.low, f"is_{name}") == (not fact) for name, fact in facts)
        if not self.symbol.is_integer or not cell.high - cell.low < _NEAR_INTEGERS:
            return False
        return not any(admits(self.symbol, n) for n in _integers_in(cell))


def _integers_in(cell: Cell) -> list[Expr]:
    near = sorted(range(-_NEAR_INTEGERS - 1, _NEAR_INTEGERS + 2), key=abs)
    middle = Integer(floor(cell.sample))
    return [middle + k for k in near if cell.low < middle + k < cell.high]


def without_signed_time(value: Expr) -> Expr:
    """A scalar of the same sign, with no factor in t alone whose sign never changes."""

    def sign_or_self(part: Expr) -> Expr:
        known = sign_of(part) if part.free_symbols == {t} else None
        return Integer(known[0]) if known and known[1] else part

    return Mul(*map(sign_or_self, Mul.make_args(factor(value)))) if value.has(t) else value


def region_of(
    margin: Margin, constant: Expr, strict: bool, symbol: Symbol, domain: Domain
) -> Region | None:
    """None if the matrix is not real and rational in the symbol, or a point cannot be settled."""
    constant = without_signed_time(constant)
    if cells_of([without_signed_time(margin.scale), constant, *margin.monomials], symbol) is None:
        return None
    squares = margin.squares()
    weights = [[without_signed_time(weight) for weight in part] for part in squares.weights]
    obstacles = list(map(without_signed_time, squares.obstacles))
    signed = [weight for part in weights for weight in part]
    edges = _edges(domain, symbol)
    cells = cells_of([symbol, constant, *signed, *obstacles, *edges, *domain.conditions], symbol)
    if cells is None:
        return None

    def inside(cell: Cell) -> bool:
        return not obstacles and all(sign_at(x, symbol, cell.sample) != -1 for x in signed)

    answers: list[bool | None] = [not cell.is_point and inside(cell) for cell in cells]
    defined = [domain.is_defined_at({symbol: cell.sample}) for cell in cells]
    for place, cell in enumerate(cells):
        if cell.is_point and defined[place]:
            is_an_end = answers[place - 1] or answers[place + 1]
            answers[place] = is_an_end or _holds_at(margin, weights, symbol, cell.sample)
    if None in answers:
        return None
    allowed = (1,) if strict else (0, 1)
    true = [
        is_defined and bool(answer) and sign_at(constant, symbol, cell.sample) in allowed
        for cell, answer, is_defined in zip(cells, answers, defined, strict=True)
    ]
    failing = [cell for cell, a, b in zip(cells, defined, true, strict=True) if a and not b]
    return Region(symbol, as_set(cells, true), failing)


def _edges(domain: Domain, symbol: Symbol) -> list[Expr]:
    """Rational functions at whose zeros the statement may be undefined."""
    parts = {x for scalar in domain.scalars for x in (scalar.as_numer_denom()[1], *scalar.args)}
    return [x for x in parts if x.free_symbols == {symbol} and cells_of([x], symbol)]


def _holds_at(
    margin: Margin, weights: list[list[Expr]], symbol: Symbol, point: Expr
) -> bool | None:
    for part in weights:
        # Up to the first pivot that vanishes, the elimination is valid at the point too.
        signs = (sign_at(weight, symbol, point) for weight in part)
        if next((sign for sign in signs if sign != 1), 1) == -1:
            return False
    there = margin.at({t: Integer(1), symbol: point})
    if there.witness():
        return False
    squares = there.squares()
    proved = all(is_never_negative(weight) for part in squares.weights for weight in part)
    return (proved and not squares.obstacles) or None
