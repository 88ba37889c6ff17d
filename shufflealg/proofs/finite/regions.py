"""The exact set of values of one real parameter for which an inequality holds.

The pivots of a symbolic LDLᵀ keep their signs between their zeros and poles, which decides each
open interval. One on which a pivot is negative is cut no further. A limit of semidefinite
matrices is semidefinite, which decides the ends of the true intervals. Any other point is worked
out by itself.
"""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from sympy import Expr, Integer, Mul, Set, Symbol, factor, floor

from ...algebra.scalars.decisions import sign_of
from ...algebra.scalars.exact import t
from ...runtime.progress import progress
from ..statements.assumptions import admits, stated_facts
from ..statements.parameters import AllowedValues
from ..statements.real_line import Cell, RealLine, as_set, is_never_negative, may_lie_in, sign_at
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
    margin: Margin, constant: Expr, strict: bool, symbol: Symbol, domain: AllowedValues
) -> Region | None:
    """None if the matrix is not real and rational in the symbol, or a point cannot be settled."""
    constant = without_signed_time(constant)
    bounds = [constant, *_edges(domain, symbol), *domain.conditions]
    line = RealLine(symbol, [without_signed_time(margin.scale), *margin.monomials, *bounds])
    if not line.can_cut:
        return None
    cells, ruled_out, weights = _cut_by_pivots(line, line.cells(bounds), margin)
    answers: list[bool | None] = [not cell.is_point and cell not in ruled_out for cell in cells]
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


def _cut_by_pivots(
    line: RealLine, cells: list[Cell], margin: Margin
) -> tuple[list[Cell], set[Cell], list[list[Expr]]]:
    """The finer cells, the open ones that fail, and the pivots of each part that was needed."""
    ruled_out, pivots = set[Cell](), []
    for part in margin.parts():
        pivots.append(list(map(without_signed_time, part.pivots)))
        # An obstacle must vanish, so minus its square must not be negative.
        last = [] if part.obstacle is None else [-(without_signed_time(part.obstacle) ** 2)]
        for value in progress(pivots[-1] + last, "region"):
            cut = ([cell] if cell in ruled_out else line.cut(cell, value) for cell in cells)
            cells = list(chain.from_iterable(cut))
            waiting = [cell for cell in cells if not cell.is_point and cell not in ruled_out]
            ruled_out.update(x for x in waiting if sign_at(value, line.symbol, x.sample) == -1)
            if ruled_out.issuperset(waiting):
                return cells, ruled_out, pivots
    return cells, ruled_out, pivots


def _edges(domain: AllowedValues, symbol: Symbol) -> list[Expr]:
    """Rational functions at whose zeros the statement may be undefined."""
    parts = {x for scalar in domain.scalars for x in (scalar.as_numer_denom()[1], *scalar.args)}
    return [x for x in parts if x.free_symbols == {symbol} and RealLine(symbol, [x]).can_cut]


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
    return (squares is not None and all(map(is_never_negative, squares.pivots))) or None
