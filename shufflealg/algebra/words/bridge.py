"""From SymPy expressions to the kernel's dicts."""

from collections.abc import Callable
from typing import Any, cast

from sympy import Add, Expr, Mul

from ...kernel.words import shuffles
from ...kernel.words.vectors import Vector, without_zeros
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ..scalars.coefficients import Scalar, symbols_of, to_scalar, total
from ..scalars.exact import (
    Held,
    NonScalar,
    as_expression,
    as_scalar,
    brief,
    holds_non_scalar,
    require_plain_t,
    t,
)
from .word import Word, shuffle_exponent
from .word_input import IntegralSymbol, as_letters, is_spelling, warn_of_numbers

Polynomial = dict[Any, Any]


class HeldProduct(NonScalar):
    """Marks a product of its ``args`` that is kept for display."""

    __slots__ = ()


class PolynomialReader:
    """Reads sums, products and powers into a ring of dicts whose key () is the unit.

    The words are a ring under the shuffle. Subclasses choose another ring or more symbols.
    """

    def __init__(self) -> None:
        self._scalars: dict[tuple[Expr, ...], Scalar] = {}

    def read(self, x: object) -> Polynomial:
        if type(x) is int and x > 9:
            warn_of_numbers(x)
        if is_spelling(x):
            x = Word._from_letters(as_letters(x))
        combination = self._read(as_expression(x, 'a sum of words, such as Word("12")'))
        symbols = set().union(*map(symbols_of, self._scalars.values()))
        if t in symbols:
            require_plain_t(*symbols)
        return without_zeros(combination)

    def multiply(self, x: Polynomial, y: Polynomial) -> Polynomial:
        return shuffles.shuffle(x, y)

    def power(self, x: Polynomial, exponent: int) -> Polynomial:
        return shuffles.shuffle_power(x, exponent)

    def symbol(self, expr: Expr) -> Polynomial:
        if type(expr) is Word:
            return {expr.letters: 1}
        raise _not_words(expr)

    def _read(self, expr: Expr) -> Polynomial:
        found: Polynomial = {}
        repeated: dict[Any, list[Scalar]] = {}
        for term in Add.make_args(expr):
            scalars: list[Expr] = []
            others: list[Expr] = []
            for factor in Mul.make_args(term):
                is_scalar = factor.is_Rational or not holds_non_scalar(factor)
                (scalars if is_scalar else others).append(factor)
            value = self._factor(others[0]) if others else {(): 1}
            for factor in others[1:]:
                value = self.multiply(value, self._factor(factor))
            coefficient = self._coefficient(tuple(scalars))
            for key, part in value.items():
                part = coefficient if type(part) is int and part == 1 else coefficient * part
                if key in found:
                    repeated.setdefault(key, [found[key]]).append(part)
                found[key] = part
        found.update({key: total(parts) for key, parts in repeated.items()})
        return found

    def _coefficient(self, scalars: tuple[Expr, ...]) -> Scalar:
        if scalars not in self._scalars:
            self._scalars[scalars] = to_scalar(as_scalar(Mul(*scalars)))
        return self._scalars[scalars]

    def _factor(self, expr: Expr) -> Polynomial:
        if isinstance(expr, NonScalar) and not isinstance(expr, HeldProduct):
            return self.symbol(expr)
        if expr.is_Add or expr.is_Mul:
            return without_zeros(self._read(expr))
        if expr.is_Pow and not holds_non_scalar(expr.exp):
            exponent = shuffle_exponent(expr.base, expr.exp)
            return self.power(self._factor(expr.base), exponent)
        if isinstance(expr, HeldProduct):
            value: Polynomial = {(): 1}
            for factor in cast(Expr, expr).args:
                value = self.multiply(value, without_zeros(self._read(factor)))
            return value
        raise _not_words(expr)


class _FormalReader(PolynomialReader):
    def symbol(self, expr: Expr) -> Polynomial:
        return {(): to_scalar(expr)} if isinstance(expr, Held) else super().symbol(expr)


class _ValueReader(PolynomialReader):
    def symbol(self, expr: Expr) -> Polynomial:
        if type(expr) is not Word and isinstance(expr, IntegralSymbol) and not expr.is_ito:
            return {expr.letters: 1}
        return super().symbol(expr)


def to_value_vector(x: object) -> Vector:
    """Like ``to_vector``, for a value: there a Stratonovich integral can only mean its word."""
    return _ValueReader().read(x)


def to_vector(x: object) -> Vector:
    return PolynomialReader().read(x)


def to_formal_vector(x: object) -> Vector:
    """Like ``to_vector``, but values of unknown maps may sit in the coefficients."""
    return _FormalReader().read(x)


def fold(product: Callable[[Vector, Vector], Vector], vectors: list[Vector]) -> Vector:
    result = vectors[0] if vectors else {(): 1}
    for vector in vectors[1:]:
        result = without_zeros(product(result, vector))
    return result


def _not_words(expr: Expr) -> Exception:
    if isinstance(expr, Held):
        return InvalidValueError(
            f"{brief(expr)} is the value of an unknown map, so its words cannot be listed. "
            "Substitute a definite map with subs first."
        )
    if not expr.is_commutative:
        return InvalidTypeError(
            f"{brief(expr)} is a map where a sum of words is needed. Apply it first: X(w)."
        )
    if isinstance(expr, NonScalar):
        return InvalidTypeError(
            f"{brief(expr)} is not a sum of words. For an integral, write the Word with the same "
            "letters, or convert with to_words; for a TensorPair, take its .pair."
        )
    return InvalidValueError(
        f"{brief(expr)} has a word inside {type(expr).__name__}, which is not a finite sum of "
        "words. Use sums, products and whole powers of words; call .doit() on a held Sum."
    )
