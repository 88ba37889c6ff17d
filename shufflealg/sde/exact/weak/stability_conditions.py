"""When the roots of a real polynomial lie left of the axis, or inside the unit circle."""

from collections.abc import Iterable, Iterator, Mapping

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
    conditions, steps = [], Interval.open(0, S.Infinity)
    implied: dict[Expr, int] = {}
    for margin in sorted((to_sympy(names.reduced(to_scalar(x))) for x in margins), key=count_ops):
        is_plain = _in_step_alone(margin) is not None
        for part in [margin] if is_plain else _unknown_factors(margin, names.signed, implied):
            if (polynomial := _in_step_alone(part)) is not None:
                steps &= Union(*solve_poly_inequality(polynomial, ">"))
            else:
                conditions.append(_is_positive(names.shown(part)))
        if S.false in conditions or steps.is_empty:
            return S.false
    return And(*conditions, _holds_t(steps))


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


def _in_step_alone(expr: Expr) -> Poly | None:
    """A polynomial of the same sign, if the expression is a rational function of t."""
    polynomial = Mul(*expr.as_numer_denom()).as_poly(t) if expr.free_symbols == {t} else None
    is_rational = polynomial is not None and (polynomial.domain.is_ZZ or polynomial.domain.is_QQ)
    return polynomial if is_rational else None


def _holds_t(steps: Set) -> Boolean:
    """Without saying that t is positive and finite."""
    return Or(
        *(
            And(t > part.inf if part.inf else True, t < part.sup if part.sup.is_finite else True)
            for part in (steps.args if steps.is_Union else [steps])
        )
    )


def _is_positive(expr: Expr) -> Boolean:
    """With the negative terms on the left, as in a t < 2."""
    if expr.is_Pow and expr.exp.is_even:
        return Ne(expr.base, 0)
    left = Add(*(-x for x in Add.make_args(expr) if x.could_extract_minus_sign()))
    return Lt(left, expr + left) if left != 0 else expr > 0
