"""One step of any scheme as y + Σ coefficient(index) F(index)(y), over words or trees."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from sympy import Symbol

from ...algebra.scalars.coefficients import Scalar, total
from ...runtime.progress import progress
from .basis import Basis, Index, constant_letters, require_convertible, rewritten
from .exact_flows import ExactFlow
from .random_polynomials import RandomPolynomial, linear_combination

Key = TypeVar("Key", bound=Hashable)
#: Writes F(index) in functions of y that are linearly independent.
Reduce = Callable[[Index], Mapping[Key, Scalar]]
#: The indices that make up one independent function's coefficient, each with its factor.
Sources = list[tuple[Index, Scalar]]

# Listing and reducing an index costs about this many products of terms for each of its grades.
_INDEX_COST = 4


class Branch:
    """The coefficients of a scheme, or of one of the schemes that a mixture draws from."""

    probability: Scalar = 1
    #: Through this variance grade the remainder is 0 by construction.
    exact_through = 0

    def __init__(self, exact: ExactFlow) -> None:
        self.exact = exact
        self._coefficients: dict[Index, RandomPolynomial] = {}
        self._remainders: dict[Index, RandomPolynomial] = {}

    def find_coefficient(self, index: Index) -> RandomPolynomial:
        raise NotImplementedError

    def find_remainder(self, index: Index) -> RandomPolynomial:
        return linear_combination([(self.exact(index), 1), (self.coefficient(index), -1)])

    def is_exact_on(self, index: Index) -> bool:
        """Whether the remainder is 0 by construction."""
        return False

    def has_exact_mean(self, index: Index) -> bool:
        """Whether the mean of the remainder is 0 by construction."""
        return self.is_exact_on(index)

    def coefficient(self, index: Index) -> RandomPolynomial:
        if index not in self._coefficients:
            self._coefficients[index] = self.find_coefficient(index)
        return self._coefficients[index]

    def remainder(self, index: Index) -> RandomPolynomial:
        """The exact coefficient minus the scheme's."""
        if index not in self._remainders:
            self._remainders[index] = {} if self.is_exact_on(index) else self.find_remainder(index)
        return self._remainders[index]

    def mean_remainder(self, index: Index) -> Scalar:
        return self.exact.moments.mean(self.remainder(index))


class StepSeries:
    """A scheme on one alphabet. ``parameters`` are the scheme's own symbols.

    A step with no remainder through the grade ``deciding_grade``, if there is one, has none at all.
    """

    def __init__(
        self,
        exact: ExactFlow,
        branches: Sequence[Branch],
        parameters: set[Symbol],
        deciding_grade: int | None = None,
    ) -> None:
        self.exact, self.branches = exact, branches
        self.parameters, self.deciding_grade = parameters, deciding_grade
        self.alphabet, self.basis, self.moments = exact.alphabet, exact.basis, exact.moments
        self.on_trees, self.calculus = exact.basis
        self._indices: dict[int, list[Index]] = {}
        if constant_letters(self.alphabet) == self.alphabet.letters:
            self.deciding_grade = 1

    def indices(self, grade: int) -> list[Index]:
        if grade not in self._indices:
            self._indices[grade] = self.basis.indices(self.alphabet, grade)
            self.moments.spend(len(self._indices[grade]) * _INDEX_COST)
        return self._indices[grade]

    def inexact_indices(self, grade: int) -> list[Index]:
        if all(grade <= branch.exact_through for branch in self.branches):
            return []
        return [i for i in self.indices(grade) if not all(b.is_exact_on(i) for b in self.branches)]

    def remainders(
        self, grade: int, reduce: Reduce[Key]
    ) -> Iterator[tuple[Key, list[RandomPolynomial]]]:
        """Each independent function whose remainder is not plainly 0, with that of each branch."""
        for key, sources in progress(
            gathered(self.inexact_indices(grade), reduce).items(), "words"
        ):
            found = [summed(branch.remainder, sources) for branch in self.branches]
            if any(found):
                yield key, found

    def mean_remainders(self, grade: int, reduce: Reduce[Key]) -> Iterator[tuple[Key, Scalar]]:
        unknown = [
            index
            for index in self.inexact_indices(grade)
            if not all(branch.has_exact_mean(index) for branch in self.branches)
        ]
        for key, sources in progress(gathered(unknown, reduce).items(), "means"):
            means = (total(c * b.mean_remainder(i) for i, c in sources) for b in self.branches)
            yield key, self.average(means)

    def average(self, values: Iterable[Scalar]) -> Scalar:
        """The mean of one value for each branch."""
        return total(b.probability * value for b, value in zip(self.branches, values, strict=True))

    def mean_product(self, x: Sequence[RandomPolynomial], y: Sequence[RandomPolynomial]) -> Scalar:
        return self.average(map(self.moments.mean_product, x, y))

    def components(self, x: Sequence[RandomPolynomial]) -> list[Scalar]:
        """Scalars that all vanish just if x, given for each branch, is almost surely 0."""
        return [
            branch.probability * value
            for branch, polynomial in zip(self.branches, x, strict=True)
            for value in self.moments.components(polynomial)
        ]

    def in_basis(self, basis: Basis) -> "StepSeries":
        if basis == self.basis:
            return self
        exact = ExactFlow(self.alphabet, basis, self.moments)
        return StepSeries(exact, self.branches_in(exact, 1), self.parameters, self.deciding_grade)

    def branches_in(self, exact: ExactFlow, probability: Scalar) -> list[Branch]:
        """The branches on the basis of another series, whose count of work they join."""
        require_convertible(self.basis, exact.basis, self.alphabet)
        self.moments = self.exact.moments = exact.moments
        change = _ChangeOfBasis(self, exact.basis)
        return [_RewrittenBranch(exact, b, change, probability) for b in self.branches]


def gathered(indices: Iterable[Index], reduce: Reduce[Key]) -> dict[Key, Sources]:
    sources: dict[Key, Sources] = {}
    for index in indices:
        for key, factor in reduce(index).items():
            sources.setdefault(key, []).append((index, factor))
    return sources


def summed(value: Callable[[Index], RandomPolynomial], sources: Sources) -> RandomPolynomial:
    return linear_combination((value(index), factor) for index, factor in sources)


class _ChangeOfBasis:
    def __init__(self, series: StepSeries, target: Basis) -> None:
        self._series, self._target = series, target
        self._by_grade: dict[int, dict[Index, Sources]] = {}

    def sources(self, index: Index) -> Sources:
        grade = self._target.grade(index)
        if grade not in self._by_grade:
            self._by_grade[grade] = gathered(self._series.indices(grade), self._image)
        return self._by_grade[grade].get(index, [])

    def _image(self, index: Index) -> Mapping[Index, Scalar]:
        image = rewritten({index: 1}, self._series.basis, self._target, self._series.alphabet)
        self._series.moments.spend(len(image) * _INDEX_COST)
        return image


class _RewrittenBranch(Branch):
    def __init__(
        self, exact: ExactFlow, original: Branch, change: _ChangeOfBasis, probability: Scalar
    ) -> None:
        super().__init__(exact)
        self.probability = probability * original.probability
        self.exact_through = original.exact_through
        self._original, self._sources = original, change.sources

    def find_coefficient(self, index: Index) -> RandomPolynomial:
        return summed(self._original.coefficient, self._sources(index))

    def find_remainder(self, index: Index) -> RandomPolynomial:
        return summed(self._original.remainder, self._sources(index))

    def is_exact_on(self, index: Index) -> bool:
        return all(self._original.is_exact_on(source) for source, _ in self._sources(index))

    def has_exact_mean(self, index: Index) -> bool:
        return all(self._original.has_exact_mean(source) for source, _ in self._sources(index))
