"""The commutative products on words under which maps convolve. The coproduct always cuts a word."""

from dataclasses import dataclass
from typing import Protocol

from . import quasi_shuffles, shuffles
from .letters import Letter, Letters
from .vectors import Vector, bilinear, without_zeros


class WordAlgebra(Protocol):
    """A Hopf algebra of words. It is hashable, so that it can be part of a cache key."""

    @property
    def keeps_letters(self) -> bool:
        """Whether a product only rearranges letters, which the routes by descents need."""

    def product(self, x: Vector, y: Vector) -> Vector: ...

    def antipode(self, word: Letters) -> Vector: ...


@dataclass(frozen=True)
class Shuffle:
    """The product of Stratonovich integrals."""

    keeps_letters = True

    def product(self, x: Vector, y: Vector) -> Vector:
        return shuffles.shuffle(x, y)

    def antipode(self, word: Letters) -> Vector:
        return {word[::-1]: (-1) ** len(word)}


SHUFFLE: WordAlgebra = Shuffle()


class LetterBracket(Protocol):
    """Commutative, associative and hashable. It raises if it leaves the alphabet."""

    def __call__(self, a: Letter, b: Letter, /) -> Vector:
        """The bracket as a combination of one-letter words: {(letter,): coefficient}."""


@dataclass(frozen=True)
class QuasiShuffle:
    """The product of Itô integrals: two letters may also merge into their bracket."""

    bracket: LetterBracket
    keeps_letters = False

    def product(self, x: Vector, y: Vector) -> Vector:
        return bilinear(lambda u, v: quasi_shuffles.quasi_shuffle_words(u, v, self.bracket), x, y)

    def antipode(self, word: Letters) -> Vector:
        return without_zeros(quasi_shuffles.antipode(word, self.bracket))
