"""Words, and the hooks that make ``*`` and ``**`` shuffle them."""

from typing import Any

from sympy import Expr, Mul, S

from ...kernel.words import shuffles
from ...kernel.words.letters import Letters
from ...kernel.words.vectors import Vector
from ...printing.spelling import Binding, Speller
from ...printing.sympy_internals import after_construction
from ...runtime.collector import collection_paused
from ...runtime.errors import InvalidValueError
from ..scalars.coefficients import to_scalar
from ..scalars.exact import NonScalar, brief, holds_non_scalar, t
from .indexed_symbols import Lettered, LetteredPair, lettered_sum
from .step_length import warn_of_substitution
from .word_input import WordSymbol


class Word(NonScalar, WordSymbol, Lettered):
    """A word, standing for an iterated Stratonovich integral. Products of words are shuffles.

    Letter 0 is time, and the first letter is the innermost integral. The empty word is 1.

    Parameters
    ----------
    *items : str, int, Symbol or list
        The letters: "012", or 0, 1, 2, or a list. Commas separate longer letters, as in "1,10".
        A Symbol, or a name in a string, stands for any noise.

    Examples
    --------
    >>> Word("1") * Word("2")
    Word("12") + Word("21")
    >>> Word("012") == Word(0, 1, 2) == Word([0, 1, 2])
    True
    >>> Word("1,10,2").letters
    (1, 10, 2)
    """

    __slots__ = ()

    @classmethod
    def _from_letters(cls, flat: Letters) -> Any:
        return cls._node(flat) if flat else S.One

    @property
    def letters(self) -> Letters:
        """The letters: ints, and Symbols for named ones.

        Examples
        --------
        >>> Word("0i").letters
        (0, i)
        """
        return self._flat

    def __mul__(self, other: Any) -> Any:
        # Going through Mul would leave the result in SymPy's cache, a thousand results deep.
        if type(other) is Word:
            with collection_paused():
                total = shuffles.shuffle_words(self._flat, other._flat)
                return lettered_sum(Word, total, {*self._flat, *other._flat})
        return super().__mul__(other)

    def _eval_subs(self, old: Any, new: Any) -> Any:
        if old == t:  # t = 1 is the usual way to read a sum of words
            warn_of_substitution(self, new, is_harmless=lambda value: value.is_number)
        return super()._eval_subs(old, new)

    def _eval_power(self, exponent: Expr) -> Expr:
        return word_sum(shuffles.shuffle_power({self._flat: 1}, shuffle_exponent(self, exponent)))

    def _spell_symbol(self, speller: Speller) -> str:
        return spell_word(speller, self._flat)


class TensorPair(NonScalar, LetteredPair):
    """u ⊗ v for two words, as the coproducts return it. ``.pair`` gives their letters.

    Parameters
    ----------
    u, v : Word or str
        The two words. Either may be empty.

    Examples
    --------
    >>> TensorPair("12", "").pair
    ((1, 2), ())
    """

    __slots__ = ()
    _binding = Binding.PRODUCT

    def _spell_symbol(self, speller: Speller) -> str:
        sign = r" \otimes " if speller.dialect == "latex" else " ⊗ "
        return sign.join(spell_word(speller, word) for word in self.pair)


def spell_word(speller: Speller, letters: Letters) -> str:
    """A printer's ``word_symbol`` is the letter that carries the index; "" leaves the word bare."""
    if not letters:
        return r"\mathbf{1}" if speller.dialect == "latex" else "𝟏"
    symbol = speller.setting("word_symbol", "w")
    return speller.subscripted(symbol, letters) if symbol else speller.index(letters)


def word_sum(vector: Vector) -> Expr:
    return lettered_sum(Word, vector)


def shuffle_exponent(base: Expr, exponent: Expr) -> int:
    if exponent.is_Integer and exponent >= 0:
        return int(exponent)
    if exponent.is_negative:
        raise InvalidValueError(
            f"{brief(base)} is in a denominator, and words and integrals have no inverse here. "
            "Divide by scalars only. To solve or expand in a parameter, work on the "
            "coefficients: terms(x) or coefficient(x, w)."
        )
    raise InvalidValueError(
        f"({brief(base)})**({brief(exponent)}) is not a sum of words. The exponent of a shuffle "
        "power must be one of 0, 1, 2, ...; substitute it first if it is a symbol."
    )


def _shuffle_factors(product: Expr) -> Expr:
    words = [factor for factor in product.args if type(factor) is Word]
    if len(words) < 2 or not product.is_Mul:
        return product
    total = shuffles.shuffle_words(words[0].letters, words[1].letters)
    for word in words[2:]:
        total = shuffles.shuffle(total, {word.letters: 1})
    rest = Mul(*(factor for factor in product.args if type(factor) is not Word))
    if rest.is_Rational:
        scale = to_scalar(rest)
        return word_sum(total if scale == 1 else {w: scale * c for w, c in total.items()})
    shuffled = word_sum(total)
    if not shuffled.is_Add or holds_non_scalar(rest):
        return rest * shuffled
    return shuffled.func(*(rest * term for term in shuffled.args))


def _flatten_square(product: Expr) -> Expr:
    """SymPy leaves the 2*w11 that it gets for w1*w1 nested inside a larger product."""
    if any(f.is_Mul and any(type(g) is Word for g in f.args) for f in product.args):
        return Mul(*(g for f in product.args for g in Mul.make_args(f)))
    return product


def _refuse_exponent(power: Expr) -> Expr:
    if power.is_Pow and isinstance(power.exp, Word):
        raise InvalidValueError(
            f"The word {power.exp} is in an exponent. Only sums and products of words are defined."
        )
    return power


after_construction(Word, Mul=_shuffle_factors, Pow=_refuse_exponent)
after_construction(Mul, Mul=_flatten_square)
