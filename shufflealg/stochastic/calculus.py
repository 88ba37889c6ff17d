"""The two calculi: what a word stands for, how words multiply, and which drift goes with them."""

from fractions import Fraction
from typing import ClassVar
from unicodedata import normalize

from sympy import Symbol
from sympy.core.symbol import Str

from ..algebra.scalars.exact import brief
from ..kernel.words import quasi_shuffles
from ..kernel.words.letters import Letters
from ..kernel.words.vectors import Vector
from ..kernel.words.word_algebras import SHUFFLE, LetterBracket, QuasiShuffle, WordAlgebra
from ..runtime.errors import InvalidTypeError, InvalidValueError
from .integrals import IteratedIntegral, Ito, Stratonovich
from .polynomials import Polynomial, polynomial_of_words


class Calculus(str):
    """``ITO`` or ``STRATONOVICH``. Each is the string that names it, and prints as that string."""

    __slots__ = ()
    #: The name in a sentence.
    label: ClassVar[str]
    #: What stands between a field and its dW.
    sign: ClassVar[str]
    #: The integral that a word stands for.
    integral: ClassVar[type[IteratedIntegral]]
    #: The drift in this calculus is Stratonovich's plus this multiple of Σ C_ij V_i V_j y.
    correction: ClassVar[Fraction]

    def algebra(self, bracket: LetterBracket) -> WordAlgebra:
        """The product and the antipode of words, for noises with this quadratic covariation."""
        raise NotImplementedError

    def to_stratonovich(self, word: Letters, bracket: LetterBracket) -> Vector:
        """The integral of a word as a sum of Stratonovich integrals."""
        raise NotImplementedError

    def from_stratonovich(self, word: Letters, bracket: LetterBracket) -> Vector:
        """A Stratonovich integral as a sum of the integrals of this calculus."""
        raise NotImplementedError

    def drift_shift(self, target: "Calculus") -> Fraction:
        """The multiple of Σ C_ij V_i V_j y that turns this calculus's drift into the target's."""
        return target.correction - self.correction

    def polynomial(self, vector: Vector) -> Polynomial:
        """A sum of words as a polynomial in the integrals of this calculus."""
        return polynomial_of_words(vector, self.integral.is_ito)

    def __reduce__(self) -> tuple[object, ...]:
        return as_calculus, (str(self),)


class _StratonovichCalculus(Calculus):
    __slots__ = ()
    label, sign, integral, correction = "Stratonovich", "∘", Stratonovich, Fraction(0)

    def algebra(self, bracket: LetterBracket) -> WordAlgebra:
        return SHUFFLE

    def to_stratonovich(self, word: Letters, bracket: LetterBracket) -> Vector:
        return {word: 1}

    from_stratonovich = to_stratonovich


class _ItoCalculus(Calculus):
    __slots__ = ()
    label, sign, integral, correction = "Itô", "", Ito, Fraction(1, 2)

    def algebra(self, bracket: LetterBracket) -> WordAlgebra:
        return QuasiShuffle(bracket)

    def to_stratonovich(self, word: Letters, bracket: LetterBracket) -> Vector:
        return quasi_shuffles.hoffman_log(word, bracket)

    def from_stratonovich(self, word: Letters, bracket: LetterBracket) -> Vector:
        return quasi_shuffles.hoffman_exp(word, bracket)


STRATONOVICH: Calculus = _StratonovichCalculus("stratonovich")
ITO: Calculus = _ItoCalculus("ito")
#: In the order of the flag of a factor: the calculus of ``(word, flag)`` is ``CALCULI[flag]``.
CALCULI = (STRATONOVICH, ITO)

_SPELLINGS = {"stratonovich": STRATONOVICH} | dict.fromkeys(("ito", "itô", "itō", "itó"), ITO)


def as_calculus(given: object, advice: str = "") -> Calculus:
    """The calculus of a name in any letter case. ``advice`` ends the message of a refusal."""
    name = given.name if isinstance(given, Str | Symbol) else given
    if isinstance(name, str) and (found := _SPELLINGS.get(normalize("NFC", name).strip().lower())):
        return found
    raise (InvalidValueError if isinstance(name, str) else _NoCalculusName)(
        f'calculus is "ito" or "stratonovich", not {brief(given)}. {advice}'.strip()
    )


class _NoCalculusName(InvalidTypeError, InvalidValueError):
    """Released programs catch a ValueError from ``Alphabet`` and a TypeError from ``SDE``."""
