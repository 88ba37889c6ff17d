"""Functions of the state as {product of factors: rational}.

High derivatives share a few products, so each is differentiated once and the rest is arithmetic
on dicts.
"""

from fractions import Fraction

from sympy import Add, Expr, S

from ...algebra.scalars.coefficients import to_sympy
from ...kernel.words.vectors import add_into, ratio, without_zeros
from ...runtime.size_limits import require
from ...runtime.work import spend
from .discontinuities import is_null_impulse

ProductSum = dict[Expr, int | Fraction]

_STEPS_IN_A_PRODUCT = 200


def split_products(expr: Expr) -> ProductSum:
    """Multiply out products of sums. Powers of sums stay whole, as they can be long."""
    total: ProductSum = {}
    if expr.is_Add:
        for term in expr.args:
            add_into(total, split_products(term))
    elif expr.is_Mul and any(factor.is_Add for factor in expr.args):
        total = {S.One: 1}
        for factor in expr.args:
            total = multiply_sums(total, split_products(factor))
    else:
        number, rest = expr.as_coeff_Mul(rational=True)
        total = {rest: ratio(int(number.p), int(number.q))}
    return without_zeros(total)


def join_products(function: ProductSum) -> Expr:
    spend(2 * _STEPS_IN_A_PRODUCT * len(function))
    return Add(*(to_sympy(number) * product for product, number in function.items()))


def multiply_sums(x: ProductSum, y: ProductSum) -> ProductSum:
    require(len(x) * len(y), "Differentiating this equation")
    spend(_STEPS_IN_A_PRODUCT * len(x) * len(y))
    total: ProductSum = {}
    for first, a in x.items():
        for second, b in y.items():
            add_into(total, split_products(first * second), a * b)
    return total


def without_null_impulses(function: ProductSum) -> ProductSum:
    return {p: number for p, number in function.items() if number and not is_null_impulse(p)}
