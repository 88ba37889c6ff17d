"""What the rest of the package may ask of a driver, and the answers that follow from its means."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence

from sympy import Symbol
from sympy.core.relational import Relational

from ...algebra.scalars.coefficients import Scalar, by_monomial, divide, total
from ...kernel.moments.states import HeldProduct
from ...kernel.moments.table import IntegerVector, between_vectors
from ...kernel.words.letters import Letter, Letters, is_named
from ...kernel.words.vectors import Rational, Vector, as_integers, common_denominator
from ...printing.texts import Text
from ...runtime.errors import InvalidValueError
from ..facts import Fact

# One row of moments as {unit: {column: n}}. An entry is the sum of n * unit over the units.
LayeredRow = dict[Scalar, dict[int, int]]

_MULTIPLIED_OUT_COST = 500


class Driver(ABC):
    """The law of the noises over one step. Every value is a Scalar, and may hold t.

    A subclass gives ``mean``, ``rational_mean`` and ``description``. It may add facts, and
    replace the other methods by faster ones. ``ito`` says that words stand for Itô integrals.
    """

    #: The Symbols on which the law is known to depend.
    parameters: frozenset[Symbol] = frozenset()
    #: What the parameters must satisfy and their assumptions do not prove.
    conditions: tuple[Relational, ...] = ()

    @property
    def cost(self) -> int:
        """About how many times slower an entry of ``moments`` is than in the standard table."""
        return _MULTIPLIED_OUT_COST

    @property
    def facts(self) -> frozenset[Fact]:
        return frozenset()

    @abstractmethod
    def description(self) -> Text:
        """A noun phrase, such as "standard Brownian motion"."""

    @abstractmethod
    def mean(self, word: Letters, ito: bool = False) -> Scalar:
        """The mean of one integral."""

    @abstractmethod
    def rational_mean(self, polynomial: Mapping[HeldProduct, int]) -> Scalar:
        """The mean of a polynomial in integrals with whole coefficients."""

    def polynomial_mean(self, polynomial: Mapping[HeldProduct, Scalar]) -> Scalar:
        """The mean of any polynomial in integrals."""
        means = []
        for monomial, layer in by_monomial(polynomial).items():
            divisor = common_denominator(layer.values())
            means.append(
                divide(self.rational_mean(as_integers(layer, divisor)), divisor) * monomial
            )
        return means[0] if len(means) == 1 else total(means)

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
        rate = self.covariance(a, b)
        return {(0,): rate} if rate else {}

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
            layers[divide(monomial, divisor)] = between_vectors(
                left, right, codes, _Rows(layer, divisor)
            )
        for _ in left:
            yield {unit: row for unit, layer in layers.items() if (row := next(layer))}


class _Rows:
    """A table of rational entries as rows of whole numbers."""

    def __init__(self, entries: Mapping[tuple[Letters, int], Rational], divisor: int) -> None:
        self.rows: dict[Letters, dict[int, int]] = {}
        for (word, column), value in as_integers(entries, divisor).items():
            self.rows.setdefault(word, {})[column] = value

    def __call__(self, word: Letters) -> list[dict[int, int]]:
        return [self.rows[word]] if word in self.rows else []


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
