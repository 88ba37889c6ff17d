"""Reading the keys and the coefficients that a user gives to a scheme."""

from collections.abc import Iterator
from functools import reduce
from numbers import Real

from sympy import Dummy, Expr, Float, Rational, S

from ...algebra.scalars.coefficients import Scalar, symbols_of, to_scalar, to_sympy
from ...algebra.scalars.decisions import decide_zero, is_real
from ...algebra.scalars.exact import as_expression, brief, t
from ...algebra.words.word import Word
from ...algebra.words.word_input import as_letters, is_spelling
from ...kernel.words.letters import Letters, has_named, weight
from ...runtime.errors import InvalidTypeError, InvalidValueError, ShuffleAlgError, TooLargeError
from ...runtime.size_limits import require
from ...stochastic.alphabets import Alphabet
from ...stochastic.calculus import CALCULI
from ...stochastic.integrals import to_polynomial
from ...stochastic.laws import draws_in
from ...stochastic.polynomials import (
    ONE,
    Polynomial,
    Product,
    joined,
    linear_combination,
    of_draw,
    times_powers,
)
from ...stochastic.unit_step import at_unit_step
from ..series.basis import Basis
from ..series.exact_flows import ExactFlow
from ..series.remembered import Remembered

# A coefficient is held as a word, an expression and the pair of them.
_TERMS_IN_A_COEFFICIENT = 3


def require_coefficients(count: int) -> None:
    require(_TERMS_IN_A_COEFFICIENT * count, "A scheme with so many coefficients")


def as_key(key: object) -> Letters:
    """A word of numbered letters. A number is one letter."""
    word = as_letters(key if is_spelling(key) or isinstance(key, Word) else [key])
    if not word or has_named(word):
        raise InvalidValueError(
            f'The key {brief(key)} names no field. Use numbered letters, as in "0", "1" or "01".'
        )
    return word


def as_coefficient(value: object, grade: int, place: str) -> Expr:
    """A polynomial in integrals and draws that is real and has the size t**(grade/2)."""
    if isinstance(value, str):
        raise InvalidTypeError(
            f"{place} is the text {value!r}. Give a SymPy expression, such as t/2 or "
            'Stratonovich("1").'
        )
    if isinstance(value, Real | Float) and not value:  # as the zeros of a NumPy array are
        return S.Zero
    try:
        expr = as_expression(value, "a number or a SymPy expression")
        terms = list(_terms(expr))
    except TooLargeError:
        raise
    except ShuffleAlgError as error:
        is_float = isinstance(value, float) or (isinstance(value, Expr) and value.has(Float))
        advice = " For coefficients that are rounded, give tolerance=." if is_float else ""
        raise type(error)(f"{place} cannot be used. {error}{advice}") from None
    for product, _, scalar in terms:
        if has_named(a for (word, _), _ in product for a in word):
            raise InvalidValueError(f"{place} holds a named letter. Use numbered letters.")
        power = Rational(grade - sum(weight(word) * n for (word, _), n in product), 2)
        lacks_t = power and t not in symbols_of(scalar)  # a huge power of t is then not formed
        sized = 0 if lacks_t else at_unit_step(scalar) * to_scalar(t**power)
        if not decide_zero(scalar - sized):
            raise InvalidValueError(
                f"{place} is {brief(expr)}, which has the wrong size in t: each of its terms must "
                f"be of size {t ** Rational(grade, 2)}. A noise in a word counts sqrt(t), and a 0 "
                "counts t. Multiply or divide by a power of sqrt(t)."
            )
        if is_real(scalar) is False:
            raise InvalidValueError(f"{place} is {brief(expr)}. Use real coefficients.")
    return expr


def _terms(expr: Expr) -> Iterator[tuple[Product, Product, Scalar]]:
    """Each product of integrals and of draws, with its scalar."""
    draws = draws_in(expr)
    stand_ins = [Dummy(draw.symbol.name, real=True) for draw in draws]
    plain = expr.xreplace(dict(zip(draws, stand_ins, strict=True)))
    for product, scalar in to_polynomial(plain).items():
        if not draws:
            yield product, ONE, scalar
            continue
        polynomial = to_sympy(scalar).as_poly(*stand_ins, domain="EX")
        if polynomial is None:
            raise InvalidValueError(
                f"{brief(expr)} is no polynomial in its random variables. Make a random variable "
                "of the function's value, with FiniteRV for example."
            )
        for powers, value in polynomial.terms():
            yield product, reduce(joined, map(of_draw, draws, powers)), to_scalar(value)


class CoefficientReader:
    """Coefficients on one alphabet, whose covariance says what an Itô integral is."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._integrals = [ExactFlow(alphabet, Basis(False, calculus)) for calculus in CALCULI]
        self._known = Remembered(self._read)

    def __call__(self, expr: Expr) -> Polynomial:
        return self._known(expr)

    def _read(self, expr: Expr) -> Polynomial:
        return linear_combination(
            (times_powers({draws: 1}, self._powers(product)), at_unit_step(scalar))
            for product, draws, scalar in _terms(expr)
        )

    def _powers(self, product: Product) -> Iterator[tuple[Polynomial, int]]:
        return ((self._integrals[flag](word), power) for (word, flag), power in product)
