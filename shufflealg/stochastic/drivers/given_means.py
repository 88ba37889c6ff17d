"""A driver of which only the means of its Stratonovich integrals are given."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import factorial

from sympy import Expr, Symbol

from ...algebra.scalars.coefficients import Scalar, T, divide, to_scalar, total
from ...algebra.scalars.exact import as_scalar, brief, require_plain_t
from ...kernel.moments.states import Factor, FactorSum, HeldProduct
from ...kernel.words import shuffles
from ...kernel.words.letters import Letters
from ...kernel.words.vectors import Vector, add_into
from ...printing.texts import Text
from ...runtime.errors import InvalidTypeError, InvalidValueError
from .driver import Driver, require_noises

MeanFunction = Callable[[Letters], object]


def read_means(given: object, count: int) -> MeanFunction:
    if not callable(given):
        raise InvalidTypeError(
            "means is a function from a tuple of letters to the mean of its integral, such as "
            f"lambda word: table.get(word, 0), but got {brief(given)}."
        )
    return given


@dataclass(frozen=True)
class _Substituted:
    function: MeanFunction
    values: tuple[tuple[Symbol, Expr], ...]

    def __call__(self, word: Letters) -> object:
        mean = self.function(word)
        return mean.subs(self.values, simultaneous=True) if isinstance(mean, Expr) else mean


def substituted_means(function: MeanFunction, values: Mapping[Symbol, Expr]) -> MeanFunction:
    return _Substituted(function, tuple(values.items())) if values else function


class GivenMeans(Driver):
    """It has no facts, so products are shuffled out and no rule or shortcut applies."""

    def __init__(self, noises: Letters, function: MeanFunction) -> None:
        self.noises = noises
        self.function = function
        self._known: dict[Letters, Scalar] = {}

    def description(self) -> Text:
        return Text("a process given by its means")

    def mean(self, word: Letters, ito: bool = False) -> Scalar:
        if ito:
            raise _no_ito_error()
        if word.count(0) == len(word):
            return divide(T ** len(word), factorial(len(word)))
        if word not in self._known:
            require_noises(word, self.noises)
            self._known[word] = self._ask(word)
        return self._known[word]

    def _ask(self, word: Letters) -> Scalar:
        value = self.function(word)
        if value is None:
            raise InvalidValueError(
                f"The means function returned None for the word {word}. Return its mean, which "
                "may be 0. A second moment on words of length n needs the means of length 2n."
            )
        expr = as_scalar(value, f"The mean of the word {word}")
        require_plain_t(expr)
        return to_scalar(expr)

    def rational_mean(self, polynomial: Mapping[HeldProduct, int]) -> Scalar:
        words: Vector = {}
        for product, coefficient in polynomial.items():
            shuffled: Vector = {(): 1}
            for factor, power in product:
                shuffled = shuffles.shuffle(shuffled, shuffles.shuffle_power(_words(factor), power))
            add_into(words, shuffled, coefficient)
        return total(self.mean(word) * count for word, count in words.items() if count)


def _words(factor: Factor | FactorSum) -> Vector:
    terms = factor.terms if isinstance(factor, FactorSum) else ((factor, 1),)
    if any(is_ito for (_, is_ito), _ in terms):
        raise _no_ito_error()
    return {word: coefficient for (word, _), coefficient in terms}


def _no_ito_error() -> Exception:
    return InvalidValueError(
        "means= gives the means of Stratonovich integrals, and Itô integrals are not defined by "
        "them. Use Stratonovich integrals, or give the driver by covariance= or cumulants=."
    )
