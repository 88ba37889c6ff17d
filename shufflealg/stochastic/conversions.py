"""Between Stratonovich integrals, Itô integrals, words and Lyndon polynomials."""

from collections.abc import Callable
from functools import partial, wraps
from math import factorial
from typing import Any

from sympy import Add, Expr, MatrixBase, Mul

from ..algebra.bridge import Polynomial
from ..algebra.coefficients import T, by_monomial, summands
from ..algebra.expansions import Expansion
from ..algebra.indexed_symbols import lettered_sum
from ..algebra.lie_series import require_ordered
from ..algebra.quasi_products import ito_bracket, ito_product
from ..algebra.words import word_sum
from ..kernel import quasi_shuffles, shuffles
from ..kernel.lyndon_polynomials import lyndon_polynomial
from ..kernel.moments import Product
from ..kernel.vectors import Vector, add_into, linear, without_zeros
from .integrals import IteratedIntegral, Ito, Stratonovich, multiply_polynomials, to_polynomial

_ITO_OF_STRATONOVICH = partial(quasi_shuffles.hoffman_exp, bracket=ito_bracket)
_STRATONOVICH_OF_ITO = partial(quasi_shuffles.hoffman_log, bracket=ito_bracket)


def _entrywise(convert: Callable[[Any], Expr]) -> Callable[[Any], Any]:
    @wraps(convert)
    def converter(x: Any) -> Any:
        return x.applyfunc(convert) if isinstance(x, Expansion | MatrixBase) else convert(x)

    return converter


def stratonovich_vector(polynomial: Polynomial) -> Vector:
    """A polynomial in integrals as a combination of Stratonovich words."""
    return without_zeros(linear(_stratonovich_product, polynomial))


def _stratonovich_product(product: Product) -> Vector:
    total: Vector = {(): 1}
    for (word, is_ito), power in product:
        factor = _STRATONOVICH_OF_ITO(word) if is_ito else {word: 1}
        total = shuffles.shuffle(
            total, shuffles.shuffle_power(factor, power) if power > 1 else factor
        )
    return total


def ito_vector(polynomial: Polynomial) -> Vector:
    return without_zeros(linear(_ITO_OF_STRATONOVICH, stratonovich_vector(polynomial)))


def _integral_sum(kind: type[IteratedIntegral], vector: Vector) -> Expr:
    """Words of zeros alone are powers of t."""
    vector = dict(vector)
    for word in [word for word in vector if word and word.count(0) == len(word)]:
        add_into(vector, {(): vector.pop(word) * T ** len(word) / factorial(len(word))})
    return lettered_sum(kind, vector)


@_entrywise
def to_words(x: Any) -> Expr:
    """A polynomial in integrals as a sum of words, on which maps can act.

    >>> to_words(Ito("11"))
    -Word("0")/2 + Word("11")
    """
    return word_sum(stratonovich_vector(to_polynomial(x)))


@_entrywise
def to_stratonovich(x: Any) -> Expr:
    """A polynomial in words and integrals, written linearly in Stratonovich integrals.

    >>> to_stratonovich(Ito("11"))
    -t/2 + Stratonovich("11")
    """
    return _integral_sum(Stratonovich, stratonovich_vector(to_polynomial(x)))


@_entrywise
def to_ito(x: Any) -> Expr:
    """A polynomial in words and integrals, written linearly in Itô integrals.

    >>> to_ito(Stratonovich("1")**2)
    t + 2*Ito("11")
    """
    return _integral_sum(Ito, ito_vector(to_polynomial(x)))


@_entrywise
def to_lyndon(x: Any) -> Expr:
    """The same random variable as a polynomial in t and the integrals of Lyndon words.

    Words and Stratonovich integrals give Stratonovich integrals; Itô integrals stay Itô.

    >>> to_lyndon("21")
    Stratonovich("1")*Stratonovich("2") - Stratonovich("12")
    """
    terms = []
    for product, value in lyndon_form(to_polynomial(x)).items():
        integrals = [
            (Ito if is_ito else Stratonovich).from_letters(word) ** n
            for (word, is_ito), n in product
        ]
        terms += [Mul(part, *integrals) for part in summands(value)]
    return Add(*terms)


def lyndon_form(polynomial: Polynomial) -> Polynomial:
    """The polynomial in Lyndon words alone, with the letter 0 turned into t."""
    total: Polynomial = {}
    # Terms of one factor are solved together, which lets their words cancel early.
    singles: dict[bool, Vector] = {False: {}, True: {}}
    for product, value in polynomial.items():
        if len(product) == 1 and product[0][1] == 1:
            (word, is_ito), _ = product[0]
            singles[is_ito][word] = value
            continue
        term: Polynomial = {(): value}
        for (word, is_ito), power in product:
            factor = _lyndon_form_of_sum({word: 1}, is_ito)
            for _ in range(power):
                term = multiply_polynomials(term, factor)
        add_into(total, term)
    for is_ito, vector in singles.items():
        add_into(total, _lyndon_form_of_sum(vector, is_ito))
    return without_zeros(total)


def _lyndon_form_of_sum(vector: Vector, is_ito: bool) -> Polynomial:
    total: Polynomial = {}
    # Words with different named letters never meet, so their order among each other is free.
    for word in vector:
        require_ordered(word)
    for scalar, layer in by_monomial(vector).items():
        found = lyndon_polynomial(layer, ito_product if is_ito else shuffles.shuffle)
        for monomial, value in found.items():
            term: Polynomial = {(): value * scalar * T ** dict(monomial).get((0,), 0)}
            for word, power in monomial:
                if word != (0,):
                    term = multiply_polynomials(term, {(((word, is_ito), power),): 1})
            add_into(total, term)
    return total
