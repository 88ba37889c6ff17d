"""Iterated integrals as random variables, and polynomials in them."""

from math import comb, factorial
from typing import Any, ClassVar

from sympy import Expr, S

from ..algebra.bridge import Polynomial, PolynomialReader
from ..algebra.coefficients import symbols_of
from ..algebra.indexed_symbols import Lettered
from ..algebra.scalars import NonScalar, require_plain_t, t
from ..algebra.word_input import read_letters
from ..algebra.words import Word
from ..kernel.letters import Letters, word_order
from ..kernel.moments import Product
from ..kernel.vectors import Vector, distinct, without_zeros
from ..printing.spelling import Speller
from ..runtime.size_limits import require


class IteratedIntegral(NonScalar, Lettered):
    """What the two kinds of integral share. Their products stay products."""

    __slots__ = ()
    symbol: ClassVar[str]
    is_ito: ClassVar[bool]
    is_symbol = True  # lambdify then takes an integral as an argument

    @classmethod
    def _read(cls, items: tuple[Any, ...]) -> Letters:
        is_empty_word = len(items) == 1 and items[0] is S.One
        return () if is_empty_word else read_letters(items)

    @classmethod
    def from_letters(cls, flat: Letters) -> Any:
        if flat.count(0) == len(flat):
            return t ** len(flat) / factorial(len(flat))
        return cls._node(flat)

    @property
    def letters(self) -> Letters:
        """The letters, innermost first."""
        return self._flat

    def spell_symbol(self, speller: Speller) -> str:
        setting = f"{type(self).__name__.lower()}_symbol"
        return speller.subscripted(speller.setting(setting, self.symbol), self._flat)


class Stratonovich(IteratedIntegral):
    """The iterated Stratonovich integral J_w over a step of length t.

    >>> Stratonovich("1") * Stratonovich("2") + Stratonovich("00")
    t**2/2 + Stratonovich("1")*Stratonovich("2")
    """

    __slots__ = ()
    symbol, is_ito = "J", False


class Ito(IteratedIntegral):
    """The iterated Itô integral I_w over a step of length t.

    >>> Ito("12").letters
    (1, 2)
    """

    __slots__ = ()
    symbol, is_ito = "I", True


class _IntegralReader(PolynomialReader):
    """Polynomials in commuting integrals, with no shuffle formed. A Word is read as J_w."""

    def symbol(self, expr: Expr) -> Polynomial:
        if isinstance(expr, IteratedIntegral | Word):
            return {(((expr.letters, isinstance(expr, Ito)), 1),): 1}
        return super().symbol(expr)

    def multiply(self, x: Polynomial, y: Polynomial) -> Polynomial:
        return multiply_polynomials(x, y)

    def power(self, x: Polynomial, exponent: int) -> Polynomial:
        if len(x) == 1:
            ((product, value),) = x.items()
            return {tuple((factor, n * exponent) for factor, n in product): value**exponent}
        require(comb(len(x) + exponent - 1, exponent) if x else 0, "This power")
        total: Polynomial = {(): 1}
        for _ in range(exponent):
            total = without_zeros(multiply_polynomials(total, x))
        return total


def multiply_polynomials(x: Polynomial, y: Polynomial) -> Polynomial:
    require(len(x) * len(y), "This product")
    total: Polynomial = {}
    for first, a in x.items():
        for second, b in y.items():
            product = _merged(first, second)
            total[product] = total.get(product, 0) + a * b
    return total


def _merged(first: Product, second: Product) -> Product:
    powers = dict(first)
    for factor, power in second:
        powers[factor] = powers.get(factor, 0) + power
    try:
        return tuple(sorted(powers.items()))
    except TypeError:  # named letters do not compare
        return tuple(sorted(powers.items(), key=lambda item: (word_order(item[0][0]), item[0][1])))


def to_polynomial(x: Any) -> dict[Product, Any]:
    polynomial = _IntegralReader().read(x)
    require_plain_t(*(s for value in distinct(polynomial).values() for s in symbols_of(value)))
    return polynomial


def polynomial_of_words(vector: Vector) -> dict[Product, Any]:
    """A sum of words, each read as its Stratonovich integral."""
    return {(((word, False), 1),) if word else (): value for word, value in vector.items()}
