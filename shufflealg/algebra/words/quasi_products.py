"""The quasi-shuffle product for any commutative bracket, and Hoffman's isomorphism."""

from collections.abc import Callable
from functools import partial
from itertools import product

from sympy import Expr, KroneckerDelta

from ...kernel.words import quasi_shuffles
from ...kernel.words.letters import Letter, is_named
from ...kernel.words.quasi_shuffles import Bracket
from ...kernel.words.vectors import Vector, bilinear, linear, without_zeros
from ...kernel.words.word_algebras import QuasiShuffle
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ..scalars.arguments import Words
from ..scalars.coefficients import Scalar, to_scalar
from ..scalars.exact import brief
from .bridge import to_vector
from .word import word_sum

UserBracket = Callable[[Letter, Letter], Words]


def delta(a: Letter, b: Letter) -> Scalar:
    """Whether two Wiener letters are equal, as a KroneckerDelta if their names leave it open."""
    if a == b:
        return 1
    return to_scalar(KroneckerDelta(a, b)) if is_named(a) or is_named(b) else 0


def ito_bracket(a: Letter, b: Letter) -> Vector:
    """dW dW = dt for one Wiener process; every other product of differentials is 0."""
    equal = a != 0 and b != 0 and delta(a, b)
    return {(0,): equal} if equal != 0 else {}


def _product(x: Vector, y: Vector, bracket: Bracket) -> Vector:
    return QuasiShuffle(bracket).product(x, y)


def quasi_shuffle_of_words(x: Words, y: Words, bracket: UserBracket | None = None) -> Expr:
    """The public ``quasi_shuffle`` on sums of words."""
    return word_sum(_product(to_vector(x), to_vector(y), _as_bracket(bracket)))


def hoffman_exp(x: Words, bracket: UserBracket | None = None) -> Expr:
    """Hoffman's exponential, which turns shuffles into quasi-shuffles.

    With Itô's bracket it writes Stratonovich words in Itô words.

    exp(w) = Σ [w₁]…[wₖ] / (|w₁|! … |wₖ|!) over the cuts of w into words w₁, …, wₖ that are not
    empty, where [u] merges the letters of u by the bracket. See Hoffman, Quasi-shuffle products, J.
    Algebraic Combin. 11 (2000).

    Parameters
    ----------
    x : Expr or str
        A sum of words, or one word as a string or a list of letters.
    bracket : callable, optional
        From two letters to 0 or a sum of one-letter words. The default is Itô's.

    Returns
    -------
    Expr
        A sum of words.

    Examples
    --------
    >>> hoffman_exp("11")
    Word("0")/2 + Word("11")
    """
    return _hoffman(quasi_shuffles.hoffman_exp, x, bracket)


def hoffman_log(x: Words, bracket: UserBracket | None = None) -> Expr:
    """The inverse of ``hoffman_exp``.

    log(w) = Σ (−1)**(|w| − k) [w₁]…[wₖ] / (|w₁| … |wₖ|), over the same cuts. See Hoffman,
    Quasi-shuffle products, J. Algebraic Combin. 11 (2000).

    Parameters
    ----------
    x : Expr or str
        A sum of words, or one word as a string or a list of letters.
    bracket : callable, optional
        From two letters to 0 or a sum of one-letter words. The default is Itô's.

    Returns
    -------
    Expr
        A sum of words.

    Examples
    --------
    >>> hoffman_log(hoffman_exp("11"))
    Word("11")
    """
    return _hoffman(quasi_shuffles.hoffman_log, x, bracket)


def _hoffman(on_word: Callable[..., Vector], x: Words, bracket: UserBracket | None) -> Expr:
    vector, merge = to_vector(x), _as_bracket(bracket)
    if bracket is not None:
        _require_associative(merge, set().union(*(word for word in vector if len(word) > 2)))
    return word_sum(linear(partial(on_word, bracket=merge), vector))


def _as_bracket(bracket: UserBracket | None) -> Bracket:
    if bracket is None:
        return ito_bracket
    if not callable(bracket):
        raise InvalidTypeError(f"bracket must be a function of two letters, not {brief(bracket)}.")
    known: dict[tuple[Letter, Letter], Vector] = {}

    def merge(a: Letter, b: Letter) -> Vector:
        if (a, b) not in known:
            if is_named(a) or is_named(b):
                raise InvalidValueError(
                    f"A bracket of your own may depend on whether the letters {a} and {b} are "
                    "equal, and a Python function cannot tell for named letters. Use numbers."
                )
            value = to_vector(bracket(a, b))
            if any(len(word) != 1 for word in value):
                raise InvalidValueError(
                    f"bracket({a}, {b}) is {brief(word_sum(value))}, which is not a sum of "
                    "letters. Return 0, or one-letter words such as Word([a + b])."
                )
            if value != to_vector(bracket(b, a)):
                raise InvalidValueError(
                    f"bracket({a}, {b}) differs from bracket({b}, {a}). It must be commutative."
                )
            known[a, b] = value
        return known[a, b]

    return merge


def _require_associative(merge: Bracket, letters: set[Letter]) -> None:
    def merged(x: Vector, y: Vector) -> Vector:
        return without_zeros(bilinear(lambda u, v: merge(u[0], v[0]), x, y))

    for a, b, c in product(letters, repeat=3):
        if merged(merge(a, b), {(c,): 1}) != merged({(a,): 1}, merge(b, c)):
            raise InvalidValueError(
                f"The bracket is not associative on the letters {a}, {b}, {c}, so Hoffman's maps "
                "are not defined. Make [[a, b], c] equal to [a, [b, c]]."
            )
