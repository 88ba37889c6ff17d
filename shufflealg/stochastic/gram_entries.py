"""Inner products of vector fields as unknowns, and sums of moments times them."""

from collections.abc import Sequence
from typing import Any

from sympy import Add, Expr, Matrix, S

from ..algebra.scalars.coefficients import to_sympy
from ..algebra.words.index_sums import indices, summed
from ..algebra.words.indexed_symbols import LetteredPair, lettered_sum
from ..printing.spelling import Speller
from ..runtime.errors import InvalidValueError
from ..runtime.progress import progress
from ..runtime.size_limits import require
from .alphabets import Alphabet
from .every_noise import paired_moments
from .moment_matrices import MomentMatrix, Pairing, listed_words, moment_matrix
from .spaces import WordSpace


class Gram(LetteredPair):
    """The inner product (V_u y, V_v y) of two terms of the expansion, as an unknown scalar.

    Parameters
    ----------
    u, v : str, list, Word or Tree
        The two words, or two trees. Their order does not matter.

    Examples
    --------
    >>> Gram("21", "1") == Gram("1", "21")
    True
    """

    __slots__ = ()
    _symmetric = True
    is_symbol = True  # lambdify then takes an entry as an argument

    def __new__(cls, *items: object) -> Any:
        """An index that is no word, such as a Tree, makes its own kind of entry."""
        pairing = next((x._gram_with for x in items if hasattr(x, "_gram_with")), None)
        return super().__new__(cls, *items) if pairing is None else pairing(*items)

    def _spell_symbol(self, speller: Speller) -> str:
        """V with its two indices."""
        default = r"\mathsf{V}" if speller.dialect == "latex" else "V"
        return speller.subscripted(speller.setting("gram_symbol", default), *self.pair)


def pairing_sum(pairing: Pairing, space: WordSpace) -> Expr:
    """The value of a pairing on the words of a space."""
    return pairings_sum([pairing], space)


def pairings_sum(pairings: Sequence[Pairing], space: WordSpace, factored: bool = False) -> Expr:
    """The same for a sum of pairings. For a symbolic number of noises it holds sums over them."""
    if space.alphabet._is_finite:
        matrix = moment_matrix(pairings, listed_words(space), space.alphabet, fold=True)
        return gram_sum(matrix, factored)
    return over_all_noises(gram_sum(paired_moments(pairings, space), factored), space.alphabet)


def over_all_noises(expr: Expr, alphabet: Alphabet) -> Expr:
    """Each Gram entry of numbered letters becomes the sum over all values of its noises."""
    sums = {}
    for entry in progress(expr.atoms(Gram), "sums"):
        noises = set(entry.pair[0] + entry.pair[1]) - {0}
        names = dict(zip(noises, indices(len(noises)), strict=True))
        named = Gram(*([names.get(a, a) for a in word] for word in entry.pair))
        sums[entry] = summed(named, list(names.values()), alphabet.noises)
    return expr.xreplace(sums)


def reduce_gram(expr: Expr, alphabet: Alphabet) -> Expr:
    """Each Gram entry in the basis words that the alphabet's field relations leave."""
    values = {}
    for entry in expr.atoms(Gram):
        if not all(type(index) is tuple for index in entry.pair):
            continue  # indexed by something other than words
        left, right = (alphabet._relations.reduce(word).items() for word in entry.pair)
        values[entry] = Add(*(to_sympy(a * b) * Gram(u, v) for u, a in left for v, b in right))
    return expr.xreplace(values)


def gram_sum(matrix: MomentMatrix, factored: bool = False) -> Expr:
    """A folded matrix as a sum of Gram entries. A factor with a denominator is kept in front."""
    scalar = S.One
    if factored or not matrix.scale.is_Rational:
        scalar, matrix = matrix.factored() or _over_denominator(matrix)
    require(sum(map(len, matrix.layers.values())), "This inner product")
    words = matrix.words
    entries = {Gram._key(words[i], words[j]): c for (i, j), c in matrix.values().items()}
    return scalar * lettered_sum(Gram, entries)


def _over_denominator(matrix: MomentMatrix) -> tuple[Expr, MomentMatrix]:
    number, rest = matrix.scale.as_coeff_Mul()
    return rest, matrix._replace(scale=number)


def gram_matrix(pairings: Sequence[Pairing], space: WordSpace) -> Matrix:
    """The sum of the pairings as a Matrix over ``space.words``."""
    words = listed_words(space)
    matrix = moment_matrix(pairings, words, space.alphabet, fold=False)
    if len(matrix.words) > len(words):
        raise InvalidValueError(
            f"The field relations lead out of {space}, to the word {matrix.words[len(words)]}, so "
            'no Matrix over its words holds the result. Use grading="variance", or inner.'
        )
    return matrix.matrix()
