"""What the relations among the vector fields imply for the functions of a basis."""

from collections.abc import Iterator

from ...algebra.scalars.echelon import Echelon
from ...algebra.words.word import word_sum
from ...kernel.lie.brackets import left_bracketing
from ...kernel.words import trees
from ...kernel.words.letters import weight
from ...kernel.words.vectors import Vector, add_into, linear, without_zeros
from ...runtime.errors import InvalidValueError
from ..series.basis import STRATONOVICH_WORDS, Basis, Index, constant_letters, rewritten
from ..series.step_series import Reduce, StepSeries
from .conditions import cannot_vanish


def reduction(series: StepSeries) -> Reduce[Index]:
    """The function that writes F(index) in the indices that stay independent."""
    relations = series.alphabet.relations
    if not series.on_trees:
        return relations.reduce
    if constant_letters(series.alphabet):
        return _ConstantNoises(series)
    return _TreeRelations(series)


class _ConstantNoises:
    """Under additive noise a tree is 0 just if a noise on it has a child."""

    def __init__(self, series: StepSeries) -> None:
        self._constant = constant_letters(series.alphabet)

    def __call__(self, tree: Index) -> Vector:
        root, children = tree
        vanishes = (root in self._constant and children) or not all(map(self, children))
        return {} if vanishes else {tree: 1}


class _TreeRelations:
    """A field that vanishes does so with all its derivatives, and wherever it stands in a tree.

    Those are the sums that arise from it by differentiating along a tree, and by differentiating
    a tree along it, again and again.
    """

    def __init__(self, series: StepSeries) -> None:
        self._series = series
        vanishing = series.alphabet.relations.vanishing(series.alphabet.letters)
        self._fields = [(weight(min(relation)), self._as_field(relation)) for relation in vanishing]
        self._solved: dict[int, dict[Index, Vector]] = {}

    def __call__(self, tree: Index) -> Vector:
        return self._solved_on(trees.grade(tree)).get(tree, {tree: 1})

    def _as_field(self, relation: Vector) -> Vector:
        alphabet = self._series.alphabet
        operator = rewritten(
            relation, Basis(False, alphabet.calculus), STRATONOVICH_WORDS, alphabet
        )
        # By the theorem of Dynkin, Specht and Wever this is 0 just for a Lie polynomial.
        defect = linear(left_bracketing, operator)
        add_into(defect, {word: -len(word) * value for word, value in operator.items()})
        if without_zeros(defect):
            raise InvalidValueError(
                f"The relation {word_sum(relation)} is no sum of Lie brackets of the Stratonovich "
                "fields, so it says nothing of the trees on which a tableau is judged. Build the "
                "relations with lie_bracket."
            )
        return rewritten(operator, STRATONOVICH_WORDS, self._series.basis, alphabet)

    def _solved_on(self, grade: int) -> dict[Index, Vector]:
        if grade not in self._solved:
            echelon = Echelon[Index](lambda tree: (len(trees.node_letters(tree)), tree))
            for relation in self._relations(grade):
                self._series.moments.spend(len(relation) * grade)
                echelon.add(relation)
            if not all(cannot_vanish([divisor]) for divisor in set(echelon.divisors)):
                raise InvalidValueError(
                    "What these relations imply for trees depends on the values of their symbols. "
                    "Put in numbers, or give the Symbols assumptions, such as positive=True."
                )
            self._solved[grade] = echelon.solved()
        return self._solved[grade]

    def _relations(self, grade: int) -> Iterator[Vector]:
        yield from (field for own, field in self._fields if own == grade)
        for lower in range(1, grade):
            for tree, value in self._solved_on(lower).items():
                field = {**value, tree: -1}
                for other in self._series.indices(grade - lower):
                    yield from _products(field, other)


def _products(field: Vector, tree: Index) -> tuple[Vector, Vector]:
    """The derivative of each along the other."""
    return (
        linear(lambda part: trees.derivative(part, [tree]), field),
        linear(lambda part: trees.derivative(tree, [part]), field),
    )
