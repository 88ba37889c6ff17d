"""Inner products of vector fields as unknowns, and sums of moments times them."""

from collections.abc import Sequence

from sympy import Add, Expr, Matrix, S

from ..algebra.scalars.coefficients import to_sympy
from ..algebra.words.indexed_symbols import LetteredPair, lettered_sum
from ..printing.spelling import Speller
from ..runtime.errors import InvalidValueError
from ..runtime.size_limits import require
from .alphabets import Alphabet
from .moment_matrices import MomentMatrix, Pairing, listed_words, moment_matrix
from .spaces import WordSpace


class Gram(LetteredPair):
    """The inner product (V_u y, V_v y) of two terms of the expansion, as an unknown scalar.

    Parameters
    ----------
    u, v : str, list or Word
        The two words. Their order does not matter.

    Examples
    --------
    >>> Gram("21", "1") == Gram("1", "21")
    True
    """

    __slots__ = ()
    symmetric = True
    is_symbol = True  # lambdify then takes an entry as an argument

    def _spell_symbol(self, speller: Speller) -> str:
        """Internal: V with its two indices."""
        default = r"\mathsf{V}" if speller.dialect == "latex" else "V"
        return speller.subscripted(speller.setting("gram_symbol", default), *self.pair)


def pairing_sum(pairing: Pairing, space: WordSpace) -> Expr:
    """The value of a pairing on the words of a space."""
    return gram_sum(moment_matrix([pairing], listed_words(space), space.alphabet, fold=True))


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
    entries = {Gram.key(words[i], words[j]): c for (i, j), c in matrix.values().items()}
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
