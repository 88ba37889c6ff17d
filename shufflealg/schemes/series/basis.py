"""The functions of y in which a step is expanded, and the changes from one kind to another."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from itertools import combinations, product
from typing import Any, NamedTuple

from ...algebra.scalars.coefficients import Scalar
from ...kernel.words import trees
from ...kernel.words.letters import Letters, weight
from ...kernel.words.vectors import Vector, concatenate, linear, without_zeros
from ...runtime.errors import InvalidValueError
from ...stochastic.alphabets import Alphabet
from ...stochastic.spaces import WordSpace

#: A word w, for V_w y, or a tree, for its elementary differential. The Basis says which.
Index = tuple[Any, ...]

CALCULI = ("stratonovich", "ito")


class Basis(NamedTuple):
    """Words or trees, and the calculus whose drift is the field of the letter 0."""

    on_trees: bool
    calculus: str

    @property
    def is_ito(self) -> bool:
        return self.calculus == "ito"

    def grade(self, index: Index) -> int:
        return trees.grade(index) if self.on_trees else weight(index)

    def indices(self, alphabet: Alphabet, grade: int) -> list[Index]:
        """Trees that differentiate a constant field are left out."""
        if self.on_trees:
            return list(trees.trees_of_grade(alphabet.letters, grade, constant_letters(alphabet)))
        return WordSpace(alphabet, grade, "variance").letter_tuples


STRATONOVICH_WORDS = Basis(False, "stratonovich")


def constant_letters(alphabet: Alphabet) -> Letters:
    return tuple(filter(alphabet.relations.is_constant, alphabet.letters))


def fields_commute(alphabet: Alphabet) -> bool:
    """Whether all fields commute, the drift too. The exact flow is then one exponential."""
    reduce_word = alphabet.relations.reduce_operator
    return all(reduce_word(w) == reduce_word(w[::-1]) for w in combinations(alphabet.letters, 2))


def noise_covariance(alphabet: Alphabet) -> dict[Letters, Scalar]:
    pairs = product(alphabet.noise_letters, repeat=2)
    return without_zeros({pair: alphabet.driver.covariance(*pair) for pair in pairs})


def common_basis(bases: set[Basis], alphabet: Alphabet) -> Basis:
    """Words if they serve all. The alphabet's calculus decides between two."""
    calculi = {basis.calculus for basis in bases}
    calculus = calculi.pop() if len(calculi) == 1 else alphabet.calculus
    return Basis(any(basis.on_trees for basis in bases), calculus)


def require_convertible(source: Basis, target: Basis, alphabet: Alphabet) -> None:
    if source.calculus != target.calculus and not alphabet.drift:
        raise InvalidValueError(
            "An equation with no drift in one calculus has a drift in the other, and both calculi "
            f"are in use here, but {alphabet} has no letter 0. Use an alphabet with drift."
        )


def rewritten(vector: Vector, source: Basis, target: Basis, alphabet: Alphabet) -> Vector:
    """A sum of the source's functions as a sum of the target's. Trees never become words."""
    for change in _changes(source, target, alphabet):
        vector = without_zeros(linear(change, vector))
    return vector


def _changes(source: Basis, target: Basis, alphabet: Alphabet) -> list[Callable[[Any], Vector]]:
    changes: list[Callable[[Any], Vector]] = []
    calculus = source.calculus
    if not source.on_trees:
        # The letter 0 of an Itô word is no vector field, so words pass through Stratonovich's.
        between = "stratonovich" if target.on_trees else target.calculus
        if calculus != between:
            changes.append(partial(_word_with_drift, drift=_drift(calculus, alphabet)))
        if target.on_trees:
            changes.append(trees.word_as_trees)
        calculus = between
    if calculus != target.calculus:
        drift = linear(trees.word_as_trees, _drift(calculus, alphabet))
        changes.append(partial(trees.with_drift, drift=drift))
    return changes


def _drift(calculus: str, alphabet: Alphabet) -> Vector:
    """The V_0 of this calculus in the fields of the other: V_0 ± Σ C_ij V_i V_j / 2."""
    half = Fraction(1 if calculus == "ito" else -1, 2)
    return {(0,): 1, **{pair: half * value for pair, value in noise_covariance(alphabet).items()}}


def _word_with_drift(word: Letters, drift: Vector) -> Vector:
    return reduce(concatenate, (drift if letter == 0 else {(letter,): 1} for letter in word))
