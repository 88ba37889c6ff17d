"""The vectors inside the norms of an error: sums of fields, in brackets where they can be."""

from collections.abc import Mapping, Sequence
from itertools import permutations
from typing import Any

from sympy import Add, Basic, Expr, Rational, S, Sum, Symbol, Tuple, factor, ilcm
from sympy.utilities.iterables import multiset_permutations

from ...algebra.expansions.field_series import spell_field
from ...algebra.scalars.coefficients import Scalar, to_scalar, to_sympy
from ...algebra.scalars.echelon import Echelon
from ...algebra.words.index_sums import indices
from ...algebra.words.word import Word
from ...kernel.lie.brackets import Brackets
from ...kernel.lie.lyndon import is_lyndon, standard_split
from ...kernel.words.letters import Letters, has_named, rearrangements
from ...kernel.words.vectors import linear
from ...printing.spelling import Spelled, Speller, Spelling
from ...proofs.statements.quadratic_terms import index_order
from ...stochastic.alphabets import Alphabet
from ...stochastic.field_relations import FREE_FIELDS
from ..kinds.rounded import is_long
from ..series.differentials import INNER_PRODUCT
from ..series.zeros import is_never_zero

# Beyond this many words, no brackets are looked for.
_MOST_REARRANGEMENTS = 800
_DIGITS = 6
_APPLIED = Spelling("%s y", "%s y", r"%s\,y")

#: One side of an inner product: the coefficient of each word or tree.
Side = Mapping[Any, Expr]


class _Field(Spelled, Expr):
    """V_w y for a Word, or a bracket at y for nested pairs of Words."""

    is_commutative = True

    def _spell(self, speller: Speller) -> str:
        def spelled(node: Basic) -> str:
            if isinstance(node, Tuple):
                return f"[{', '.join(map(spelled, node))}]"
            return spell_field(speller, node.letters, "words")

        return speller.fill(_APPLIED, spelled(self.args[0]))


class _Norm(Spelled, Expr):
    """The squared norm of one vector, or the inner product of two."""

    is_commutative = True
    is_number = False

    def _spell(self, speller: Speller) -> str:
        sides = list(map(speller.show, self.args))
        return speller.norm(*sides) if len(sides) == 1 else speller.fill(INNER_PRODUCT, *sides)


def is_always_finite(value: Expr) -> bool:
    """So that the squares hold for all real values of a scheme's symbols."""
    return is_never_zero(value.as_numer_denom()[1])


class Fields:
    """Writes vectors as sums of fields, and in brackets if the alphabet's relations allow."""

    def __init__(self, alphabet: Alphabet, is_rounded: bool) -> None:
        self._reduce, self._is_rounded = alphabet._relations.reduce, is_rounded

    def number(self, x: Expr) -> Expr:
        """The long fractions of a rounded scheme are shown as decimals."""
        long = filter(is_long, x.atoms(Rational)) if self._is_rounded else ()
        return x.xreplace({number: number.evalf(_DIGITS) for number in long})

    def norm(self, sides: Sequence[Side]) -> tuple[Expr, Expr]:
        """A factor, and the norm of sums that start with a positive term and have whole numbers."""
        whole, vectors = S.One, []
        for side in sides:
            terms = self._terms({index: side[index] for index in sorted(side, key=index_order)})
            scale = 1 / next((x for x in terms.values() if x.is_Rational), S.One)
            scaled = (self.number(x * scale) for x in terms.values())
            scale *= ilcm(1, 1, *(x.q for x in scaled if x.is_Rational))
            whole /= scale ** (2 // len(sides))
            vectors.append(Add(*(self.number(factor(x * scale)) * V for V, x in terms.items())))
        return whole, _Norm(*vectors)

    def _terms(self, vector: Side) -> dict[Expr, Expr]:
        if not all(isinstance(index, tuple) for index in vector):
            return dict(vector)
        brackets = self._in_brackets(vector)
        return {self._field(w, bool(brackets)): x for w, x in (brackets or vector).items()}

    def _field(self, word: Letters, is_bracket: bool) -> Expr:
        return _Field(self._bracket(word) if is_bracket else self._word(word))

    def _word(self, word: Letters) -> Expr:
        return Word._from_letters(word)

    def _bracket(self, word: Letters) -> Basic:
        if len(word) == 1:
            return self._word(word)
        return Tuple(*map(self._bracket, standard_split(word)))

    def _in_brackets(self, vector: Side) -> Side | None:
        """Lyndon brackets whose sum is the vector, if there are such."""
        if any(map(has_named, vector)):
            return None
        contents = {tuple(sorted(word)) for word in vector}
        if sum(map(rearrangements, contents)) > _MOST_REARRANGEMENTS:
            return None
        words = (tuple(word) for letters in contents for word in multiset_permutations(letters))
        # Words are eliminated first, then the unknown, and then the later brackets.
        unknown, multiplied_out = (1, ()), Brackets()
        relations: Echelon[tuple[int, Letters]] = Echelon(lambda key: key)
        sums: dict[tuple[int, Letters], Mapping[Letters, Scalar]] = {
            (0, word): multiplied_out(word) for word in sorted(filter(is_lyndon, words))
        }
        sums[unknown] = {word: to_scalar(x) for word, x in vector.items()}
        for name, terms in sums.items():
            reduced = linear(self._reduce, dict(terms))
            relations.add({name: -1, **{(2, word): x for word, x in reduced.items()}})
        solution = relations.solved().get(unknown)
        if not solution or not all(is_always_finite(to_sympy(x)) for x in solution.values()):
            return None
        return {word: to_sympy(x) for (_, word), x in sorted(solution.items())}


class SummedFields(Fields):
    """The letters up to ``shared`` are summed outside the norm, and the others inside it."""

    def __init__(self, shared: int, noises: Expr, taken: set[Symbol]) -> None:
        self._shared, self._noises, self._taken = shared, noises, taken
        self._reduce, self._is_rounded = FREE_FIELDS.reduce, False

    def norm(self, sides: Sequence[Side]) -> tuple[Expr, Expr]:
        sides = [_least_renaming(sides[0], self._shared)] if len(sides) == 1 else sides
        scale, norm = super().norm(sides)
        return scale, self._summed(norm, indices(self._shared, self._taken))

    def _field(self, word: Letters, is_bracket: bool) -> Expr:
        own = indices(max(word), self._taken)[self._shared :]
        return self._summed(super()._field(word, is_bracket), own)

    def _word(self, word: Letters) -> Expr:
        letters = [0, *indices(max(word), self._taken)]
        return Word._from_letters(tuple(letters[a] for a in word))

    def _summed(self, summand: Expr, names: Sequence[Symbol]) -> Expr:
        return Sum(summand, *((i, 1, self._noises) for i in names)) if names else summand


def _least_renaming(side: Side, shared: int) -> Side:
    """The one form of all the vectors that differ in the numbering of their shared letters."""
    renamed = (
        {tuple(order[a - 1] if 0 < a <= shared else a for a in word): x for word, x in side.items()}
        for order in permutations(range(1, shared + 1))
    )
    return min(renamed, key=lambda terms: [(word, str(terms[word])) for word in sorted(terms)])
