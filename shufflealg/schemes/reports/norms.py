"""Completing the squares in a sum of Gram entries, with brackets where they are Lie elements."""

from collections.abc import Iterator, Mapping, Sequence
from operator import truediv
from typing import Any

from sympy import Add, Dummy, Expr, Mul, S, construct_domain, factor, ilcm
from sympy.core.symbol import Str
from sympy.utilities.iterables import multiset_permutations

from ...algebra.expansions.field_series import spell_field
from ...algebra.scalars.coefficients import Scalar, to_scalar, to_sympy
from ...algebra.scalars.decisions import sign_of
from ...algebra.scalars.echelon import Echelon
from ...algebra.scalars.exact import t
from ...algebra.words.word import Word
from ...kernel.lie.brackets import Brackets
from ...kernel.lie.lyndon import is_lyndon
from ...kernel.linear.ldl import blocks
from ...kernel.linear.ldl_fields import FieldFactors, factor_over_field
from ...kernel.words.letters import Letters, has_named, rearrangements
from ...kernel.words.vectors import add_into, linear
from ...printing.spelling import Spelled, Speller, Spelling
from ...printing.sympy_internals import unsorted_product
from ...proofs.statements.quadratic_terms import Index, index_order
from ...stochastic.alphabets import Alphabet
from ...stochastic.gram_entries import Gram
from ..series.differentials import INNER_PRODUCT

# Beyond these sizes squares and brackets are no easier to read than the entries.
_LARGEST_BLOCK, _MOST_REARRANGEMENTS = 60, 800
_APPLIED = Spelling("%s y", "%s y", r"%s\,y")

_Matrix = dict[int, dict[int, Any]]


class _Field(Spelled, Expr):
    """V_w y, or the standard bracket of w at y. The args are the word and the basis."""

    is_commutative = True

    def _spell(self, speller: Speller) -> str:
        word, basis = self.args
        return speller.fill(_APPLIED, spell_field(speller, word.letters, str(basis)))


class _Norm(Spelled, Expr):
    """The squared norm of one vector, or the inner product of two."""

    is_commutative = True
    is_number = False

    def _spell(self, speller: Speller) -> str:
        sides = list(map(speller.show, self.args))
        return speller.norm(*sides) if len(sides) == 1 else speller.fill(INNER_PRODUCT, *sides)


def in_norms(error: Expr, alphabet: Alphabet) -> Expr:
    """For display only. An expression that is not linear in Gram entries is given back."""
    entries: dict[tuple[Index, Index], Expr] = {}
    for term in Add.make_args(error):
        factors = Mul.make_args(term)
        held = [x for x in factors if x.has(Gram)]
        if len(held) != 1 or not isinstance(held[0], Gram):
            return error
        add_into(entries, {held[0].pair: Mul(*(x for x in factors if x is not held[0]))})
    indices = sorted({index for pair in entries for index in pair}, key=index_order)
    place = {index: k for k, index in enumerate(indices)}
    matrix: _Matrix = {k: {} for k in place.values()}
    for (u, v), value in entries.items():
        matrix[place[u]][place[v]] = matrix[place[v]][place[u]] = value if u == v else value / 2
    terms = [
        unsorted_product([*(x for x in _factors(weight) if x != 1), _Norm(*vectors)])
        for block in blocks(matrix)
        for weight, sides in _completed({k: matrix[k] for k in block})
        for weight, vectors in [_in_vectors(weight, sides, indices, alphabet)]
    ]
    return Add(*terms, evaluate=False)


def _factors(weight: Expr) -> list[Expr]:
    """A minus sign goes into a bracket if it can: 15 - 8√3, and 1 - ρ."""
    number, factors = factor(weight).as_coeff_mul()
    brackets = [x for x in factors if number < 0 and x.is_Add and x.as_coeff_Add()[0] < 0][:1]
    return [-number if brackets else number, *(-x if x in brackets else x for x in factors)]


def _completed(block: _Matrix) -> Iterator[tuple[Expr, list[dict[int, Expr]]]]:
    """Weights, each with one vector to be squared or two to be multiplied."""
    values = list({value for row in block.values() for value in row.values()})
    domain, elements = construct_domain(values, field=True, extension=True)
    element = dict(zip(values, elements, strict=True))
    matrix = {i: {j: element[x] for j, x in row.items()} for i, row in block.items()}
    factors, squares = FieldFactors(matrix), []
    # Numbers are the first pivots, since dividing by a symbol may exclude some of its values.
    pivots = (lambda x: domain.to_sympy(x).free_symbols <= {t}, bool)
    for is_pivot in pivots if len(block) <= _LARGEST_BLOCK else ():
        found = factor_over_field(factors.rest, truediv, is_pivot, lambda row: None)
        numbers = [x for weight, vector in found.squares for x in (weight, *vector.values())]
        if all(_is_always_finite(domain.to_sympy(x)) for x in set(numbers)):
            factors, squares = found, squares + found.squares
    for weight, vector in squares:
        yield domain.to_sympy(weight), [{i: domain.to_sympy(x) for i, x in vector.items()}]
    for i, row in factors.rest.items():
        for j in (j for j in row if j >= i):
            yield domain.to_sympy(row[j]) * len({i, j}), [{k: S.One} for k in sorted({i, j})]


def _is_always_finite(value: Expr) -> bool:
    """So that the squares hold for all real values of a scheme's symbols."""
    bottom = value.as_numer_denom()[1]
    real = {x: Dummy(real=True) for x in bottom.free_symbols if x.is_real is None}
    return bottom.is_number or bool((sign_of(bottom.xreplace(real)) or (0, False))[1])


def _in_vectors(
    weight: Expr, sides: list[dict[int, Expr]], indices: Sequence[Index], alphabet: Alphabet
) -> tuple[Expr, list[Expr]]:
    """Each side as a sum of fields that starts with a positive term and has whole numbers."""
    vectors = []
    for side in sides:
        terms = _named({indices[k]: side[k] for k in sorted(side)}, alphabet)
        first = next(iter(terms.values()))
        scale = 1 / first if first.is_Rational else S.One
        scale *= ilcm(1, 1, *((x * scale).q for x in terms.values() if x.is_Rational))
        weight /= scale ** (2 // len(sides))
        vectors.append(Add(*(factor(x * scale) * field for field, x in terms.items())))
    return weight, vectors


def _named(vector: Mapping[Any, Expr], alphabet: Alphabet) -> dict[Expr, Expr]:
    if not all(isinstance(index, tuple) for index in vector):
        return dict(vector)
    brackets = _in_brackets(vector, alphabet)
    basis = Str("brackets" if brackets else "words")
    return {_Field(Word.from_letters(w), basis): x for w, x in (brackets or vector).items()}


def _in_brackets(vector: Mapping[Letters, Expr], alphabet: Alphabet) -> dict[Letters, Expr] | None:
    """Lyndon brackets whose sum is the vector under the relations of the fields, if there are."""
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
        reduced = linear(alphabet._relations.reduce, terms)
        relations.add({name: -1, **{(2, word): x for word, x in reduced.items()}})
    solution = relations.solved().get(unknown)
    if not solution or not all(_is_always_finite(to_sympy(x)) for x in solution.values()):
        return None
    return {word: to_sympy(x) for (_, word), x in sorted(solution.items())}
