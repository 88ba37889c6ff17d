"""The values of a map that should be zero."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from ...algebra.maps.endomorphism import Endomorphism, bind
from ...algebra.scalars.coefficients import Scalar
from ...algebra.scalars.decisions import decide_zero
from ...kernel.words.letters import Letters, sorted_words
from ...kernel.words.vectors import Vector
from ...printing.texts import Text
from ...runtime.progress import progress
from ...runtime.size_limits import capped_power, require
from ...stochastic.alphabets import Alphabet
from ...stochastic.facts import Fact
from .shortcuts import longest_by_definition

Key = TypeVar("Key")

# A false identity mostly fails at once, so it is given that chance before it may be refused.
_STEPS_BEFORE_ESTIMATE = 10**5
_STEPS_PER_TERM = 10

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
    if Fact.FREE_FIELDS in alphabet.facts:
        return values
    reduced = alphabet.relations.reduced(dict(values))
    return ((word, reduced[word]) for word in sorted_words(reduced) if reduced[word])


def _values(
    X: Endomorphism, alphabet: Alphabet, words: Sequence[Letters]
) -> Iterator[tuple[Letters, Vector]]:
    longest = longest_by_definition(alphabet)
    slow, quick = bind(X, alphabet, shortcuts=False), bind(X, alphabet)
    # A slow convolution shuffles about 2**n terms on a word of length n.
    is_slow = X.is_convolved and not (X.in_cuts and alphabet.algebra.keeps_letters)
    base, spent = min(len(alphabet.letters), 2), 0
    for word in progress(words, "verifying"):
        if is_slow and spent > _STEPS_BEFORE_ESTIMATE:
            lengths = Counter(map(len, words)).items()
            steps = sum(count * capped_power(base, length) for length, count in lengths)
            require(steps // _STEPS_PER_TERM, f"Convolving on all {len(words):,} words")
            is_slow = False
        spent += base ** min(len(word), 30)
        if value := (slow if len(word) <= longest else quick).on_word(word):
            yield word, value
