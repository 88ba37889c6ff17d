"""The quasi-shuffle for users: of words, or of the Itô integrals that it multiplies."""

from sympy import Expr

from ..algebra.scalars.arguments import Words
from ..algebra.scalars.exact import as_expression
from ..algebra.words.quasi_products import UserBracket, quasi_shuffle_of_words
from ..algebra.words.word import Word
from ..algebra.words.word_input import is_spelling
from ..runtime.errors import InvalidTypeError
from .conversions import to_ito
from .integrals import Ito, Stratonovich


def quasi_shuffle(x: Words, y: Words, bracket: UserBracket | None = None) -> Expr:
    """The shuffle in which a letter of x and a letter of y may also merge into their bracket.

    With the default bracket this is the product of Itô integrals of standard Brownian motion.
    Pass ``Ito`` integrals to get ``Ito`` integrals. Words give words, which ``expectation`` and
    the conversions would read as Stratonovich integrals.

    ua * vb = (u * vb) a + (ua * v) b + (u * v) [a, b] for letters a and b. See Hoffman,
    Quasi-shuffle products, J. Algebraic Combin. 11 (2000).

    Parameters
    ----------
    x, y : Expr or str
        Two sums of words, or two sums of Itô integrals.
    bracket : callable, optional
        For words only: from two letters to 0 or a sum of one-letter words.

    Returns
    -------
    Expr
        A sum of the same kind as the arguments.

    Examples
    --------
    >>> quasi_shuffle(Ito("1"), Ito("1"))
    t + 2*Ito("11")
    >>> quasi_shuffle("1", "1")
    Word("0") + 2*Word("11")
    >>> quasi_shuffle("1", "2", bracket=lambda a, b: Word([a + b]))
    Word("3") + Word("12") + Word("21")
    """
    if not any(isinstance(side, Expr) and side.has(Ito) for side in (x, y)):
        return quasi_shuffle_of_words(x, y, bracket)
    sides = [as_expression(side, "Itô integrals") for side in (x, y) if not is_spelling(side)]
    if len(sides) < 2 or bracket is not None or any(s.has(Word, Stratonovich) for s in sides):
        raise InvalidTypeError(
            "Itô integrals are multiplied only by Itô integrals, and under Itô's own bracket. "
            "Write both arguments with Ito(...), or both as words."
        )
    return to_ito(sides[0] * sides[1])
