"""Lyndon words as brackets, and the Baker-Campbell-Hausdorff series."""

from sympy import Expr

from ...kernel.lie import brackets as lie
from ...kernel.lie import lyndon
from ...kernel.lie.exponentials import Exponentials, are_two_letters
from ...kernel.words.extents import Extent
from ...kernel.words.letters import Letters, has_named, letter_order
from ...kernel.words.vectors import Vector
from ...runtime.collector import collection_paused
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...runtime.size_limits import capped_power, require
from ..scalars.arguments import Grade, Words, as_count
from ..scalars.coefficients import size_of
from ..scalars.exact import brief
from ..words.bridge import to_vector
from ..words.index_sums import needs_a_number
from ..words.word import Word, word_sum
from ..words.word_input import as_letters
from . import arithmetic
from .context import NO_CONTEXT
from .field_series import Expansion
from .stand_ins import StandIns


def lyndon_factorization(word: Words) -> list[Word]:
    """Cut a word into Lyndon words that do not increase. There is exactly one way.

    Parameters
    ----------
    word : Word or str

    Returns
    -------
    list of Word

    Examples
    --------
    >>> lyndon_factorization("21121")
    [Word("2"), Word("112"), Word("1")]
    """
    letters = as_letters(word)
    require_ordered(letters)
    return [Word._from_letters(factor) for factor in lyndon.lyndon_factors(letters)]


def standard_bracket(word: Words) -> Expr:
    """The standard bracket of a Lyndon word, multiplied out: 112 is [1, [1, 2]].

    b(a) = a for a letter, and b(uv) = [b(u), b(v)] where v is the longest proper suffix that is a
    Lyndon word. These brackets are a basis of the free Lie algebra. See Reutenauer, Free Lie
    Algebras (1993).

    Parameters
    ----------
    word : Word or str
        A Lyndon word.

    Returns
    -------
    Expr
        A sum of words.

    Examples
    --------
    >>> standard_bracket("112")
    Word("112") - 2*Word("121") + Word("211")
    """
    letters = as_letters(word)
    if not lyndon.is_lyndon(letters):
        raise InvalidValueError(
            f"{brief(Word._from_letters(letters))} is not a Lyndon word: it is not smaller than "
            "all its rotations. Bracket the words of its lyndon_factorization, or use lie_bracket."
        )
    return word_sum(lie.Brackets()(letters))


def require_ordered(letters: Letters) -> None:
    """Refuse a word whose place in the lexicographic order hangs on the value of a named letter."""
    noises = set(letters) - {0}
    if len(noises) > 1 and has_named(noises):
        raise InvalidValueError(
            f"The Lyndon form of {Word._from_letters(letters)} depends on whether its named "
            "letters equal or exceed the others. Put in numbers with subs first."
        )


@collection_paused()
def bch(*exponents: Words | Expansion, depth: Grade) -> Expansion:
    """The Baker-Campbell-Hausdorff series log(exp(x1) exp(x2) ...), under concatenation.

    For two exponents it starts x1 + x2 + [x1, x2]/2 + ([x1, [x1, x2]] + [[x1, x2], x2])/12. See
    Reutenauer, Free Lie Algebras (1993).

    Parameters
    ----------
    *exponents : Expr or Expansion
        Lie polynomials. In a sum of words, the words name vector fields, and a coefficient may
        hold integrals. Named letters are free generators, ordered by name.
    depth : int
        The length of the longest word.

    Returns
    -------
    Expansion
        In standard Lyndon brackets.

    Examples
    --------
    >>> bch(Word(1), Word(2), depth=3).items()
    [((1,), 1), ((2,), 1), ((1, 2), 1/2), ((1, 1, 2), 1/12), ((1, 2, 2), 1/12)]
    >>> from shufflealg import Stratonovich, t
    >>> bch(t*Word(0), Stratonovich(1)*Word(1), depth=2)["01"]
    t*Stratonovich("1")/2
    """
    depth, stand_ins = as_count(depth, "The depth"), StandIns()
    extent, context = Extent.through(depth, "length"), NO_CONTEXT
    for exponent in exponents:
        if isinstance(exponent, Expansion):
            if exponent._context.is_summed:
                raise needs_a_number("bch", exponent.alphabet.noises)
            extent &= extent if exponent._context.is_whole else exponent._extent
            context = context.joined(exponent._context)
    if extent.depth < depth:
        raise InvalidValueError(
            f"An exponent is known through length {extent.depth} only. Compute it to depth "
            f"{depth}, or lower the depth of bch."
        )
    vectors = [_lie_polynomial(exponent, stand_ins) for exponent in exponents]
    letters = sorted({a for vector in vectors for word in vector for a in word}, key=letter_order)
    # Ranks hash faster than Symbols, and compare.
    ranked = [{tuple(map(letters.index, w)): c for w, c in vector.items()} for vector in vectors]
    reach = depth if len(letters) > 1 else min(depth, 1)
    # The series of two letters is found two degrees at a time, and holds no product of words.
    size = capped_power(len(letters), reach + reach % 2) // 2
    size = size if are_two_letters(ranked) else 2 * capped_power(len(letters), reach)
    require(size, f"The BCH series to depth {depth}")
    found = Exponentials(ranked, reach, size_of).logarithm()
    terms = {tuple(map(letters.__getitem__, ranks)): value for ranks, value in found.items()}
    if extent.grading != "length":
        terms = {word: value for word, value in terms.items() if word in extent}
    return Expansion._from_terms(stand_ins.restored_terms(terms), extent, "brackets", context)


def _lie_polynomial(exponent: object, stand_ins: StandIns) -> Vector:
    if isinstance(exponent, Expansion):
        checked = exponent.in_brackets().in_words()
        return {word: stand_ins.scalar(value) for word, value in checked.items()}
    if isinstance(exponent, int) and exponent:
        raise InvalidTypeError(f"The exponent {exponent} is a number. Write Word([{exponent}]).")
    vector = to_vector(stand_ins.hidden(exponent) if isinstance(exponent, Expr) else exponent)
    if () in vector:
        raise InvalidValueError(
            f"The exponent {brief(exponent)} is not a Lie series, as one of its terms names no "
            "vector field. Multiply that term by a Word, as in Stratonovich(1)*Word(1)."
        )
    terms = stand_ins.restored_terms(vector)
    arithmetic.words_to_brackets({word: arithmetic.split(value) for word, value in terms.items()})
    return vector
