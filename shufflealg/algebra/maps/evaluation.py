"""Applying maps to words, by the cheapest of three routes.

1. A power series in J gives each rearrangement a coefficient set by its number of descents.
2. A map built from id and projections is a sum over the ways to cut the word. That sum is worked
   out once for each length, before any letter moves.
3. Any other map follows the definition of convolution.

The first two need a product that keeps letters, as the shuffle does.
The antipode and the reversal always take the third route, so identities about them are tested.
"""

from collections.abc import Callable, Sequence
from typing import Protocol, runtime_checkable

from sympy import Expr

from ...kernel.words import descents, vectors
from ...kernel.words.letters import Letters, rearrangements
from ...kernel.words.vectors import Vector, add_into, without_zeros
from ...kernel.words.word_algebras import SHUFFLE, WordAlgebra
from ...runtime.caches import bounded_cache
from ...runtime.progress import progress
from ...runtime.size_limits import require, term_cost
from ..scalars.coefficients import Scalar, size_of, to_scalar

# Route 2 handles 2**(length - 1) coefficients.
_LONGEST_IN_CUTS = 11
_MOST_HELD_TERMS = 10**6


@runtime_checkable
class Setting(Protocol):
    """What a map needs of an ``Alphabet``. Maps of higher packages may ask it for more."""

    @property
    def _algebra(self) -> WordAlgebra: ...

    def _read_words(self, x: object) -> Vector:
        """The user's expression in the words of this setting."""

    def _write_words(self, vector: Vector) -> Expr:
        """The inverse of ``_read_words``."""


class Node(Protocol):
    """What an evaluation needs of an ``Endomorphism``, which documents each member."""

    @property
    def _remembers(self) -> bool: ...

    @property
    def _is_convolved(self) -> bool: ...

    @property
    def _in_cuts(self) -> bool: ...

    @property
    def _sees_time(self) -> bool: ...

    def _word_image(self, word: Letters, evaluation: "Evaluation") -> Vector: ...

    def _vector_image(self, vector: Vector, evaluation: "Evaluation") -> Vector: ...

    def _j_series(self, order: int) -> list[Scalar] | None: ...


class Evaluation:
    """Remembers values for the length of one call. Returned vectors must not be changed."""

    def __init__(
        self, setting: Setting | None = None, formal: bool = False, shortcuts: bool = True
    ) -> None:
        self.setting = setting
        self.algebra = SHUFFLE if setting is None else setting._algebra
        # Whether coefficients may hold values of unknown maps, which are not scalars.
        self.formal = formal
        self._by_descents = shortcuts and self.algebra.keeps_letters
        self._values: dict[Node, dict[Letters, Vector]] = {}
        self._powers: dict[tuple[Node, int, Letters], Vector] = {}
        self._held = 0

    def forget_if_large(self) -> None:
        """Called between the words of a long run, so that memory does not grow with them."""
        if self._held > _MOST_HELD_TERMS:
            self._values, self._powers, self._held = {}, {}, 0

    def whole(self, word: Letters) -> Vector:
        """The word, unchanged."""
        return {word: 1}

    def product(self, x: Vector, y: Vector) -> Vector:
        return self.algebra.product(x, y)

    def on_word(self, node: Node, word: Letters) -> Vector:
        if not node._remembers:
            return node._word_image(word, self)
        known = self._values.setdefault(node, {})
        if word not in known:
            known[word] = without_zeros(self._route(node, word))
            self._held += 2 + len(known[word])
        return known[word]

    def on_vector(self, node: Node, vector: Vector) -> Vector:
        return without_zeros(node._vector_image(vector, self))

    def word_by_word(self, node: Node, vector: Vector) -> Vector:
        total: Vector = {}
        items = vector.items()
        for word, value in progress(items, "applying") if len(vector) > 200 else items:
            add_into(total, self.on_word(node, word), value)
            require(len(total), "This map")
        return total

    def _route(self, node: Node, word: Letters) -> Vector:
        if len(word) > 1000 and node._is_convolved:
            # Each beginning of the word is held with its value.
            require(term_cost(len(word), len(word)), f"A convolution on {len(word):,} letters")
        if word and self._by_descents and node._is_convolved and node._in_cuts:
            if (by_count := _count_coefficients(node, len(word))) is not None:
                return descents.permute_by_count(word, by_count)
            if len(word) <= _LONGEST_IN_CUTS:
                pattern = tuple(int(a != 0 or not node._sees_time) for a in word)
                permute, coefficients = _cut_coefficients(node, pattern)
                return permute(word, coefficients)
        return node._word_image(word, self)

    def convolve(self, left: Node, right: Node, word: Letters) -> Vector:
        total: Vector = {}
        for cut in range(len(word) + 1):
            if end := self.on_word(right, word[cut:]):
                add_into(total, self.product(self.on_word(left, word[:cut]), end))
                if self.formal:  # the coefficients hold pieces of the word
                    count = sum(map(size_of, total.values()))
                    require(term_cost(count, len(word) // 2), "This product of unknown maps")
        return total

    def star_series(self, coefficients: Sequence[Scalar], node: Node, word: Letters) -> Vector:
        """The sum of ``coefficients[k]`` times the k-th power of the map without its ν part."""
        top = max((k for k, value in enumerate(coefficients) if value != 0), default=0)
        if word and top == len(word) and all((a,) in self.on_word(node, (a,)) for a in word):
            self._require_rearrangements(word)
        for k in range(2, top):  # in this order no call recurses
            for end in range(k, len(word)):
                self._power(node, k, word[:end])
        total: Vector = {} if word else {(): coefficients[0]}
        for k in range(1, top + 1):
            if coefficients[k] != 0:
                add_into(total, self._power(node, k, word), coefficients[k])
        return total

    def _require_rearrangements(self, word: Letters) -> None:
        require(term_cost(rearrangements(word), len(word)), f"This map on {len(word)} letters")

    def _power(self, node: Node, k: int, word: Letters) -> Vector:
        if k == 1:
            return self.on_word(node, word)
        if (node, k, word) not in self._powers:
            total: Vector = {}
            for cut in range(k - 1, len(word)):
                if end := self.on_word(node, word[cut:]):
                    add_into(total, self.product(self._power(node, k - 1, word[:cut]), end))
            self._powers[node, k, word] = without_zeros(total)
            self._held += 2 + len(total)
        return self._powers[node, k, word]


class _CutEvaluation(Evaluation):
    """Values are sums of tuples of piece lengths, which stand for the shuffle of those pieces."""

    def whole(self, word: Letters) -> Vector:
        return {(len(word),) if word else (): 1}

    def product(self, x: Vector, y: Vector) -> Vector:
        return vectors.concatenate(x, y)

    def _route(self, node: Node, word: Letters) -> Vector:
        return node._word_image(word, self)

    def _require_rearrangements(self, word: Letters) -> None:
        """No letter moves here."""


@bounded_cache(512)
def _count_coefficients(node: Node, length: int) -> list[Scalar] | None:
    series = node._j_series(length)
    if series is None:
        return None
    return [to_scalar(value) for value in descents.by_descent_count(series, length)]


@bounded_cache(512)
def _cut_coefficients(node: Node, pattern: Letters) -> tuple[Callable[..., Vector], list[Scalar]]:
    cuts = _CutEvaluation().on_word(node, pattern)
    by_set = [to_scalar(value) for value in descents.by_descent_set(cuts, len(pattern))]
    by_count = [by_set[2**d - 1] for d in range(len(pattern))]
    if all(value == by_count[bits.bit_count()] for bits, value in enumerate(by_set)):
        return descents.permute_by_count, by_count
    return descents.permute_by_set, by_set
