"""The coefficients of one scheme, which a kind supplies, and the same on another basis."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TypeVar

from ...algebra.scalars.coefficients import Scalar, total
from ...stochastic.polynomials import Polynomial, linear_combination
from .basis import Index, noise_covariance, require_convertible, rewritten
from .exact_flows import ExactFlow
from .remembered import Remembered
from .symmetry import FieldSum

Key = TypeVar("Key", bound=Hashable)
#: Writes F(index) in functions of y that are linearly independent.
Reduce = Callable[[Index], Mapping[Key, Scalar]]
#: The indices that make up one independent function's coefficient, each with its factor.
Sources = list[tuple[Index, Scalar]]


class Branch:
    """The coefficients of a scheme, or of one of the schemes that a mixture draws from.

    A subclass gives ``find_coefficient``. Whatever else it knows only saves work.
    """

    probability: Scalar = 1
    #: Through this variance grade the remainder is 0 by construction.
    exact_through = 0
    #: Whether its numbers were typed in, and so may have been rounded.
    may_be_rounded = False

    def __init__(self, exact: ExactFlow) -> None:
        self.exact = exact
        self.coefficient = Remembered(self.find_coefficient)
        self.remainder = Remembered(self.find_remainder)

    def find_coefficient(self, index: Index) -> Polynomial:
        raise NotImplementedError

    def find_remainder(self, index: Index) -> Polynomial:
        """The exact coefficient minus the scheme's."""
        return linear_combination([(self.exact(index), 1), (self.coefficient(index), -1)])

    def mean_remainder(self, index: Index) -> Scalar:
        return self.exact.mean(index) - self.exact.moments.mean(self.coefficient(index))

    def is_exact_on(self, index: Index) -> bool:
        """Whether the remainder is 0 by construction."""
        return False

    def has_exact_mean(self, index: Index) -> bool:
        """Whether the mean of the remainder is 0 by construction."""
        return self.is_exact_on(index)

    def field_sums(self) -> Iterable[FieldSum] | None:
        """The only sums of fields through which the step tells one noise from another, if known."""
        return None


class RewrittenBranch(Branch):
    """A branch on the basis of another exact flow, with a share of its probability."""

    def __init__(self, exact: ExactFlow, original: Branch, share: Scalar = 1) -> None:
        require_convertible(original.exact.basis, exact.basis, exact.alphabet)
        super().__init__(exact)
        self.probability = share * original.probability
        self.exact_through, self.may_be_rounded = original.exact_through, original.may_be_rounded
        self._original = original
        self._known: dict[tuple[int, frozenset[int]], dict[Index, Sources]] = {}

    def find_coefficient(self, index: Index) -> Polynomial:
        return summed(self._original.coefficient, self._sources(index))

    def find_remainder(self, index: Index) -> Polynomial:
        return summed(self._original.remainder, self._sources(index))

    def mean_remainder(self, index: Index) -> Scalar:
        return total(c * self._original.mean_remainder(i) for i, c in self._sources(index))

    def is_exact_on(self, index: Index) -> bool:
        return all(self._original.is_exact_on(source) for source, _ in self._sources(index))

    def has_exact_mean(self, index: Index) -> bool:
        return all(self._original.has_exact_mean(source) for source, _ in self._sources(index))

    def field_sums(self) -> Iterable[FieldSum] | None:
        return self._original.field_sums()

    def _sources(self, index: Index) -> Sources:
        """They hold no noise that the index lacks."""
        source, target, alphabet = self._original.exact.basis, self.exact.basis, self.exact.alphabet
        if source == target:
            return [(index, 1)]
        key = target.grade(index), frozenset(a for a in target.letters(index) if a > 0)
        if key not in self._known:
            noises = tuple(sorted(key[1]))
            covariance = noise_covariance(alphabet, noises)
            self._known[key] = gathered(
                source.indices(alphabet, key[0], noises),
                lambda own: rewritten({own: 1}, source, target, covariance),
            )
        return self._known[key].get(index, [])


def gathered(indices: Iterable[Index], reduce: Reduce[Key]) -> dict[Key, Sources]:
    sources: dict[Key, Sources] = {}
    for index in indices:
        for key, factor in reduce(index).items():
            sources.setdefault(key, []).append((index, factor))
    return sources


def summed(value: Callable[[Index], Polynomial], sources: Sources) -> Polynomial:
    return linear_combination((value(index), factor) for index, factor in sources)
