"""Polynomials in iterated integrals and in draws: the one form in which random variables are held.

A polynomial is {product: Scalar}. A product is a sorted tuple of (factor, power), and a factor is
an integral, as (letters, whether it is Itô's), or a ``Draw``. No product is ever shuffled out.
"""

from collections.abc import Iterable, Mapping
from functools import reduce
from itertools import starmap
from math import comb, prod
from typing import Any, NamedTuple

from sympy import Expr, srepr

from ..algebra.scalars.coefficients import Scalar
from ..kernel.moments.states import FactorSum, factor_letters
from ..kernel.words.letters import Letters, word_order
from ..kernel.words.vectors import Vector, add_into, without_zeros
from ..runtime.caches import bounded_cache
from ..runtime.progress import progress
from ..runtime.size_limits import number_cost, require

Product = tuple[tuple[Any, int], ...]
Polynomial = dict[Product, Scalar]

ONE: Product = ()


class _Name(str):
    """It spells a draw out in full, and hashes and sorts far faster than the draw itself."""

    variable: Expr


class Draw(NamedTuple):
    """A ``sympy.stats`` variable as a factor. With no letters, it has grade 0 and sorts first."""

    letters: Letters
    name: _Name

    @property
    def variable(self) -> Expr:
        return self.name.variable


@bounded_cache(1024)
def of_draw(variable: Expr, power: int = 1) -> Product:
    name = _Name(f"{variable.symbol} {srepr(variable)}")
    name.variable = variable
    return ((Draw((), name), power),) if power else ONE


def polynomial_of_words(vector: Vector, ito: bool = False) -> Polynomial:
    """A sum of words, each read as its Stratonovich or its Itô integral."""
    return {(((word, ito), 1),) if word else ONE: value for word, value in vector.items()}


def split_draws(product: Product) -> tuple[Product, Product]:
    """Its draws and its integrals."""
    cut = sum(isinstance(factor, Draw) for factor, _ in product)
    return product[:cut], product[cut:]


def draws_of(product: Product) -> dict[Expr, int]:
    """Its draws, with their powers."""
    return {factor.variable: power for factor, power in split_draws(product)[0]}


def words_of(product: Product) -> dict[Letters, int]:
    """The words of its integrals, which are all of one calculus, with their powers."""
    return {factor[0]: power for factor, power in split_draws(product)[1]}


@bounded_cache(2**17)
def joined(first: Product, second: Product) -> Product:
    """The product of two products."""
    powers = dict(first)
    for factor, power in second:
        powers[factor] = powers.get(factor, 0) + power
    try:
        return tuple(sorted(powers.items()))
    except TypeError:  # named letters and sums do not compare
        return tuple(sorted(powers.items(), key=lambda item: _factor_order(item[0])))


def _factor_order(factor: Any) -> tuple[object, ...]:
    return word_order(factor_letters(factor)), -1 if isinstance(factor, FactorSum) else factor[1]


def multiply(x: Polynomial, y: Polynomial) -> Polynomial:
    total: Polynomial = {}
    for first, a in x.items():
        add_into(total, {joined(first, second): b for second, b in y.items()}, a)
        require(len(total), "This product")
    return without_zeros(total)


def raised(x: Polynomial, exponent: int) -> Polynomial:
    if exponent == 0:
        return {ONE: 1}
    if len(x) == 1:
        ((product, value),) = x.items()
        return {tuple((factor, n * exponent) for factor, n in product): value**exponent}
    # Its multinomial coefficients have about as many bits as the exponent.
    require(number_cost(comb(len(x) + exponent - 1, exponent), exponent), "This power")
    return reduce(multiply, progress([x] * exponent, "multiplying"))


def times_powers(start: Polynomial, powers: Iterable[tuple[Polynomial, int]]) -> Polynomial:
    return reduce(multiply, starmap(raised, powers), start)


def linear_combination(parts: Iterable[tuple[Polynomial, Scalar]]) -> Polynomial:
    total: Polynomial = {}
    for polynomial, factor in parts:
        add_into(total, polynomial, factor)
    return without_zeros(total)


def at_draws(x: Polynomial, values: Mapping[Expr, Scalar]) -> Polynomial:
    """With values in the place of some of its draws."""
    total: Polynomial = {}
    for product, coefficient in x.items():
        given = {z: power for z, power in draws_of(product).items() if z in values}
        left = tuple(item for item in product if getattr(item[0], "variable", None) not in given)
        add_into(total, {left: coefficient}, prod(values[z] ** n for z, n in given.items()))
    return without_zeros(total)
