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
from ..kernel.words import quasi_shuffles, shuffles
from ..kernel.words.vectors import Vector, add_into, without_zeros
from ..kernel.words.word_algebras import SHUFFLE, QuasiShuffle
from ..runtime.progress import progress
from ..runtime.size_limits import require
from .alphabets import Alphabet, setting_of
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


def stratonovich_vector(polynomial: Polynomial, alphabet: Alphabet | None = None) -> Vector:
    """A polynomial in integrals as a combination of Stratonovich words, by Hoffman's logarithm."""
    bracket = setting_of(alphabet).driver.bracket

    def multiplied_out(product: Product) -> Vector:
        total: Vector = {(): 1}
        for (word, is_ito), power in product:
            factor = quasi_shuffles.hoffman_log(word, bracket) if is_ito else {word: 1}
            factor = shuffles.shuffle_power(factor, power) if power > 1 else factor
            total = shuffles.shuffle(total, factor)
        return total

    return without_zeros(_counted_sum(multiplied_out, polynomial))


def ito_vector(polynomial: Polynomial, alphabet: Alphabet | None = None) -> Vector:
    """A polynomial in integrals as a combination of Itô words, by Hoffman's exponential."""
    to_ito_words = partial(quasi_shuffles.hoffman_exp, bracket=setting_of(alphabet).driver.bracket)
    already, others = _lone_integrals(polynomial, is_ito=True)
    total = _counted_sum(to_ito_words, stratonovich_vector(others, alphabet))
    add_into(total, already)
    return without_zeros(total)


def _counted_sum(convert: Callable[[Product], Vector], polynomial: Polynomial) -> Vector:
    """Extend a conversion linearly. Its terms mostly merge, so all count and not only the sum."""
    total, work = Vector(), 0
    for key, value in progress(polynomial.items(), "converting"):
        image = convert(key)
        require(work := work + 2 * len(image), "This conversion")
        add_into(total, image, value)
    return total


def _lone_integrals(polynomial: Polynomial, is_ito: bool) -> tuple[Vector, Polynomial]:
    """The terms that are one integral of this calculus, as words, and the other terms."""
    lone, others = Vector(), Polynomial()
    for product, value in polynomial.items():
        if len(product) == 1 and product[0][1] == 1 and product[0][0][1] == is_ito:
            lone[product[0][0][0]] = value
        else:
            others[product] = value
    return lone, others


def lyndon_form(polynomial: Polynomial, alphabet: Alphabet | None = None) -> Polynomial:
    """The polynomial in Lyndon words alone, with the letter 0 turned into t."""
    setting, total, work = setting_of(alphabet), Polynomial(), 0
    # Terms of one factor are solved together, which lets their words cancel early.
    for is_ito in (False, True):
        lone, polynomial = _lone_integrals(polynomial, is_ito)
        add_into(total, _lyndon_form_of_sum(lone, is_ito, setting))
    for product, value in polynomial.items():
        term: Polynomial = {(): value}
        for (word, is_ito), power in product:
            factor = _lyndon_form_of_sum({word: 1}, is_ito, setting)
            for _ in range(power):
                require(work := work + 2 * len(term) * len(factor), "This Lyndon polynomial")
                term = multiply_polynomials(term, factor)
        add_into(total, term)
    return without_zeros(total)


def _lyndon_form_of_sum(vector: Vector, is_ito: bool, setting: Alphabet) -> Polynomial:
    algebra = QuasiShuffle(setting.driver.bracket) if is_ito else SHUFFLE
    total: Polynomial = {}
    # Words with different named letters never meet, so their order among each other is free.
    for word in vector:
        require_ordered(word)
    for scalar, layer in by_monomial(vector).items():
        for monomial, value in lyndon_polynomial(layer, algebra.product).items():
            product = tuple(((word, is_ito), power) for word, power in monomial if word != (0,))
            value = value * scalar * T ** dict(monomial).get((0,), 0)
            add_into(total, multiply_polynomials({(): value}, {product: 1}))
    return total
