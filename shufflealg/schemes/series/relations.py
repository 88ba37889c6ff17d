"""What the relations among the vector fields imply for the functions of a basis."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from functools import partial
from itertools import product
from typing import Any

from ...algebra.scalars.coefficients import Scalar, to_sympy
from ...algebra.scalars.echelon import Echelon
from ...algebra.words.word import word_sum
from ...kernel.lie.brackets import left_bracketing
from ...kernel.words import trees
from ...kernel.words.letters import Letters
from ...kernel.words.vectors import Vector, add_into, linear, without_zeros
from ...runtime.errors import InvalidValueError
from ...stochastic.alphabets import Alphabet
from .basis import STRATONOVICH_WORDS, Basis, Index, constant_letters, noise_covariance, rewritten
from .branches import Reduce
from .zeros import is_never_zero


class Reduction:
    """Writes F(index) in independent functions. Indices of different blocks share none."""

    def __init__(self, reduce: Reduce[Any]) -> None:
        self._reduce = reduce

    def __call__(self, index: Index) -> Mapping[Any, Scalar]:
        return self._reduce(index)

    def block(self, index: Index) -> Hashable:
        return None


def reduction(alphabet: Alphabet, basis: Basis) -> Reduction:
    """The functions are the indices that the alphabet's relations leave independent."""
    if not basis.on_trees:
        return Reduction(alphabet._relations.reduce)
    if (constant := constant_letters(alphabet)) or alphabet._relations.is_free:
        return Reduction(partial(_with_constant_fields, frozenset(constant)))
    return _TreeRelations(alphabet, basis)


def _with_constant_fields(constant: frozenset[int], tree: Index) -> Vector:
    """A tree is 0 just if it differentiates one of them."""
    root, children = tree
    below = (_with_constant_fields(constant, child) for child in children)
    return {} if constant and children and (root in constant or not all(below)) else {tree: 1}


class _TreeRelations(Reduction):
    """A field that vanishes does so with all its derivatives, and wherever it stands in a tree.

    Those are the sums that arise from it by differentiating along a tree, and by differentiating
    a tree along it, again and again. Commuting fields link only trees with the same letters, which
    are then a block. Under other relations a block is a whole grade, listed as so many ones.
    """

    def __init__(self, alphabet: Alphabet, basis: Basis) -> None:
        self._alphabet, self._basis = alphabet, basis
        self._keeps_letters = not alphabet._relations.letters
        self._fields: dict[Letters, list[Vector]] = {}
        self._trees: dict[tuple[Letters, int], dict[Letters, list[Index]]] = {}
        self._solved: dict[Letters, dict[Index, Vector]] = {}

    def __call__(self, tree: Index) -> Vector:
        return self._solved_on(self.block(tree)).get(tree, {tree: 1})

    def block(self, tree: Index) -> Letters:
        if self._keeps_letters:
            return tuple(sorted(trees.node_letters(tree)))
        return (1,) * trees.grade(tree)

    def _solved_on(self, block: Letters) -> dict[Index, Vector]:
        if block not in self._solved:
            echelon = Echelon[Index](lambda tree: (len(trees.node_letters(tree)), tree))
            for relation in self._relations(block):
                echelon.add(relation)
            if not all(is_never_zero(to_sympy(divisor)) for divisor in set(echelon.divisors)):
                raise InvalidValueError(
                    "What these relations imply for trees depends on the values of their symbols. "
                    "Put in numbers, or give the Symbols assumptions, such as positive=True."
                )
            self._solved[block] = echelon.solved()
        return self._solved[block]

    def _relations(self, block: Letters) -> Iterator[Vector]:
        for field in self._vanishing_fields(self._letters(block)):
            if self.block(min(field)) == block:
                yield field
        for lower, rest in _splits(block):
            for tree, value in self._solved_on(lower).items():
                field = {**value, tree: -1}
                for other in self._trees_of(rest):
                    yield linear(partial(trees.derivative, directions=[other]), field)
                    yield linear(lambda part, x=other: trees.derivative(x, [part]), field)  # type: ignore[misc]

    def _letters(self, block: Letters) -> Letters:
        if self._keeps_letters:
            return tuple(dict.fromkeys(block))
        return (trees.CLOCK,) * self._basis.has_clock + self._alphabet.letters

    def _trees_of(self, block: Letters) -> list[Index]:
        key = self._letters(block), sum(trees.grade((letter, ())) for letter in block)
        if key not in self._trees:
            self._trees[key] = {}
            for tree in trees.trees_of_grade(*key):
                self._trees[key].setdefault(self.block(tree), []).append(tree)
        return self._trees[key].get(block, [])

    def _vanishing_fields(self, letters: Letters) -> list[Vector]:
        if letters not in self._fields:
            own = tuple(a for a in letters if a != trees.CLOCK)
            covariance = noise_covariance(self._alphabet, tuple(filter(None, own)))
            relations = self._alphabet._relations.vanishing(own)
            self._fields[letters] = [self._as_field(x, covariance) for x in relations]
        return self._fields[letters]

    def _as_field(self, relation: Vector, covariance: Vector) -> Vector:
        words = Basis(False, self._alphabet.calculus)
        operator = rewritten(relation, words, STRATONOVICH_WORDS, covariance)
        # By the theorem of Dynkin, Specht and Wever this is 0 just for a Lie polynomial.
        defect = linear(left_bracketing, operator)
        add_into(defect, {word: -len(word) * value for word, value in operator.items()})
        if without_zeros(defect):
            raise InvalidValueError(
                f"The relation {word_sum(relation)} is no sum of Lie brackets of the Stratonovich "
                "fields, so it says nothing of the trees on which a tableau is judged. Build the "
                "relations with lie_bracket."
            )
        return rewritten(operator, STRATONOVICH_WORDS, self._basis, covariance)


def _splits(letters: Letters) -> Iterator[tuple[Letters, Letters]]:
    """Each way to share sorted letters between two parts that are not empty."""
    counts = Counter(letters)
    for taken in product(*(range(count + 1) for count in counts.values())):
        if 0 < sum(taken) < len(letters):
            first = Counter(dict(zip(counts, taken, strict=True)))
            yield tuple(first.elements()), tuple((counts - first).elements())
