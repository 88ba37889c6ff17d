"""Lyndon words as brackets, and the Baker-Campbell-Hausdorff series."""

from math import factorial
from typing import Any

from sympy import Expr

from ..kernel import lie, lyndon
from ..kernel.letters import has_named, letter_order
from ..kernel.vectors import Vector
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..runtime.size_limits import capped_power, require
from .arguments import as_count
from .bridge import to_vector
from .coefficients import divide, to_scalar, to_sympy
from .expansions import Expansion
from .scalars import as_scalar
from .word_input import as_letters
from .words import Word, word_sum


def lyndon_factorization(word: Any) -> list[Word]:
    """The Lyndon words, in order and not increasing, whose concatenation is the word.

    >>> lyndon_factorization("21121")
    [Word("2"), Word("112"), Word("1")]
    """
    return [
        Word.from_letters(factor) for factor in lyndon.lyndon_factors(numbered(as_letters(word)))
    ]


def standard_bracket(word: Any) -> Expr:
    """The standard bracketing of a Lyndon word, multiplied out: 112 is [1, [1, 2]].

    >>> standard_bracket("112")
    Word("112") - 2*Word("121") + Word("211")
    """
    letters = as_letters(word)
    if not lyndon.is_lyndon(letters):
        raise InvalidValueError(
            f"{Word.from_letters(letters)} is not a Lyndon word: it is not smaller than all its "
            "rotations. Bracket the words of its lyndon_factorization, or use lie_bracket."
        )
    return word_sum(lie.Brackets()(letters))


def numbered(letters: Any) -> Any:
    """Refuse a word whose place in the lexicographic order hangs on the value of a named letter."""
    wiener = set(letters) - {0}
    if len(wiener) > 1 and has_named(wiener):
        raise InvalidValueError(
            f"The Lyndon form of {Word.from_letters(letters)} depends on whether its named letters "
            "equal or exceed the others. Put in numbers with subs first."
        )
    return letters


def bch(*exponents: Any, depth: Any) -> Expansion:
    """log(exp(x1) exp(x2) ...) under concatenation, in Lyndon brackets through length ``depth``.

    Each exponent is a Lie polynomial: a sum of words, or an Expansion with scalar coefficients.
    Named letters are free generators, ordered by name.

    >>> bch(Word(1), Word(2), depth=3).items()
    [((1,), 1), ((2,), 1), ((1, 2), 1/2), ((1, 1, 2), 1/12), ((1, 2, 2), 1/12)]
    """
    depth = as_count(depth, "The depth")
    vectors = [_lie_polynomial(exponent, depth) for exponent in exponents]
    letters = sorted({a for vector in vectors for word in vector for a in word}, key=letter_order)
    reach = depth if len(letters) > 1 else min(depth, 1)
    require(2 * capped_power(len(letters), reach), f"The BCH series to depth {depth}")
    # Ranks hash faster than Symbols, and compare.
    ranked = [{tuple(map(letters.index, w)): c for w, c in vector.items()} for vector in vectors]
    series, scale = lie.bch(ranked, reach)
    found = lie.lyndon_coordinates(series)
    terms = {}
    for ranks, value in found.items():
        value = divide(value, scale * factorial(len(ranks)))
        terms[tuple(letters[rank] for rank in ranks)] = to_sympy(value)
    return Expansion.from_terms(terms, depth, "brackets")


def _lie_polynomial(exponent: Any, depth: int) -> Vector:
    if isinstance(exponent, Expansion):
        if exponent.depth < depth:
            raise InvalidValueError(
                f"An exponent is known through length {exponent.depth} only. Compute it to depth "
                f"{depth}, or lower the depth of bch."
            )
        vector = {word: to_scalar(as_scalar(value)) for word, value in exponent.in_words().items()}
    elif isinstance(exponent, int) and exponent:
        raise InvalidTypeError(f"The exponent {exponent} is a number. Write Word([{exponent}]).")
    else:
        vector = to_vector(exponent)
    # Raises, naming the word, unless the exponent is Lie.
    as_series = {word: to_sympy(value) for word, value in vector.items()}
    Expansion.from_terms(as_series, max(map(len, vector), default=0), "words").in_brackets()
    return vector
