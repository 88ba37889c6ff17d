"""The functions of y in which a step is expanded, and the changes from one kind to another."""

from collections.abc import Callable
from functools import partial, reduce
from itertools import combinations, product
from typing import Any, NamedTuple

from ...algebra.scalars.coefficients import Scalar
from ...kernel.words import trees
from ...kernel.words.letters import Letters, weight
from ...kernel.words.patterns import patterns
from ...kernel.words.vectors import Vector, concatenate, linear, without_zeros
from ...runtime.errors import InvalidValueError
from ...runtime.size_limits import require, term_cost
from ...stochastic.alphabets import Alphabet
from ...stochastic.calculus import STRATONOVICH, as_calculus
from ...stochastic.facts import Fact
from ...stochastic.spaces import WordSpace

#: A word w, for V_w y, or a tree, for its elementary differential. The Basis says which.
Index = tuple[Any, ...]


class Basis(NamedTuple):
    """Words or trees, and the calculus whose drift is the field of the letter 0.

    Trees with the leaf ``CLOCK`` belong to it only if it ``has_clock``.
    """

    on_trees: bool
    calculus: str
    has_clock: bool = False

    def grade(self, index: Index) -> int:
        return trees.grade(index) if self.on_trees else weight(index)

    def letters(self, index: Index) -> Letters:
        return trees.node_letters(index) if self.on_trees else index

    def indices(self, alphabet: Alphabet, grade: int, noises: Letters | None = None) -> list[Index]:
        """Those with no other noises than these. Trees that are plainly 0 are left out."""
        letters = alphabet.letters if noises is None else (0,) * alphabet.drift + noises
        if not self.on_trees:
            return WordSpace(letters, grade, "variance")._letter_tuples if letters else []
        constant = tuple(filter(alphabet._relations.is_constant, letters))
        listed = trees.trees_of_grade((trees.CLOCK,) * self.has_clock + letters, grade, constant)
        return [tree for tree in listed if tree[0] != trees.CLOCK]

    def patterns(self, alphabet: Alphabet, grade: int, most_noises: int) -> list[Index]:
        """Among them is the first of each set of indices that differ in the names of the noises.

        With each come all those that the commuting of noises links to it.
        """
        noises = alphabet._noise_letters[:most_noises]
        if self.on_trees or not alphabet._relations.is_free:
            return self.indices(alphabet, grade, noises)
        require_patterns(alphabet, grade)
        listed, names = patterns(grade, "variance", alphabet.drift, len(noises)), (0, *noises)
        return [tuple(map(names.__getitem__, word)) for word in listed]

    def linear_word(self, index: Index) -> Vector:
        """F(index) on linear fields, where only the trees without branches are left."""
        if not self.on_trees:
            return {index: 1}
        letters: Letters = (index[0],)
        while len(index[1]) == 1:
            (index,) = index[1]
            letters = (index[0], *letters)
        return {} if index[1] or index[0] == trees.CLOCK else {letters: 1}


STRATONOVICH_WORDS = Basis(False, STRATONOVICH)


def require_patterns(alphabet: Alphabet, grade: int) -> None:
    """At least half of the words on two noises are patterns."""
    words = WordSpace(alphabet.letters[: 2 + alphabet.drift], grade, "variance").dimension
    require(term_cost(words // 2, grade), f"Listing the words of grade {grade}")


def words_of_grades(alphabet: Alphabet, first: int, last: int, grading: str) -> list[Letters]:
    require(term_cost(last - first + 1, last), f"Listing the words through grade {last}")
    return WordSpace(alphabet, range(first, last + 1), grading)._letter_tuples


def constant_letters(alphabet: Alphabet) -> Letters:
    return tuple(filter(alphabet._relations.is_constant, alphabet.letters))


def fields_commute(alphabet: Alphabet) -> bool:
    """Whether all fields commute, the drift too. The exact flow is then one exponential."""
    reduce_word = alphabet._relations.reduce_operator
    return all(reduce_word(w) == reduce_word(w[::-1]) for w in combinations(alphabet.letters, 2))


def noise_covariance(alphabet: Alphabet, noises: Letters | None = None) -> dict[Letters, Scalar]:
    """The entries that are not 0, among these noises or all."""
    own = alphabet._noise_letters if noises is None else noises
    is_diagonal = Fact.SIGN_SYMMETRIC in alphabet._facts
    pairs = zip(own, own, strict=True) if is_diagonal else product(own, repeat=2)
    return without_zeros({pair: alphabet._driver.covariance(*pair) for pair in pairs})


def common_basis(bases: set[Basis], alphabet: Alphabet) -> Basis:
    """Words if they serve all. The alphabet's calculus decides between two."""
    on_trees, calculi, have_clocks = zip(*bases, strict=True)
    calculus = calculi[0] if len(set(calculi)) == 1 else alphabet.calculus
    return Basis(any(on_trees), calculus, any(have_clocks))


def require_convertible(source: Basis, target: Basis, alphabet: Alphabet) -> None:
    if source.calculus != target.calculus and not alphabet.drift:
        raise InvalidValueError(
            "An equation with no drift in one calculus has a drift in the other, and both calculi "
            f"are in use here, but {alphabet} has no letter 0. Use an alphabet with drift."
        )


def rewritten(vector: Vector, source: Basis, target: Basis, covariance: Vector) -> Vector:
    """A sum of the source's functions as a sum of the target's. Trees never become words."""
    changes: list[Callable[[Any], Vector]] = []
    calculus = source.calculus
    if not source.on_trees:
        # The letter 0 of an Itô word is no vector field, so words pass through Stratonovich's.
        between = STRATONOVICH if target.on_trees else target.calculus
        if calculus != between:
            changes.append(partial(_word_with_drift, drift=_drift(calculus, between, covariance)))
        if target.on_trees:
            changes.append(trees.word_as_trees)
        calculus = between
    if calculus != target.calculus:
        drift = linear(trees.word_as_trees, _drift(calculus, target.calculus, covariance))
        changes.append(partial(trees.with_drift, drift=drift))
    for change in changes:
        vector = without_zeros(linear(change, vector))
    return vector


def _drift(own: str, other: str, covariance: Vector) -> Vector:
    """The V_0 of one calculus in the fields of the other: V_0 ± Σ C_ij V_i V_j / 2."""
    share = as_calculus(other).drift_shift(as_calculus(own))
    return {(0,): 1, **{pair: share * value for pair, value in covariance.items()}}


def _word_with_drift(word: Letters, drift: Vector) -> Vector:
    return reduce(concatenate, (drift if letter == 0 else {(letter,): 1} for letter in word))
