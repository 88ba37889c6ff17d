"""What is known of the vector fields: linear relations among their products V_w.

V_w is the operator V_{a₁} ⋯ V_{aₙ}, so the last letter acts first. Applied to the state y it
gives the term of the expansion. Every relation keeps the variance grade.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations, groupby

from sympy import Basic, Expr, Symbol

from ..algebra.scalars.coefficients import Coefficient, symbols_of, to_sympy
from ..algebra.scalars.decisions import sign_of
from ..algebra.scalars.echelon import Echelon
from ..algebra.scalars.exact import brief, t
from ..algebra.words.bridge import to_vector
from ..algebra.words.word import word_sum
from ..kernel.words.letters import Letter, Letters, has_named, weight, word_order
from ..kernel.words.vectors import Vector, add_into, without_zeros
from ..printing.texts import Text, listed
from ..runtime.errors import InvalidTypeError, InvalidValueError, warn
from ..runtime.size_limits import require


class FieldRelations:
    """Free fields, with no relations. A subclass says which V_w are combinations of others."""

    #: The value of ``fields=`` that gives these relations.
    option: str | tuple[Expr, ...] = "free"
    is_free = True
    parameters: frozenset[Symbol] = frozenset()
    #: The letters that the relations mention by number.
    letters: frozenset[Letter] = frozenset()

    def description(self) -> Text:
        return Text("free vector fields")

    def reduce_operator(self, word: Letters) -> Vector:
        """V_w on every test function, as a combination of basis words."""
        return {word: 1}

    def reduce(self, word: Letters) -> Vector:
        """V_w y as a combination of basis words."""
        return self.reduce_operator(word)

    def vanishing(self, letters: Letters) -> list[Vector]:
        """Sums r with Σ r_w V_w = 0 that generate the relations among operators."""
        return []

    def is_constant(self, letter: Letter) -> bool:
        """Whether all derivatives of this field vanish."""
        return False

    def reduced(
        self, series: Mapping[Letters, Vector], on_state: bool = True
    ) -> dict[Letters, Vector]:
        """Σ series[w] V_w in basis words. Each coefficient is itself a dict of Scalars."""
        if self.is_free:
            return dict(series)
        reduce = self.reduce if on_state else self.reduce_operator
        total: dict[Letters, Vector] = {}
        for word, value in series.items():
            for basis_word, share in reduce(word).items():
                add_into(total.setdefault(basis_word, {}), value, share)
        return {word: kept for word, value in total.items() if (kept := without_zeros(value))}


class CommutingNoises(FieldRelations):
    """[V_i, V_j] = 0 for noises. In a basis word each run of noises increases."""

    option = "commuting"
    is_free = False

    def description(self) -> Text:
        return Text("commuting noise fields")

    def reduce_operator(self, word: Letters) -> Vector:
        _require_numbers(word)
        return {tuple(a for _, run in groupby(word, bool) for a in sorted(run)): 1}

    def vanishing(self, letters: Letters) -> list[Vector]:
        noises = [a for a in letters if a != 0]
        return [{(a, b): 1, (b, a): -1} for a, b in combinations(noises, 2)]


class AdditiveNoises(CommutingNoises):
    """The noise fields are constant. They commute, and any derivative of one is 0."""

    option = "additive"

    def description(self) -> Text:
        return Text("additive noise")

    def reduce(self, word: Letters) -> Vector:
        return {} if len(word) > 1 and word[-1] != 0 else self.reduce_operator(word)

    def is_constant(self, letter: Letter) -> bool:
        return bool(letter != 0)


class GivenRelations(FieldRelations):
    """Some sums of V_w vanish, and so do their products with any fields on either side.

    The basis words are the first in the order by length and then by letters.
    """

    is_free = False

    def __init__(self, vectors: list[Vector]) -> None:
        self.vectors = vectors
        self.option = tuple(map(word_sum, vectors))
        self.letters = frozenset(a for vector in vectors for word in vector for a in word)
        values = [value for vector in vectors for value in vector.values()]
        self.parameters = frozenset().union(*map(symbols_of, values))
        self._reductions: dict[Letters, Vector] = {}

    def description(self) -> Text:
        return (
            Text("vector fields on which %s vanish", listed(self.option))
            if len(self.option) > 1
            else Text("vector fields on which %s vanishes", self.option[0])
        )

    def vanishing(self, letters: Letters) -> list[Vector]:
        return self.vectors

    def reduce_operator(self, word: Letters) -> Vector:
        if word not in self._reductions:
            _require_numbers(word)
            self._reductions.update(self._reduce_all_linked_to(word))
        return self._reductions[word]

    def _reduce_all_linked_to(self, start: Letters) -> dict[Letters, Vector]:
        """Only the words that a chain of relations links to this one can bear on it."""
        linked, waiting, relations = {start}, [start], {}
        while waiting:
            for before, index, after in self._occurrences(waiting.pop()):
                if (before, index, after) not in relations:
                    relation = {before + w + after: c for w, c in self.vectors[index].items()}
                    relations[before, index, after] = relation
                    waiting += relation.keys() - linked
                    linked.update(relation)
            require(len(relations) + len(linked), "Reducing a word by these relations")
        echelon = Echelon[Letters](lambda word: (len(word), word))
        for relation in sorted(relations.values(), key=lambda r: max(map(echelon.order, r))):
            echelon.add(relation)
        for divisor in set(echelon.divisors):
            _require_never_zero(divisor)
        solved = echelon.solved()
        return {word: solved.get(word, {word: 1}) for word in linked}

    def _occurrences(self, word: Letters) -> Iterator[tuple[Letters, int, Letters]]:
        for index, vector in enumerate(self.vectors):
            for length in set(map(len, vector)):
                for cut in range(len(word) - length + 1):
                    if word[cut : cut + length] in vector:
                        yield word[:cut], index, word[cut + length :]


def _require_numbers(word: Letters) -> None:
    if has_named(word):
        raise InvalidValueError(
            "Relations among the vector fields depend on which noise a named letter is. Use "
            "numbered letters."
        )


def _require_never_zero(divisor: object) -> None:
    if isinstance(divisor, Coefficient) and symbols_of(divisor):
        _, is_strict = sign_of(divisor) or (0, False)
        if not (is_strict or to_sympy(divisor).is_nonzero):
            raise InvalidValueError(
                f"What these relations imply depends on whether {to_sympy(divisor)} is zero. Put "
                "in numbers, or give the Symbols assumptions that settle it, such as positive=True."
            )


FREE_FIELDS = FieldRelations()
_NAMED = {kind.option: kind for kind in (FREE_FIELDS, CommutingNoises(), AdditiveNoises())}
_CHOICES = (
    '"free", "commuting", "additive", or a list of relations, such as [lie_bracket("0", "1")]'
)


def read_relations(fields: object) -> FieldRelations:
    """The value of ``fields=``."""
    if isinstance(fields, str):
        if fields.lower() not in _NAMED:
            raise InvalidValueError(f"There are no fields {fields!r}. Use {_CHOICES}.")
        return _NAMED[fields.lower()]
    if isinstance(fields, Basic) and not isinstance(fields, Iterable):
        fields = [fields]
    if isinstance(fields, Mapping) or not isinstance(fields, Iterable):
        raise InvalidTypeError(f"fields is {_CHOICES}, but got {brief(fields)}.")
    vectors = [vector for relation in fields if (vector := _read_relation(relation))]
    return GivenRelations(vectors) if vectors else FREE_FIELDS


def _read_relation(relation: object) -> Vector:
    if isinstance(relation, str) and relation in _NAMED:
        raise InvalidValueError(
            f'"{relation}" cannot stand in a list of relations. Write fields="{relation}", or '
            'list the sums that vanish, such as lie_bracket("1", "2").'
        )
    if type(relation) is int and relation == 0:
        warn('The relation 0 is read as a number, and says nothing. For V₀ = 0 write "0".')
    if isinstance(relation, Basic) and relation.is_Equality:
        relation = relation.args[0] - relation.args[1]
    vector = to_vector(relation)
    grades = sorted(set(map(weight, vector)))
    if len(grades) > 1 or grades == [0]:
        raise InvalidValueError(
            f"The relation {brief(relation)} mixes grades or has a constant term: its words have "
            f"the variance grades {grades}, where a noise counts 1 and time counts 2. Give each "
            "grade from 1 up as a relation of its own."
        )
    for word in sorted(vector, key=word_order):
        _require_numbers(word)
        if t in symbols_of(vector[word]):
            raise InvalidValueError(
                f"The relation {brief(relation)} holds the step length t, on which the vector "
                "fields do not depend. Use constant coefficients."
            )
    return vector
