"""Between Stratonovich integrals, Itô integrals, words and Lyndon polynomials."""

from collections.abc import Callable, Iterable
from functools import partial

from sympy import Expr, MatrixBase

from ..algebra.expansions.field_series import Expansion
from ..algebra.expansions.lie_series import require_ordered
from ..algebra.scalars.arguments import Words
from ..algebra.scalars.coefficients import T, by_monomial
from ..algebra.words.bridge import Polynomial
from ..algebra.words.word import word_sum
from ..kernel.lie.lyndon_polynomials import lyndon_polynomial
from ..kernel.moments.states import Product
from ..kernel.words import shuffles
from ..kernel.words.vectors import Vector, add_into, without_zeros
from ..runtime.progress import progress
from ..runtime.size_limits import require
from .alphabets import Alphabet, setting_of
from .calculus import CALCULI, ITO, STRATONOVICH, Calculus
from .integrals import (
    Ito,
    Stratonovich,
    integral_sum,
    multiply_polynomials,
    polynomial_expression,
    to_polynomial,
)


def entrywise(function: Callable[[object], Expr], x: object) -> Expr:
    """The function of x, or of each entry of a Matrix or an Expansion."""
    return x.applyfunc(function) if isinstance(x, Expansion | MatrixBase) else function(x)


def to_words(x: Words | Iterable[object], alphabet: Alphabet | None = None) -> Expr:
    """A polynomial in integrals as a sum of words, on which maps can act.

    Parameters
    ----------
    x : Expr, Matrix or Expansion
        A polynomial in words and integrals. A Matrix or an Expansion is taken entry by entry.
    alphabet : Alphabet, optional
        Gives the driver, and the calculus in which a Word is read and written. By default a Word
        is a Stratonovich integral of standard Brownian motion.

    Returns
    -------
    Expr, Matrix or Expansion

    Examples
    --------
    >>> to_words(Ito("1")**2 - Ito("11"))
    Word("0")/2 + Word("11")
    """
    convert = ito_vector if setting_of(alphabet).is_ito else stratonovich_vector
    return _rewritten(x, alphabet, convert, word_sum)


def to_stratonovich(x: Words | Iterable[object], alphabet: Alphabet | None = None) -> Expr:
    """The same random variable, written linearly in Stratonovich integrals.

    Parameters
    ----------
    x : Expr, Matrix or Expansion
        A polynomial in words and integrals. A Matrix or an Expansion is taken entry by entry.
    alphabet : Alphabet, optional
        Gives the driver, and the calculus in which a Word is read. With jumps, the Stratonovich
        integrals are those of Marcus.

    Returns
    -------
    Expr, Matrix or Expansion

    Examples
    --------
    >>> to_stratonovich(-Ito("11"))
    t/2 - Stratonovich("11")
    """
    return _rewritten(x, alphabet, stratonovich_vector, partial(integral_sum, Stratonovich))


def to_ito(x: Words | Iterable[object], alphabet: Alphabet | None = None) -> Expr:
    """The same random variable, written linearly in Itô integrals.

    Parameters
    ----------
    x : Expr, Matrix or Expansion
        A polynomial in words and integrals. A Matrix or an Expansion is taken entry by entry.
    alphabet : Alphabet, optional
        Gives the driver, and the calculus in which a Word is read.

    Returns
    -------
    Expr, Matrix or Expansion

    Examples
    --------
    >>> to_ito(Stratonovich("1")**2)
    t + 2*Ito("11")
    >>> to_ito(Stratonovich("12"), alphabet=Alphabet(2, covariance=[[1, 1], [1, 2]]))
    t/2 + Ito("12")
    """
    return _rewritten(x, alphabet, ito_vector, partial(integral_sum, Ito))


def to_lyndon(x: Words | Iterable[object], alphabet: Alphabet | None = None) -> Expr:
    """The same random variable, as a polynomial in t and the integrals of Lyndon words.

    Parameters
    ----------
    x : Expr, Matrix or Expansion
        A polynomial in words and integrals. Each integral keeps its calculus.
    alphabet : Alphabet, optional
        Gives the driver, and the calculus in which a Word is read.

    Returns
    -------
    Expr, Matrix or Expansion

    Examples
    --------
    >>> to_lyndon("21")
    Stratonovich("1")*Stratonovich("2") - Stratonovich("12")
    """
    return _rewritten(x, alphabet, lyndon_form, _written_out)


def _written_out(polynomial: Polynomial) -> Expr:
    # SymPy makes a product of integrals far more slowly than a term in one word.
    require(sum(5 * (1 + len(product)) for product in polynomial), "This Lyndon polynomial")
    return polynomial_expression(polynomial)


def _rewritten(
    x: object,
    alphabet: Alphabet | None,
    convert: Callable[[Polynomial, Alphabet], Polynomial],
    write: Callable[[Polynomial], Expr],
) -> Expr:
    setting = setting_of(alphabet)
    return entrywise(lambda entry: write(convert(to_polynomial(entry, setting), setting)), x)


def in_words(
    polynomial: Polynomial, calculus: Calculus, alphabet: Alphabet | None = None
) -> Vector:
    """A polynomial in integrals as a combination of the words of one calculus.

    Products are shuffled out as Stratonovich integrals, between Hoffman's logarithm and his
    exponential.
    """
    bracket = setting_of(alphabet)._driver.bracket

    def multiplied_out(product: Product) -> Vector:
        total: Vector = {(): 1}
        for (word, kind), power in product:
            factor = CALCULI[kind].to_stratonovich(word, bracket)
            factor = shuffles.shuffle_power(factor, power) if power > 1 else factor
            total = shuffles.shuffle(total, factor)
        return total

    already, others = _lone_integrals(polynomial, calculus)
    total = without_zeros(_extended(multiplied_out, others))
    if calculus is not STRATONOVICH:
        total = _extended(partial(calculus.from_stratonovich, bracket=bracket), total)
    add_into(total, already)
    return without_zeros(total)


def stratonovich_vector(polynomial: Polynomial, alphabet: Alphabet | None = None) -> Vector:
    return in_words(polynomial, STRATONOVICH, alphabet)


def ito_vector(polynomial: Polynomial, alphabet: Alphabet | None = None) -> Vector:
    return in_words(polynomial, ITO, alphabet)


def _extended(convert: Callable[[Product], Vector], polynomial: Polynomial) -> Vector:
    """Extend a conversion linearly."""
    total = Vector()
    for key, value in progress(polynomial.items(), "converting"):
        add_into(total, convert(key), value)
        require(len(total), "This conversion")
    return total


def _lone_integrals(polynomial: Polynomial, calculus: Calculus) -> tuple[Vector, Polynomial]:
    """The terms that are one integral of this calculus, as words, and the other terms."""
    lone, others = Vector(), Polynomial()
    for product, value in polynomial.items():
        if len(product) == 1 and product[0][1] == 1 and CALCULI[product[0][0][1]] is calculus:
            lone[product[0][0][0]] = value
        else:
            others[product] = value
    return lone, others


def lyndon_form(polynomial: Polynomial, alphabet: Alphabet | None = None) -> Polynomial:
    """The polynomial in Lyndon words alone, with the letter 0 turned into t."""
    setting, total = setting_of(alphabet), Polynomial()
    # Terms of one factor are solved together, which lets their words cancel early.
    for calculus in CALCULI:
        lone, polynomial = _lone_integrals(polynomial, calculus)
        add_into(total, _lyndon_form_of_sum(lone, calculus, setting))
    for product, value in polynomial.items():
        term: Polynomial = {(): value}
        for (word, kind), power in product:
            factor = _lyndon_form_of_sum({word: 1}, CALCULI[kind], setting)
            for _ in range(power):
                term = multiply_polynomials(term, factor)
        add_into(total, term)
    return without_zeros(total)


def _lyndon_form_of_sum(vector: Vector, calculus: Calculus, setting: Alphabet) -> Polynomial:
    algebra, kind = calculus.algebra(setting._driver.bracket), calculus.integral.is_ito
    total: Polynomial = {}
    # Words with different named letters never meet, so their order among each other is free.
    for word in vector:
        require_ordered(word)
    for scalar, layer in by_monomial(vector).items():
        for monomial, value in lyndon_polynomial(layer, algebra.product).items():
            product = tuple(((word, kind), power) for word, power in monomial if word != (0,))
            value = value * scalar * T ** dict(monomial).get((0,), 0)
            add_into(total, multiply_polynomials({(): value}, {product: 1}))
    return total
