"""One step of any scheme as y + Σ coefficient(index) F(index)(y), over words or trees."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

from sympy import Symbol

from ...algebra.scalars.coefficients import Scalar, total
from ...kernel.words.letters import Letters, odd_letters
from ...kernel.words.vectors import without_zeros
from ...runtime.progress import progress
from ...stochastic.alphabets import Alphabet
from ...stochastic.facts import Fact
from ...stochastic.polynomials import Polynomial
from ...stochastic.unit_step import Moments
from .basis import Basis, Index, constant_letters
from .branches import Branch, Reduce, RewrittenBranch, Sources, gathered, summed
from .exact_flows import ExactFlow
from .relations import Reduction, reduction
from .symmetry import treat_noises_alike
from .zeros import Tolerance, without_signs


@dataclass(frozen=True)
class StepSeries:
    """A scheme on one alphabet. ``parameters`` are the scheme's own symbols.

    A step with no remainder through the grade ``deciding_grade``, if there is one, has none at all.
    Remainders are given in independent functions: those of ``functions``, or else the indices that
    the alphabet's relations leave.
    """

    exact: ExactFlow
    branches: Sequence[Branch]
    parameters: Set[Symbol] = frozenset()
    deciding_grade: int | None = None
    tolerance: Tolerance | None = None
    functions: Reduce[Any] | None = None
    #: Whether remainders that differ only in the names of the noises may be left out.
    is_by_patterns: bool = False

    @property
    def alphabet(self) -> Alphabet:
        return self.exact.alphabet

    @property
    def basis(self) -> Basis:
        return self.exact.basis

    @property
    def moments(self) -> Moments:
        return self.exact.moments

    @property
    def on_trees(self) -> bool:
        return self.basis.on_trees

    @property
    def calculus(self) -> str:
        return self.basis.calculus

    @property
    def exact_through(self) -> int:
        return min(branch.exact_through for branch in self.branches)

    @cached_property
    def last_grade(self) -> int | None:
        """``deciding_grade``, unless the alphabet alone decides sooner."""
        is_constant = constant_letters(self.alphabet) == self.alphabet.letters
        return 1 if is_constant else self.deciding_grade

    @cached_property
    def reduce(self) -> Reduction:
        return Reduction(self.functions) if self.functions else reduction(self.alphabet, self.basis)

    @property
    def has_plain_setting(self) -> bool:
        """Whether the noises are standard, and the fields free, commuting or additive."""
        is_standard = Fact.STANDARD in self.alphabet._facts
        return is_standard and not self.alphabet._relations.letters and not self.functions

    def in_basis(self, basis: Basis) -> "StepSeries":
        if (basis := basis._replace(has_clock=self.basis.has_clock)) == self.basis:
            return self
        exact = ExactFlow(self.alphabet, basis, self.moments)
        branches = [RewrittenBranch(exact, branch) for branch in self.branches]
        return replace(self, exact=exact, branches=branches)

    def by_patterns(self) -> "StepSeries":
        """For asking whether a remainder vanishes. It skips repeats if the noises are alike."""
        if not (noises := self.alphabet._noise_letters) or not self.has_plain_setting:
            return self
        for branch in self.branches:
            if (sums := branch.field_sums()) is None or not treat_noises_alike(sums, noises):
                return self
        return replace(self, is_by_patterns=True)

    def indices(self, grade: int) -> list[Index]:
        return self.basis.indices(self.alphabet, grade)

    def noises_in_means(self, grade: int) -> Letters:
        """Where the noises are alike, a mean is 0 unless each occurs an even number of times."""
        return self.alphabet._noise_letters[: grade // 2 if self.is_by_patterns else None]

    def inexact_indices(self, grade: int, for_means: bool = False) -> list[Index]:
        """Those whose remainder, or its mean, is not 0 by construction or by symmetry."""
        if (grade, for_means) not in self._inexact:
            self._inexact[grade, for_means] = self._find_inexact(grade, for_means)
        return self._inexact[grade, for_means]

    @cached_property
    def _inexact(self) -> dict[tuple[int, bool], list[Index]]:
        return {}

    def _find_inexact(self, grade: int, for_means: bool) -> list[Index]:
        if grade <= self.exact_through:
            return []
        if self.is_by_patterns:
            listed = self.basis.patterns(self.alphabet, grade, grade // 2 if for_means else grade)
        else:
            listed = self.indices(grade)
        if not for_means:
            return [i for i in listed if not all(b.is_exact_on(i) for b in self.branches)]
        if self.is_by_patterns:
            listed = [index for index in listed if not self.odd_noises(index)]
        return [i for i in listed if not all(b.has_exact_mean(i) for b in self.branches)]

    def odd_noises(self, index: Index) -> frozenset[int]:
        return odd_letters(a for a in self.basis.letters(index) if a > 0)

    def remainders(self, grade: int) -> Iterator[tuple[Any, list[Polynomial]]]:
        """Each independent function whose remainder is not plainly 0, with that of each branch."""
        for key, sources in self._gathered(self.inexact_indices(grade)):
            if any(found := self.remainder_of(sources)):
                yield key, found

    def remainder_of(self, sources: Sources) -> list[Polynomial]:
        found = [summed(branch.remainder, sources) for branch in self.branches]
        if self.tolerance is None:
            return found
        scale = self.scale(sources)
        return [without_zeros({m: self.tolerance(c, scale) for m, c in x.items()}) for x in found]

    def mean_remainders(self, grade: int) -> Iterator[tuple[Any, Scalar]]:
        """Each independent function whose remainder may have a mean, with that mean."""
        mean = cache(lambda index: self.average(b.mean_remainder(index) for b in self.branches))
        for key, sources in self._gathered(self.inexact_indices(grade, for_means=True), mean):
            value = total(factor * mean(index) for index, factor in sources)
            yield key, self.significant(value, self.scale(sources))

    def _gathered(
        self, indices: list[Index], counts: Callable[[Index], object] = bool
    ) -> Iterator[tuple[Any, Sources]]:
        """A block is reduced only when it is reached, and only if one of its indices counts."""
        blocks: dict[Hashable, list[Index]] = {}
        for index in indices:
            blocks.setdefault(self.reduce.block(index), []).append(index)
        waiting: dict[Hashable, dict[Any, Sources]] = {}
        for index in progress(indices, "trees" if self.on_trees else "words"):
            if (label := self.reduce.block(index)) not in waiting:
                is_needed = len(blocks) == 1 or any(map(counts, blocks[label]))
                waiting[label] = gathered(blocks[label], self.reduce) if is_needed else {}
            if own := waiting[label]:
                yield from ((key, own.pop(key)) for key in self.reduce(index) if key in own)

    def significant(self, error: Scalar, scale: Scalar = 1) -> Scalar:
        return self.tolerance(error, scale) if self.tolerance and error else error

    def scale(self, sources: Sources) -> Scalar:
        """By how much an equation's own functions magnify a rounding error."""
        if self.tolerance is None or self.functions is None:
            return 1
        return total(without_signs(factor) for _, factor in sources)

    def average(self, values: Iterable[Scalar]) -> Scalar:
        """The mean of one value for each branch."""
        return total(b.probability * value for b, value in zip(self.branches, values, strict=True))

    def mean_product(self, x: Sequence[Polynomial], y: Sequence[Polynomial]) -> Scalar:
        return self.average(map(self.moments.mean_product, x, y))

    def components(self, x: Sequence[Polynomial]) -> list[Scalar]:
        """Scalars that all vanish just if x, given for each branch, is almost surely 0."""
        return [
            branch.probability * kept
            for branch, polynomial in zip(self.branches, x, strict=True)
            for value in self.moments.components(polynomial)
            if (kept := value if self.functions else self.significant(value))
        ]
