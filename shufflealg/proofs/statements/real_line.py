"""Cutting the values of one real symbol into cells on which some functions keep their signs."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, count, groupby, pairwise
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

from ...algebra.scalars.decisions import decide_zero, sign_of
from ...algebra.scalars.exact import t
from ...runtime.caches import bounded_cache

_FINE = 2**20


class Cell(NamedTuple):
    """An open interval, or one point if the ends are equal. ``sample`` lies in it."""

    low: Expr
    high: Expr
    sample: Expr

    @property
    def is_point(self) -> bool:
        return bool(self.low == self.high)


class RealLine:
    """The values of a symbol, or t > 0, to be cut at the zeros and poles of some functions.

    ``can_cut`` says whether each is a quotient of polynomials with real algebraic coefficients,
    in the symbol or in a root of t. Then their sums, products and quotients can cut it too.
    """

    def __init__(self, symbol: Symbol, functions: Iterable[Expr]) -> None:
        self.symbol, self._root, functions = symbol, 1, set(functions)
        self._x = Dummy(positive=True) if symbol == t else symbol
        if symbol == t:
            powers = [power for f in functions for power in f.atoms(Pow) if power.base == t]
            self._root = ilcm(1, 1, *(power.exp.q for power in powers if power.exp.is_Rational))
        self._known: dict[Expr, list[Poly | None]] = {}
        self.can_cut = all(p is not None for f in functions for p in self._polynomials(f))

    def _polynomials(self, function: Expr) -> list[Poly | None]:
        if function not in self._known:
            sides = together(function.xreplace({self.symbol: self._x**self._root})).as_numer_denom()
            self._known[function] = [_rational_multiple(side, self._x) for side in sides]
        return self._known[function]

    def cells(self, functions: Iterable[Expr]) -> list[Cell]:
        """The cells between 0 and the zeros and poles of the functions, ascending."""
        cells = [_open_cell(S.Zero, S.Infinity)]
        if self.symbol != t:
            cells[:0] = [_open_cell(S.NegativeInfinity, S.Zero), Cell(S.Zero, S.Zero, S.Zero)]
        for function in functions:
            cells = [piece for cell in cells for piece in self.cut(cell, function)]
        return cells

    def cut(self, cell: Cell, function: Expr) -> list[Cell]:
        if cell.is_point:
            return [cell]
        points = {x for p in self._polynomials(function) for x in self._roots_in(cell, p)}
        if not points:
            return [cell]
        pieces = []
        for low, high in pairwise([cell.low, *sorted(points), cell.high]):
            pieces += [_open_cell(low, high), Cell(high, high, high)]
        return pieces[:-1]

    def _roots_in(self, cell: Cell, polynomial: Poly) -> Iterator[Expr]:
        """Each comes from its irreducible factor, so that equal roots are written alike."""
        low, high = _just_outside(cell) if self._root == 1 else (0, None)
        for factor in _irreducible_factors(polynomial):
            if factor.intervals(inf=low, sup=high):
                roots = (x**self._root for x in factor.real_roots() if self._root == 1 or x > 0)
                inside = (x for x in roots if x not in cell[:2])
                yield from (x for x in inside if cell.low < x < cell.high)


@bounded_cache(256)
def _irreducible_factors(polynomial: Poly) -> list[Poly]:
    return [factor.monic() for factor, _ in polynomial.factor_list()[1]]


@bounded_cache(256)
def _just_outside(cell: Cell) -> tuple[Expr | None, Expr | None]:
    """Fractions around a cell, with None for no bound."""
    low = floor(cell.low * _FINE) / _FINE if cell.low.is_finite else None
    return low, ceiling(cell.high * _FINE) / _FINE if cell.high.is_finite else None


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


def _open_cell(low: Expr, high: Expr) -> Cell:
    return Cell(low, high, point_between(low, high))


def point_between(low: Expr, high: Expr) -> Expr:
    """A fraction with a small denominator, near 0."""
    if low < 0 < high:
        return S.Zero
    for denominator in (2**k for k in count()):
        top = floor(low * denominator) + 1 if low >= 0 else ceiling(high * denominator) - 1
        if low < (number := Rational(top, denominator)) < high:
            break
    return number


def sign_at(function: Expr, symbol: Symbol, point: Expr) -> int | None:
    """1, 0 or −1 for a function that can cut the line. None at a pole."""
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
    """False if the symbol's sign rules the cell out."""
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
    line = RealLine(symbol, [value, *conditions])
    if not line.can_cut:
        return False
    cells = line.cells([value, *conditions])
    allowed = [
        may_lie_in(symbol, cell) and all(sign_at(c, symbol, cell.sample) != -1 for c in conditions)
        for cell in cells
    ]
    for place, cell in enumerate(cells):
        # A sum of squares may be undefined at a lone allowed point, and serve only as a limit.
        if cell.is_point and allowed[place] and not allowed[place - 1]:
            allowed[place + 1] = True
    failing = (-1, 0) if strictly else (-1,)
    return not any(sign_at(value, symbol, c.sample) in failing for c in compress(cells, allowed))
