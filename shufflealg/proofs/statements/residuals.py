"""The values of a map that should be zero."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from ...algebra.maps.endomorphism import Endomorphism, bind
from ...algebra.scalars.coefficients import Scalar
from ...algebra.scalars.decisions import decide_zero
from ...kernel.words.letters import Letters, sorted_words
from ...kernel.words.vectors import Vector
from ...printing.texts import Text
from ...runtime.progress import progress
from ...stochastic.alphabets import Alphabet
from ...stochastic.facts import Fact
from .shortcuts import longest_by_definition

Key = TypeVar("Key")

UNSETTLED = Text("SymPy cannot tell whether a coefficient of the difference is zero")


def all_of(answers: Iterable[bool | None]) -> bool | None:
    """The three-valued "and"."""
    found = set(answers)
    return False if False in found else None if None in found else True


def is_zero(vector: Mapping[Key, Scalar]) -> bool | None:
    return all_of(map(decide_zero, set(vector.values())))


def residuals(
    X: Endomorphism, alphabet: Alphabet, words: Sequence[Letters]
) -> Iterator[tuple[Letters, Vector]]:
    """The non-zero coefficients of Σ X(w) V_w, in a basis of what the relations leave."""
    values = _values(X, alphabet, words)
    if Fact.FREE_FIELDS in alphabet._facts:
        return values
    reduced = alphabet._relations.reduced(dict(values))
    return ((word, reduced[word]) for word in sorted_words(reduced) if reduced[word])


def _values(
    X: Endomorphism, alphabet: Alphabet, words: Sequence[Letters]
) -> Iterator[tuple[Letters, Vector]]:
    longest = longest_by_definition(alphabet)
    slow, quick = bind(X, alphabet, shortcuts=False), bind(X, alphabet)
    for word in progress(words, "verifying"):
        if value := (slow if len(word) <= longest else quick).on_word(word):
            yield word, value
