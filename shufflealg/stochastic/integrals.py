"""Iterated integrals as random variables, and polynomials in them."""

from collections.abc import Iterable, Mapping
from math import factorial
from typing import ClassVar, Protocol

from sympy import Add, Expr, Mul, Piecewise, S, Symbol

from ..algebra.scalars.coefficients import Scalar, T, by_monomial, divide, summands, symbols_of
from ..algebra.scalars.exact import NonScalar, require_plain_t, t
from ..algebra.words.bridge import PolynomialReader
from ..algebra.words.indexed_symbols import Lettered, lettered_sum
from ..algebra.words.step_length import shows_step_length, user_differentiates, warn_of_substitution
from ..algebra.words.word import Word
from ..algebra.words.word_input import read_letters
from ..kernel.moments.states import Factor, FactorSum, HeldProduct
from ..kernel.words import shuffles
from ..kernel.words.letters import Letter, Letters, word_order
from ..kernel.words.vectors import (
    Vector,
    add_into,
    as_integers,
    common_denominator,
    distinct,
    without_zeros,
)
from ..printing.spelling import Speller
from ..runtime.errors import InvalidTypeError, InvalidValueError, TooLargeError
from .drivers.brownian import STANDARD
from .polynomials import Draw, Polynomial, Product, multiply, polynomial_of_words, raised

# Stands for ``is_ito`` in a factor that was typed as a Word, until the calculus is applied.
_BARE_WORD = 2


class _Setting(Protocol):
    """What reading an expression needs of an ``Alphabet``."""

    @property
    def _word_is_ito(self) -> bool: ...

    def _require_letters(self, letters: Iterable[Letter]) -> None: ...


class IteratedIntegral(NonScalar, Lettered):
    """What the two kinds of integral share. Their products stay products."""

    __slots__ = ()
    symbol: ClassVar[str]
    is_ito: ClassVar[bool]
    is_symbol = True  # lambdify then takes an integral as an argument

    @classmethod
    def _read(cls, items: tuple[object, ...]) -> Letters:
        is_empty_word = len(items) == 1 and items[0] is S.One
        return () if is_empty_word else read_letters(items)

    @classmethod
    def _from_letters(cls, flat: Letters) -> Expr:
        """The integral of letters that are known to be valid."""
        if flat.count(0) == len(flat):
            return t ** len(flat) / factorial(len(flat))
        return cls._node(flat)

    @property
    def letters(self) -> Letters:
        """The letters of the word.

        Returns
        -------
        tuple
            Ints, and Symbols for named letters. The innermost integral comes first.

        Examples
        --------
        >>> Ito("102").letters
        (1, 0, 2)
        """
        return self._flat

    def equals(self, other: object, failing_expression: bool = False) -> bool | None:
        """Whether this is the same random variable as another, for standard Brownian motion.

        SymPy's own ``equals`` on a sum or product takes integrals for unrelated unknowns. For
        those, and for other drivers, use ``verify(Eq(x, y))``.

        Parameters
        ----------
        other : Expr
            A polynomial in integrals and words.
        failing_expression : bool
            Accepted as in SymPy, and not used.

        Returns
        -------
        bool or None
            None if it cannot be decided.

        Examples
        --------
        >>> Ito("11").equals(Stratonovich("11") - t/2), Ito("11").equals(Stratonovich("11"))
        (True, False)
        """
        try:
            difference = to_polynomial(self)
            add_into(difference, to_polynomial(other), -1)
        except InvalidTypeError:
            return False
        except (InvalidValueError, TooLargeError):
            return None
        return STANDARD.vanishes(difference)

    @property
    def free_symbols(self) -> set[Symbol]:
        """The named letters. To ``diff`` the step length t is one too."""
        return {t, *self.args[1:]} if shows_step_length() else set(self.args[1:])

    def _eval_derivative(self, symbol: Expr) -> Expr | None:
        if symbol != t:
            return super()._eval_derivative(symbol)
        if self._flat[-1] == 0:
            return self._from_letters(self._flat[:-1])
        if user_differentiates():
            raise InvalidValueError(
                f"{self} has no derivative in t, as its outer integral is against a noise. Take a "
                "moment first. To differentiate its coefficient alone, put a Symbol in its place."
            )
        return None  # it stays held: solve, for one, asks only whether it is 0

    def _eval_subs(self, old: Expr, new: Expr) -> Expr | None:
        if old == t:
            warn_of_substitution(self, new)
        return super()._eval_subs(old, new)

    def _xreplace(self, rule: Mapping[object, object]) -> tuple[Expr, bool]:
        if t in rule and self not in rule and rule[t] != t:
            warn_of_substitution(self, rule[t])
        return super()._xreplace(rule)  # type: ignore[misc]

    def _spell_symbol(self, speller: Speller) -> str:
        """J or I with its index."""
        setting = f"{type(self).__name__.lower()}_symbol"
        return speller.subscripted(speller.setting(setting, self.symbol), self._flat)


class Stratonovich(IteratedIntegral):
    """The iterated Stratonovich integral J_w over a step of length t.

    Products of integrals stay products. Under a driver with jumps it is the integral of Marcus.

    J_{wa}(t) = ∫₀ᵗ J_w(s) ∘ dWᵃ(s), with J = 1 for the empty word and W⁰(s) = s.

    Parameters
    ----------
    *letters
        A word, typed as for ``Word``. Letter 0 is time, and the first letter is innermost.

    Returns
    -------
    Expr
        The integral. A word of n zeros is ``t**n/n!`` at once.

    Examples
    --------
    >>> Stratonovich("1") * Stratonovich("2") + Stratonovich("00")
    t**2/2 + Stratonovich("1")*Stratonovich("2")
    """

    __slots__ = ()
    symbol, is_ito = "J", False


class Ito(IteratedIntegral):
    """The iterated Itô integral I_w over a step of length t.

    I_{wa}(t) = ∫₀ᵗ I_w(s) dWᵃ(s), with I = 1 for the empty word and W⁰(s) = s.

    Parameters
    ----------
    *letters
        A word, typed as for ``Word``. Letter 0 is time, and the first letter is innermost.

    Returns
    -------
    Expr
        The integral. A word of n zeros is ``t**n/n!`` at once.

    Examples
    --------
    >>> from shufflealg import expectation
    >>> expectation(Ito("12")**2)
    t**2/2
    """

    __slots__ = ()
    symbol, is_ito = "I", True


def integral_sum(kind: type[IteratedIntegral], vector: Vector) -> Expr:
    """A combination of words as one of integrals. Words of zeros alone become powers of t."""
    vector = dict(vector)
    for word in [word for word in vector if word and word.count(0) == len(word)]:
        add_into(vector, {(): divide(vector.pop(word) * T ** len(word), factorial(len(word)))})
    return lettered_sum(kind, vector)


class _IntegralReader(PolynomialReader):
    """Polynomials in commuting integrals, with no shuffle formed."""

    def __init__(self, alphabet: _Setting | None, holds_sums: bool) -> None:
        super().__init__()
        self.alphabet = alphabet
        self.holds_sums = holds_sums
        self.word_kind = _BARE_WORD if alphabet is not None and alphabet._word_is_ito else False

    def read(self, x: object) -> Polynomial:
        polynomial = super().read(x)
        require_plain_t(*(s for value in distinct(polynomial).values() for s in symbols_of(value)))
        return _with_ito_words(polynomial) if self.word_kind else polynomial

    def symbol(self, expr: Expr) -> Polynomial:
        if not isinstance(expr, IteratedIntegral | Word):
            return super().symbol(expr)
        if self.alphabet is not None:
            self.alphabet._require_letters(expr.letters)
        kind = self.word_kind if isinstance(expr, Word) else expr.is_ito
        return {(((expr.letters, kind), 1),): 1}

    def _factor(self, expr: Expr) -> Polynomial:
        if not (self.holds_sums and isinstance(expr, Piecewise)):
            return super()._factor(expr)
        total: Polynomial = {}
        for chosen, (value, _) in enumerate(expr.args):
            flags = ((int(place == chosen), case.cond) for place, case in enumerate(expr.args))
            add_into(total, self._read(value), self._coefficient((Piecewise(*flags),)))
        return without_zeros(total)

    def multiply(self, x: Polynomial, y: Polynomial) -> Polynomial:
        return multiply(x, y)

    def power(self, x: Polynomial, exponent: int) -> Polynomial:
        return raised(_as_one_factor(x) if self.holds_sums and exponent > 2 else x, exponent)


def _as_one_factor(x: Polynomial) -> Polynomial:
    """A multiple of a FactorSum, if x is one. Otherwise x."""
    if len(x) < 2 or any(len(product) != 1 or product[0][1] != 1 for product in x):
        return x
    terms = {product[0][0]: value for product, value in x.items()}
    if any(isinstance(factor, FactorSum) or factor[1] == _BARE_WORD for factor in terms):
        return x
    contents = {tuple(sorted(word_order(letters)[1])) for letters, _ in terms}
    if len(contents) > 1 or len(layers := by_monomial(terms)) > 1:
        return x
    ((monomial, layer),) = layers.items()
    divisor = common_denominator(layer.values())
    held = FactorSum(tuple(as_integers(layer, divisor).items()))
    return {((held, 1),): divide(monomial, divisor)}


def _with_ito_words(polynomial: Polynomial) -> Polynomial:
    """Words are multiplied by the shuffle, as SymPy has done wherever two of them touch."""
    total: Polynomial = {}
    for product, value in polynomial.items():
        words: Vector = {(): value}
        integrals = []
        for factor, power in product:
            if not isinstance(factor, FactorSum) and factor[1] == _BARE_WORD:
                words = shuffles.shuffle(words, shuffles.shuffle_power({factor[0]: 1}, power))
            else:
                integrals.append((factor, power))
        add_into(total, multiply({tuple(integrals): 1}, polynomial_of_words(words, True)))
    return without_zeros(total)


def to_polynomial(x: object, alphabet: _Setting | None = None) -> dict[Product, Scalar]:
    """{product of integrals: coefficient}. A Word is an integral in the alphabet's calculus."""
    return _IntegralReader(alphabet, holds_sums=False).read(x)


def to_held_polynomial(x: object, alphabet: _Setting | None = None) -> dict[HeldProduct, Scalar]:
    """Like ``to_polynomial``, for a variable whose moments are wanted.

    A power of a sum such as the Lévy area is not multiplied out, and the cases of a Piecewise are
    added up, each times its indicator.
    """
    return _IntegralReader(alphabet, holds_sums=True).read(x)


def polynomial_expression(polynomial: Mapping[Product, Scalar]) -> Expr:
    """The inverse of ``to_polynomial``, with each term's coefficient in front of it."""
    terms = []
    for product, value in polynomial.items():
        powers = [_factor_expression(factor) ** power for factor, power in product]
        terms += [Mul(part, *powers) for part in summands(value)]
    return Add(*terms)


def _factor_expression(factor: Factor | Draw) -> Expr:
    if isinstance(factor, Draw):
        return factor.variable
    return (Ito if factor[1] else Stratonovich)._from_letters(factor[0])
