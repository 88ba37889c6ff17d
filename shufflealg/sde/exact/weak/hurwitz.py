"""When the roots of a real polynomial lie left of the axis, or inside the unit circle."""

from collections.abc import Iterable, Iterator, Mapping
from math import gcd

from sympy import (
    Add,
    And,
    Expr,
    Interval,
    Lt,
    Matrix,
    Mul,
    Ne,
    Or,
    Poly,
    Pow,
    S,
    Set,
    Union,
    count_ops,
    factor,
)
from sympy.logic.boolalg import Boolean
from sympy.solvers.inequalities import solve_poly_inequality

from ....algebra.scalars.coefficients import to_scalar, to_sympy
from ....algebra.scalars.decisions import sign_of
from ....algebra.scalars.exact import t
from .stand_ins import StandIns


def inside_unit_circle(polynomial: Poly) -> Poly:
    """(1 − s)**n p((1 + s)/(1 − s)), whose roots are on the left just if those of p are inside."""
    s = polynomial.gen
    return polynomial.transform(Poly(1 + s, s), Poly(1 - s, s))


def hurwitz_terms(polynomial: Poly, degree: int) -> Iterator[Expr]:
    """By the criterion of Liénard and Chipart, the coefficients and every other Hurwitz minor."""
    a = [polynomial.nth(degree - k) for k in range(degree + 1)]
    yield from a
    for size in range(degree - 1, 1, -2):
        rows = [[2 * j - i + 1 for j in range(size)] for i in range(size)]
        minor = Matrix([[a[k] if 0 <= k <= degree else 0 for k in row] for row in rows]).to_DM()
        yield minor.domain.to_sympy(minor.det())


def all_positive(margins: Iterable[Expr], names: StandIns) -> Boolean:
    """The condition, for t > 0, without the factors whose sign is known."""
    conditions: list[Boolean] = []
    ranges: dict[Expr, Set] = {}
    implied: dict[Expr, int] = {}
    for margin in sorted((to_sympy(names.reduced(to_scalar(x))) for x in margins), key=count_ops):
        is_plain = margin.free_symbols == {t} and _in_one_product(margin)
        for part in [margin] if is_plain else _unknown_factors(margin, names.signed, implied):
            if found := _in_one_product(part):
                product, polynomial = found
                known = ranges.get(product, Interval.open(0, S.Infinity))
                ranges[product] = known & Union(*solve_poly_inequality(polynomial, ">"))
            else:
                conditions.append(_is_positive(names.shown(part)))
        if S.false in conditions or S.EmptySet in ranges.values():
            return S.false
    return And(*conditions, *map(_lies_in, ranges, ranges.values()))


def _unknown_factors(
    margin: Expr, signed: Mapping[Expr, Expr], implied: dict[Expr, int]
) -> list[Expr]:
    """Simpler expressions that are all positive just if the margin is.

    ``implied`` holds the signs that earlier margins ask for, and gains what this one does.
    """
    direction, unknown, squares = 1, list[Expr](), []
    for base, power in factor(margin).as_powers_dict().items():
        known = (implied[base], True) if base in implied else sign_of(base.xreplace(signed))
        sign, is_strict = known or (0, False)
        if power > 0 and not is_strict and (sign or power % 2 == 0):
            squares.append(base**2)
        if power % 2:
            direction, unknown = direction * (sign or 1), unknown + ([] if sign else [base])
    if len(unknown) == 1:
        implied[unknown[0]] = direction
    return [*squares, Mul(direction, *unknown).expand()]


def _in_one_product(expr: Expr) -> tuple[Expr, Poly] | None:
    """A product of positive symbols, such as a t, and a polynomial in it that has the same sign."""
    symbols = list(expr.free_symbols)
    if not symbols or not all(x == t or (x.is_positive and not x.is_Dummy) for x in symbols):
        return None
    whole = Mul(*expr.as_numer_denom()).as_poly(*symbols)
    if whole is None or not (whole.domain.is_ZZ or whole.domain.is_QQ):
        return None
    terms = whole.terms_gcd()[1].as_dict()
    units = {tuple(k // gcd(*powers) for k in powers) for powers in terms if any(powers)}
    if len(units) != 1:
        return None
    polynomial = Poly({(gcd(*powers),): value for powers, value in terms.items()}, t)
    return Mul(*map(Pow, symbols, units.pop())), polynomial


def _lies_in(x: Expr, values: Set) -> Boolean:
    """Without saying that x is positive and finite."""
    return Or(
        *(
            And(x > part.inf if part.inf else True, x < part.sup if part.sup.is_finite else True)
            for part in (values.args if values.is_Union else [values])
        )
    )


def _is_positive(expr: Expr) -> Boolean:
    """With the negative terms on the left, as in a t < 2."""
    if expr.is_Pow and expr.exp.is_even:
        return Ne(expr.base, 0)
    left = Add(*(-x for x in Add.make_args(expr) if x.could_extract_minus_sign()))
    return Lt(left, expr + left) if left != 0 else expr > 0
