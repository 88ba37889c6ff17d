"""What the rest of the package may ask of a driver, and the answers that follow from its means."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from math import factorial
from numbers import Number
from typing import Any, ClassVar

from sympy import Basic, Expr, Lambda, Symbol
from sympy.core.logic import fuzzy_and
from sympy.core.relational import Relational

from ...algebra.scalars.coefficients import (
    Scalar,
    T,
    by_monomial,
    divide,
    to_scalar,
    total,
)
from ...algebra.scalars.decisions import decide_zero
from ...algebra.scalars.exact import as_scalar, require_plain_t
from ...kernel.moments.states import Factor, FactorSum, HeldProduct
from ...kernel.moments.table import IntegerVector, between_vectors
from ...kernel.words import shuffles
from ...kernel.words.letters import Letter, Letters, is_named
from ...kernel.words.vectors import Vector, add_into, as_integers, common_denominator
from ...printing.texts import Text
from ...runtime.errors import InvalidValueError
from ..facts import Fact
from ..polynomials import Polynomial, multiply

# One row of moments as {unit: {column: n}}. An entry is the sum of n * unit over the units.
LayeredRow = dict[Scalar, dict[int, int]]

Json = Any
#: The kinds of driver that a certificate can hold, by the name under which each is saved.
SAVED_KINDS: dict[str, type["Driver"]] = {}


class Driver(ABC):
    """The law of the noises over one step. Every value is a Scalar, and may hold t.

    A driver is a value: it equals, pickles as and prints as ``kind(noises, *arguments)``. A
    subclass gives ``description`` and ``word_mean``. It may add facts, and replace the other
    methods by faster ones. With ``saved_as="name"`` in its class line, certificates can hold it.
    ``ito`` says that words stand for Itô integrals.
    """

    #: What the parameters must satisfy and their assumptions do not prove.
    conditions: tuple[Relational, ...] = ()
    _saved_as: ClassVar[str | None] = None

    def __init_subclass__(cls, saved_as: str | None = None) -> None:
        cls._saved_as = saved_as  # never inherited, as a subclass has another law
        if saved_as is None:
            return
        earlier = SAVED_KINDS.get(saved_as, cls)
        if _origin(earlier) != _origin(cls):
            raise InvalidValueError(f"Another driver is saved as {saved_as!r}. Choose a new name.")
        # A cell that is run again replaces its class. A file imported under a second name does not.
        if earlier.__module__ == cls.__module__:
            SAVED_KINDS[saved_as] = cls

    def __init__(self, noises: Iterable[Letter], *arguments: Any) -> None:
        self.noises: Letters = tuple(noises)
        self.arguments = tuple(as_scalar(x) if isinstance(x, Number) else x for x in arguments)
        #: The Symbols on which the law is known to depend.
        self.parameters: frozenset[Symbol] = frozenset().union(
            *(getattr(x, "free_symbols", ()) for x in arguments)
        )

    @property
    def facts(self) -> frozenset[Fact]:
        return frozenset()

    @abstractmethod
    def description(self) -> Text:
        """A noun phrase, such as "standard Brownian motion"."""

    def word_mean(self, word: Letters) -> object:
        """The mean of the Stratonovich integral of a word that holds a noise, as an Expr in t."""
        raise NotImplementedError(f"{type(self).__name__} must define word_mean.")

    # As a value.

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[object, ...]:
        return self.noises, *self.arguments

    def __reduce__(self) -> str | tuple[object, ...]:
        return type(self), (self.noises, *self.arguments)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, (self.noises, *self.arguments)))})"

    def subs(self, values: Mapping[Symbol, Expr]) -> "Driver":
        """The driver with these values for its parameters."""
        return type(self)(self.noises, *(substituted(x, values) for x in self.arguments))

    def saved(self, write: Callable[[Basic], Json]) -> list[Json]:
        """Its form in a certificate. ``write`` turns an expression into JSON."""
        if self._saved_as is None:
            raise InvalidValueError(
                f"The driver is {self.description()}, which has no saved form, and a certificate "
                "holds no code. Give the driver by covariance= or cumulants= if you can, or "
                "export it with write_latex."
            )
        return [self._saved_as, *self.saved_arguments(write)]

    def saved_arguments(self, write: Callable[[Basic], Json]) -> list[Json]:
        return list(map(write, self.arguments))

    @classmethod
    def restored(
        cls, noises: Letters, read: Callable[[Json], Basic], *saved: Json
    ) -> dict[str, Any]:
        """The keyword argument of ``Alphabet`` that gives the driver with these saved arguments."""
        return {"means": cls(noises, *map(read, saved))}

    # Means.

    def mean(self, word: Letters, ito: bool = False) -> Scalar:
        """The mean of one integral."""
        if ito:
            raise _no_ito_error()
        if word.count(0) == len(word):
            return divide(T ** len(word), factorial(len(word)))
        if word not in self._word_means:
            require_noises(word, self.noises)
            if (value := self.word_mean(word)) is None:
                raise InvalidValueError(
                    f"The means function returned None for the word {word}. Return its mean, which "
                    "may be 0. A second moment on words of length n needs the means of length 2n."
                )
            require_plain_t(mean := as_scalar(value, f"The mean of the word {word}"))
            self._word_means[word] = to_scalar(mean)
        return self._word_means[word]

    @cached_property
    def _word_means(self) -> dict[Letters, Scalar]:
        return {}

    def rational_mean(self, polynomial: Mapping[HeldProduct, int]) -> Scalar:
        """The mean of a polynomial with whole coefficients. Here products are shuffled out."""
        words: Vector = {}
        for product, coefficient in polynomial.items():
            shuffled: Vector = {(): 1}
            for factor, power in product:
                shuffled = shuffles.shuffle(shuffled, shuffles.shuffle_power(_words(factor), power))
            add_into(words, shuffled, coefficient)
        return total(self.mean(word) * count for word, count in words.items() if count)

    def polynomial_mean(self, polynomial: Mapping[HeldProduct, Scalar]) -> Scalar:
        """The mean of any polynomial in integrals."""
        means = []
        for monomial, layer in by_monomial(polynomial).items():
            divisor = common_denominator(layer.values())
            means.append(
                divide(self.rational_mean(as_integers(layer, divisor)), divisor) * monomial
            )
        return means[0] if len(means) == 1 else total(means)

    def vanishes(self, polynomial: Polynomial) -> bool | None:
        """Whether a polynomial is 0 as a random variable, which is if it is orthogonal to each of
        its terms. Its square would mislead with complex coefficients."""
        means = (self.polynomial_mean(multiply(polynomial, {term: 1})) for term in polynomial)
        return fuzzy_and(map(decide_zero, means))

    def cumulant(self, letters: Letters) -> Scalar:
        """The joint cumulant of these letters at t = 1."""
        raise InvalidValueError(
            f"The driver is {self.description()}, so it has no cumulants, brackets or Itô "
            "integrals. Use Stratonovich integrals, or give it by covariance= or cumulants=."
        )

    def covariance(self, a: Letter, b: Letter) -> Scalar:
        """The covariance of two noises at t = 1."""
        return self.cumulant((a, b))

    def bracket(self, a: Letter, b: Letter) -> Vector:
        """The quadratic covariation of two letters, as a combination of one-letter words."""
        self.cumulant((a, b))  # refuses a driver that has none
        if a == 0 or b == 0:
            return {}
        raise InvalidValueError(
            f"The bracket [{a}, {b}] of this Lévy process does not close on the alphabet: it "
            "is not shown to be a combination of the noises and time. So a product of Itô "
            "integrals is no sum of words, and they cannot be convolved or converted. Moments "
            'still work, and so does calculus="stratonovich".'
        )

    def block(self, word: Letters) -> Hashable:
        """A label. The product of two integrals with different labels has mean 0."""
        return frozenset()

    def moments(
        self, left: Sequence[Letters], right: Sequence[Letters], ito: bool = False
    ) -> Iterator[dict[int, Scalar]]:
        """For each word on the left, {index on the right: the non-zero mean of their product}."""
        partners = self.by_block(right)
        for u in left:
            row = {
                j: self.rational_mean({tuple(((w, ito), 1) for w in (u, right[j]) if w): 1})
                for j in partners.get(self.block(u), ())
            }
            yield {j: value for j, value in row.items() if value}

    def by_block(self, words: Sequence[Letters]) -> dict[Hashable, list[int]]:
        """The indices of the words in each block."""
        blocks: dict[Hashable, list[int]] = {}
        for index, word in enumerate(words):
            blocks.setdefault(self.block(word), []).append(index)
        return blocks

    def second_moments(
        self, left: Sequence[IntegerVector], right: Sequence[IntegerVector], ito: bool = False
    ) -> Iterator[LayeredRow]:
        """``moments`` for whole-number combinations of words, each of one variance grade."""
        rows, columns = list(set().union(*left)), list(set().union(*right))
        entries = {
            (u, j): value
            for u, row in zip(rows, self.moments(rows, columns, ito), strict=True)
            for j, value in row.items()
        }
        codes = {word: j for j, word in enumerate(columns)}
        layers = {}
        for monomial, layer in by_monomial(entries).items():
            divisor = common_denominator(layer.values())
            table = _rows(as_integers(layer, divisor))
            layers[divide(monomial, divisor)] = between_vectors(left, right, codes, table)
        for _ in left:
            yield {unit: row for unit, layer in layers.items() if (row := next(layer))}


def _origin(kind: type) -> tuple[str, str]:
    """The file and the name of a class. A notebook has no file."""
    return getattr(sys.modules.get(kind.__module__), "__file__", ""), kind.__qualname__


def _rows(
    entries: Mapping[tuple[Letters, int], int],
) -> Callable[[Letters], Iterable[Mapping[int, int]]]:
    rows: dict[Letters, dict[int, int]] = {}
    for (word, column), value in entries.items():
        rows.setdefault(word, {})[column] = value
    return lambda word: [rows.get(word, {})]


def substituted(given: Any, values: Mapping[Symbol, Expr]) -> Any:
    """An argument of a driver, with values for its Symbols."""
    free = {x: value for x, value in values.items() if x in getattr(given, "free_symbols", ())}
    brought = set().union(*(value.free_symbols for value in free.values()))
    # The variables of a Lambda must not capture a Symbol of the same name.
    captures = isinstance(given, Lambda) and not brought.isdisjoint(given.variables)
    return (given.as_dummy() if captures else given).xreplace(free) if free else given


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


def require_noises(letters: Iterable[Letter], noises: Letters) -> None:
    """Refuse a letter whose law is not given. Time is always known."""
    for letter in set(letters).difference(noises, (0,)):
        if is_named(letter):
            raise InvalidValueError(
                f"The named letter {letter} stands for any standard Brownian motion, and the "
                f"noises of this alphabet are {list(noises)}. Put in one of these numbers."
            )
        raise InvalidValueError(
            f"The letter {letter} is not in the alphabet, whose noises are {list(noises)}. Use "
            "those letters, or a larger alphabet."
        )
