"""Cutting the values of one real symbol into cells on which some functions keep their signs."""

from collections.abc import Iterable, Sequence
from itertools import count, groupby
from typing import NamedTuple

from sympy import (
    CRootOf,
    Dummy,
    Expr,
    FiniteSet,
    Interval,
    Poly,
    Pow,
    Rational,
    S,
    Set,
    Symbol,
    Union,
    ceiling,
    floor,
    ilcm,
    together,
)
from sympy.polys.polyerrors import BasePolynomialError

from ..algebra.decisions import decide_zero, sign_of
from ..algebra.scalars import t


class Cell(NamedTuple):
    """An open interval, or one point if the ends are equal. ``sample`` lies in it."""

    low: Expr
    high: Expr
    sample: Expr

    @property
    def is_point(self) -> bool:
        return bool(self.low == self.high)


def cells_of(functions: Iterable[Expr], symbol: Symbol) -> list[Cell] | None:
    """The cells between the zeros and poles, ascending. For t they cover t > 0.

    None unless each function is a quotient of polynomials with real algebraic coefficients, in the
    symbol or in a root of t.
    """
    functions = set(functions)
    x, root = Dummy(positive=True) if symbol == t else symbol, 1
    if symbol == t:
        powers = [power for f in functions for power in f.atoms(Pow) if power.base == t]
        root = ilcm(1, 1, *(power.exp.q for power in powers if power.exp.is_Rational))
    critical = Poly(x if symbol == t else 1, x)
    for function in functions:
        for side in together(function.xreplace({symbol: x**root})).as_numer_denom():
            if (polynomial := _rational_multiple(side, x)) is None:
                return None
            critical = critical.lcm(polynomial.sqf_part())
    points = critical.real_roots()
    ends = [*points[points.index(0) :]] if symbol == t else [S.NegativeInfinity, *points]
    cells = []
    for low, high in zip(ends, [*ends[1:], S.Infinity], strict=True):
        cells.append(Cell(low**root, high**root, _simple_number(low, high) ** root))
        cells.append(Cell(*[high**root] * 3))
    return cells[:-1]


def _rational_multiple(expr: Expr, x: Symbol) -> Poly | None:
    """A non-zero polynomial over the rationals among whose roots are those of ``expr``."""
    if not expr.has(x):
        return Poly(1, x) if expr.is_number and expr.is_real else None
    try:
        polynomial = Poly(expr, x, extension=True)
    except BasePolynomialError:
        return None
    if polynomial.domain.is_AlgebraicField:
        is_real = all(c.is_real for c in polynomial.coeffs())
        return polynomial.norm() if is_real else None
    if polynomial.is_zero:
        return Poly(1, x)
    return polynomial if polynomial.domain.is_ZZ or polynomial.domain.is_QQ else None


def _simple_number(low: Expr, high: Expr) -> Expr:
    """A fraction strictly between the two, with a small denominator and near 0."""
    if low < 0 < high:
        return S.Zero
    for denominator in (2**k for k in count()):
        top = floor(low * denominator) + 1 if low >= 0 else ceiling(high * denominator) - 1
        if low < (number := Rational(top, denominator)) < high:
            break
    return number


def sign_at(function: Expr, symbol: Symbol, point: Expr) -> int | None:
    """1, 0 or −1 for a function that ``cells_of`` takes. None at a pole."""
    signs = []
    for side in together(function).as_numer_denom():
        if isinstance(point, CRootOf) and side.is_polynomial(symbol):
            side = Poly(side, symbol).rem(Poly(point.poly.all_coeffs(), symbol)).as_expr()
        value = side.subs(symbol, point)
        signs.append(0 if decide_zero(value) else 1 if value > 0 else -1)
    return signs[0] * signs[1] if signs[1] else None


def as_set(cells: Sequence[Cell], chosen: Sequence[bool]) -> Set:
    """The union of the chosen cells, with neighbours joined."""
    pieces = []
    for is_chosen, group in groupby(zip(chosen, cells, strict=True), key=lambda pair: pair[0]):
        run = [cell for _, cell in group]
        first, last = run[0], run[-1]
        if is_chosen and first.low == last.high:
            pieces.append(FiniteSet(first.low))
        elif is_chosen:
            pieces.append(Interval(first.low, last.high, not first.is_point, not last.is_point))
    return Union(*pieces)


def may_lie_in(symbol: Symbol, cell: Cell) -> bool:
    """False if the symbol's sign rules the cell out. 0 must be an end of the cells."""
    if cell.sample == 0:
        return symbol.is_zero is not False
    return (symbol.is_positive if cell.sample > 0 else symbol.is_negative) is not False


def is_never_negative(value: Expr, conditions: Sequence[Expr] = (), strictly: bool = False) -> bool:
    """Whether that is proved, wherever the value is defined and no condition is negative."""
    known = sign_of(value)
    if known is not None and known[0] > 0 and (known[1] or not strictly):
        return True
    if not strictly and decide_zero(value):
        return True
    if len(value.free_symbols) != 1:
        return False
    (symbol,) = value.free_symbols
    conditions = [c for c in conditions if c.free_symbols == {symbol}]
    if not (symbol == t or symbol.is_real):
        return False
    cells = cells_of([value, symbol, *conditions], symbol)
    failing = (-1, 0) if strictly else (-1,)
    return cells is not None and not any(
        may_lie_in(symbol, cell)
        and sign_at(value, symbol, cell.sample) in failing
        and all(sign_at(c, symbol, cell.sample) != -1 for c in conditions)
        for cell in cells
    )
