"""Functions of the state as {product of factors: rational}.

High derivatives share a few products, so each is differentiated once and the rest is arithmetic
on dicts. There are two ways to cut an expression into products. ``split_products`` multiplies out,
so that exact terms cancel. ``whole_product`` does not, as in floats (y − C)(C + 1 − y) is accurate
for any C and its expansion is not.
"""

from collections.abc import Callable
from fractions import Fraction

from sympy import Add, Expr, Mul, S

from ...algebra.scalars.coefficients import to_sympy
from ...kernel.words.vectors import add_into, ratio, without_zeros
from ...runtime.size_limits import require

ProductSum = dict[Expr, int | Fraction]
Split = Callable[[Expr], ProductSum]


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


def whole_product(expr: Expr) -> ProductSum:
    """One product. Each sum in it is scaled to lead with 1, so that equal products are equal."""
    number, factors = S.One, []
    for factor in Mul.make_args(expr):
        base, power = factor.as_base_exp()
        if base.is_Add and power.is_Integer:
            lead = next(term for term in base.args if not term.is_Rational).as_coeff_Mul()[0]
            number, factor = number * lead**power, (base / lead) ** power
        if factor.is_Rational:
            number *= factor
        else:
            factors.append(factor)
    more, product = Mul(*factors).as_coeff_Mul()
    number *= more
    return {product: ratio(int(number.p), int(number.q))} if number else {}


def join_products(function: ProductSum) -> Expr:
    return Add(*(to_sympy(number) * product for product, number in function.items()))


def multiply_sums(x: ProductSum, y: ProductSum, split: Split = split_products) -> ProductSum:
    total: ProductSum = {}
    for first, a in x.items():
        for second, b in y.items():
            add_into(total, split(first * second), a * b)
        require(len(total), "Differentiating this equation")
    return total
