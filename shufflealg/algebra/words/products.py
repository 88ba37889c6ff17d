"""The products and coproducts of words, for users."""

from collections.abc import Callable
from typing import Any

from sympy import Expr, S, Symbol

from ...kernel.words import shuffles, vectors
from ...kernel.words.letters import Letters, sorted_words
from ...kernel.words.vectors import distinct
from ...printing.escapes import SHUFFLE_SIGN
from ...printing.spelling import Binding, Spelled, Speller
from ...printing.typed_bases import TypedExpr
from ...runtime.errors import InvalidValueError
from ..scalars.arguments import Words
from ..scalars.coefficients import to_sympy
from ..scalars.exact import as_expression
from .bridge import HeldProduct, fold, to_formal_vector, to_vector
from .indexed_symbols import lettered_sum
from .word import TensorPair, Word, word_sum
from .word_input import as_letters, is_spelling, warn_of_number, warn_of_numbers


def shuffle(*factors: Words) -> Expr:
    """The shuffle product, expanded.

    ua ⧢ vb = (u ⧢ vb) a + (ua ⧢ v) b for letters a and b, and the empty word is the unit. Then
    J_u J_v = J_(u ⧢ v). See Ebrahimi-Fard et al., doi:10.1098/rspa.2012.0024, section 2.

    Parameters
    ----------
    *factors : Expr or str
        A sum of words, or one word as a string or a list of letters.

    Returns
    -------
    Expr
        A sum of words.

    Examples
    --------
    >>> shuffle("12", "1")
    2*Word("112") + Word("121")
    """
    warn_of_numbers(*factors)
    return word_sum(fold(shuffles.shuffle, [to_formal_vector(x) for x in factors]))


def concat(*factors: Words) -> Expr:
    """The concatenation product, expanded.

    u · v = uv, and so V_u V_v = V_uv. See Ebrahimi-Fard et al., doi:10.1098/rspa.2012.0024,
    section 2.

    Parameters
    ----------
    *factors : Expr or str
        A sum of words, or one word as a string or a list of letters.

    Returns
    -------
    Expr
        A sum of words.

    Examples
    --------
    >>> concat(Word("1") + Word("2"), "0")
    Word("10") + Word("20")
    """
    warn_of_numbers(*factors)
    return word_sum(fold(vectors.concatenate, [to_vector(x) for x in factors]))


def half_shuffle(x: Words, y: Words) -> Expr:
    """The shuffles of x and y that end with the last letter of y: the integral of x against y.

    ``half_shuffle(x, y) + half_shuffle(y, x)`` is the shuffle. The empty word is a constant, so
    it gives 0 as y; two empty words have no half-shuffle.

    On words it is (u, vb) ↦ (u ⧢ v) b.

    Parameters
    ----------
    x, y : Expr or str
        A sum of words, or one word as a string or a list of letters.

    Returns
    -------
    Expr
        A sum of words.

    Examples
    --------
    >>> half_shuffle("1", "23")
    Word("123") + Word("213")
    """
    warn_of_numbers(x, y)
    left, right = to_vector(x), to_vector(y)
    if () in left and () in right:
        raise InvalidValueError(
            "Both arguments of half_shuffle hold the empty word, and 1 ⧢ 1 has no halves. "
            "Remove the constant term of one: augmentation(x)."
        )
    return word_sum(shuffles.half_shuffle(left, right))


def lie_bracket(x: Words, y: Words) -> Expr:
    """The commutator of concatenation.

    [x, y] = xy − yx. See Reutenauer, Free Lie Algebras (1993).

    Parameters
    ----------
    x, y : Expr or str
        A sum of words, or one word as a string or a list of letters.

    Returns
    -------
    Expr
        A sum of words.

    Examples
    --------
    >>> lie_bracket("1", "2")
    Word("12") - Word("21")
    """
    # A number has no bracket but 0, so it is a slip even beside a word.
    warn_of_number(x if isinstance(y, Expr) or is_spelling(y) else y)
    return word_sum(vectors.commutator(to_vector(x), to_vector(y)))


def deconcatenate(x: Words) -> Expr:
    """The sum over all ways to cut each word in two.

    Δ(w) = Σ u ⊗ v over w = uv. It is dual to concatenation. See Ebrahimi-Fard et al.,
    doi:10.1098/rspa.2012.0024, section 2.

    Parameters
    ----------
    x : Expr or str
        A sum of words, or one word as a string or a list of letters.

    Returns
    -------
    Expr
        A sum of ``TensorPair``s.

    Examples
    --------
    >>> deconcatenate("12")
    TensorPair("", "12") + TensorPair("1", "2") + TensorPair("12", "")
    """
    return _coproduct(shuffles.deconcatenate, x)


def deshuffle(x: Words) -> Expr:
    """The sum over all ways to deal each word's letters into two words.

    Δ′(w) = Σ ⟨u ⧢ v, w⟩ u ⊗ v over all u and v. It is dual to the shuffle. See Ebrahimi-Fard et
    al., doi:10.1098/rspa.2012.0024, section 2.

    Parameters
    ----------
    x : Expr or str
        A sum of words, or one word as a string or a list of letters.

    Returns
    -------
    Expr
        A sum of ``TensorPair``s.

    Examples
    --------
    >>> deshuffle("11")
    TensorPair("", "11") + 2*TensorPair("1", "1") + TensorPair("11", "")
    """
    return _coproduct(shuffles.deshuffle, x)


def _coproduct(on_word: Callable[[Letters], dict[Any, int]], x: Words) -> Expr:
    pairs = vectors.linear(on_word, to_vector(x))
    return lettered_sum(TensorPair, {TensorPair._key(*pair): c for pair, c in pairs.items()})


def terms(x: Words) -> dict[Letters, Expr]:
    """``{letters: coefficient}`` of the expanded sum, by length and then lexicographic.

    Parameters
    ----------
    x : Expr or str
        A sum of words, or one word as a string or a list of letters.

    Returns
    -------
    dict
        From tuples of letters to non-zero coefficients.

    Examples
    --------
    >>> terms((1 + Word("1"))**2)
    {(): 1, (1,): 2, (1, 1): 2}
    """
    vector = to_vector(x)
    values = {key: to_sympy(value) for key, value in distinct(vector).items()}
    return {word: values[id(vector[word])] for word in sorted_words(vector)}


def coefficient(x: Words, word: Words) -> Expr:
    """The coefficient of a word once x is expanded, which ``x.coeff`` does not do.

    Parameters
    ----------
    x : Expr or str
        A sum of words, or one word as a string or a list of letters.
    word : Word or str
        One word. The empty word is 1.

    Returns
    -------
    Expr
        A scalar.

    Examples
    --------
    >>> coefficient((Word("1") + Word("2"))**2, "12")
    2
    """
    return to_sympy(to_vector(x).get(as_letters(word), 0))


class ShuffleProduct(Spelled, HeldProduct, TypedExpr):
    """A shuffle that is held for display. ``doit`` works it out.

    Parameters
    ----------
    *factors : Expr or str
        A sum of words, or one word as a string or a list of letters.

    Examples
    --------
    >>> held = ShuffleProduct("1", "2")
    >>> held.doit()
    Word("12") + Word("21")
    """

    is_commutative = True
    is_number = False
    _binding = Binding.PRODUCT

    def __new__(cls, *factors: Words) -> Any:
        args = [
            Word._from_letters(as_letters(x))
            if is_spelling(x)
            else as_expression(x, "a sum of words")
            for x in factors
        ]
        if len(args) < 2:
            return args[0] if args else S.One
        return Expr.__new__(cls, *args)

    def doit(self, **hints: Any) -> Expr:
        """Work the shuffle out.

        Parameters
        ----------
        **hints
            Passed on to the factors, as in SymPy.

        Returns
        -------
        Expr
            A sum of words.

        Examples
        --------
        >>> ShuffleProduct("1", "1").doit()
        2*Word("11")
        """
        return shuffle(*(factor.doit(**hints) for factor in self.args))

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        changes = [(place, factor.diff(symbol)) for place, factor in enumerate(self.args)]
        return sum(
            (self.func(*self.args[:i], d, *self.args[i + 1 :]) for i, d in changes if d != 0),
            S.Zero,
        )

    def _spell(self, speller: Speller) -> str:
        if speller.dialect == "python":
            return f"ShuffleProduct({speller.listed(self.args, speller.show)})"
        sign = SHUFFLE_SIGN if speller.dialect == "latex" else "⧢"
        return f" {sign} ".join(speller.operand(factor, Binding.POWER) for factor in self.args)

    #: Between a sum's and a product's, so that SymPy brackets it in both.
    precedence = 45
