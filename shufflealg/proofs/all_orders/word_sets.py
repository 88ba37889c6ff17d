"""What is known of the words that a map acts on, and of the words in its values."""

from typing import NamedTuple

from sympy import Expr, S

from ...algebra.maps.arithmetic import Composition, Convolution, linear_terms, unit
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.functions import ConvolutionPower, StarFunction
from ...algebra.maps.named import GradeFilter, Projection, antipode
from ...stochastic.means import expectation
from ..statements.grade_signs import signs

_ANY_SIGN = frozenset((-1, 0, 1))


class Bounds(NamedTuple):
    """The lowest and the highest grade, both included."""

    low: Expr = S.Zero
    high: Expr = S.Infinity

    @property
    def exact(self) -> Expr | None:
        return self.low if self.low == self.high else None

    def signs_above(self, grade: Expr) -> frozenset[int]:
        """The signs that a word's grade minus this one may have."""
        if self.exact is not None:
            return signs(self.low - grade)
        most = 1 if self.high == S.Infinity else max(signs(self.high - grade), default=1)
        least = min(signs(self.low - grade), default=-1)
        return frozenset(sign for sign in _ANY_SIGN if least <= sign <= most)


class WordSet(NamedTuple):
    """A set of words. Every field is an upper bound on it, so forgetting one is always sound."""

    #: Whether words multiply by the shuffle, which keeps their letters.
    shuffles: bool
    length: Bounds = Bounds()
    variance: Bounds = Bounds()
    #: Whether the letter 0 may occur.
    drift: bool = True
    #: Whether every variance grade is odd. Only a driver with an even law keeps this through E.
    odd: bool = False

    def graded(self, grading: str, low: Expr, high: Expr) -> "WordSet":
        """The words of these grades. A letter has the variance grade 1 or 2."""
        drift = self.drift and not (grading == "variance" and high in (0, 1)) and high != 0
        length = variance = Bounds(low, high)
        if drift and grading == "length":
            variance = Bounds(low, 2 * high)
        elif drift:
            length = Bounds(low / 2, high)
        odd = variance.exact is not None and bool(variance.low.is_odd)
        return WordSet(self.shuffles, length, variance, drift, odd)

    def bounds(self, grading: str) -> Bounds:
        return self.length if grading == "length" else self.variance

    def of_length(self, length: int) -> "WordSet":
        return self.graded("length", S(length), S(length))

    @property
    def pieces(self) -> "WordSet":
        """The parts into which a convolution cuts these words."""
        length, variance = Bounds(high=self.length.high), Bounds(high=self.variance.high)
        return WordSet(self.shuffles, length, variance, self.drift)

    @property
    def of_any_length(self) -> "WordSet":
        return WordSet(self.shuffles, drift=self.drift)

    def keeps(self, keeper: GradeFilter) -> bool | None:
        """Whether the filter keeps all these words or none. None if it may keep some."""
        kept = {
            keeper.keeps(sign) for sign in self.bounds(keeper.grading).signs_above(keeper.grade)
        }
        return kept.pop() if len(kept) == 1 else None

    def is_rearranged_by(self, X: Endomorphism) -> bool:
        """Whether X(w) is a combination of rearrangements of w. Itô's product merges letters."""
        return X._keeps_letters and (self.shuffles or not (X._is_convolved or X.has(antipode)))

    def image(self, X: Endomorphism) -> "WordSet":
        """The words in the values of X."""
        if X not in linear_terms(X):
            images = {self.image(term) for term in linear_terms(X)}
            return images.pop() if len(images) == 1 else WordSet(self.shuffles)
        if has_scalar_values(X):
            return self.of_length(0)
        if isinstance(X, Composition):
            outer, inner = X.halves
            return self.image(inner).image(outer)
        if isinstance(X, GradeFilter) and self.keeps(X) is None and self.length.exact is None:
            low = X.grade if isinstance(X, Projection) else self.bounds(X.grading).low
            return self.graded(X.grading, low, X.grade)
        if self.is_rearranged_by(X):
            return self
        if not _only_drops_letters(X):
            return WordSet(self.shuffles)
        if self.shuffles:
            return self.pieces._replace(odd=self.odd)
        return WordSet(False, self.pieces.length)


def has_scalar_values(X: Endomorphism) -> bool:
    """Whether every value is a multiple of the empty word."""
    if X in (unit, expectation):
        return True
    if isinstance(X, Composition):
        return has_scalar_values(X.args[0])
    is_built = isinstance(X, Convolution | ConvolutionPower | StarFunction)
    return (is_built or X not in linear_terms(X)) and all(map(has_scalar_values, X._parts))


def _only_drops_letters(X: Endomorphism) -> bool:
    if X._keeps_letters or expectation == X:
        return True
    return bool(X._parts) and all(map(_only_drops_letters, X._parts))
