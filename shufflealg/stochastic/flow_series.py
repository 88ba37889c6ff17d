"""Series of the flow over an alphabet."""

from typing import Any

from sympy import Expr

from ..algebra.arguments import as_count
from ..algebra.expansions import Expansion
from ..algebra.maps.arithmetic import as_map
from ..algebra.maps.base import BoundMap, bind
from ..algebra.maps.functions import log_star
from ..algebra.maps.named import identity
from ..algebra.words import Word, word_sum
from ..kernel import lyndon
from ..kernel.letters import Letters, rearrangements
from ..runtime.progress import progress
from ..runtime.size_limits import require
from .spaces import WordSpace, as_alphabet, as_space


def expansion(X: Any, space: WordSpace) -> Expansion:
    """The sum of X(w) V_w over the words of a space.

    >>> from shufflealg import sinhlog
    >>> expansion(sinhlog(identity), WordSpace([1, 2], range(3)))["12"]
    Word("12")/2 - Word("21")/2
    """
    words = as_space(space).letter_tuples
    bound = bind(as_map(X), space.alphabet)
    _require_room(bound, words)
    terms, held = {}, 0
    for word in progress(words, "expanding"):
        image = bound.on_word(word)
        require(held := held + len(image), "This expansion")
        terms[word] = word_sum(image)
    return Expansion.from_terms(terms, max(map(len, words), default=0), "words")


def _require_room(bound: BoundMap, words: list[Letters]) -> None:
    """Estimate from a few evenly spaced words."""
    if len(words) > 1000:
        sample = words[len(words) // 7 :: len(words) // 7 + 1]
        sizes = sorted(len(bound.on_word(word)) for word in sample)
        require(sizes[len(sizes) // 2] * len(words), "This expansion")


def chen_strichartz(alphabet: Any, depth: Any) -> Expansion:
    """The logarithm of the flow in standard Lyndon brackets, through length ``depth``.

    >>> chen_strichartz([1, 2], 2)["12"]
    Word("12")/2 - Word("21")/2
    """
    space = WordSpace(alphabet, range(as_count(depth, "The depth") + 1))
    letters = space.alphabet.letters
    mixed = [letters[k % len(letters)] for k in range(min(space.lengths[-1], 1000))]
    require(space.dimension * rearrangements(mixed) // 2, f"The Lie series to depth {depth}")
    return expansion(log_star(identity), space).in_brackets()


def lyndon_words(alphabet: Any, depth: Any) -> list[Expr]:
    """The Lyndon words of length at most ``depth``, by length and then lexicographic.

    >>> lyndon_words([1, 2], 3)
    [Word("1"), Word("2"), Word("12"), Word("112"), Word("122")]
    """
    found = lyndon.lyndon_words(as_alphabet(alphabet).letters, as_count(depth, "The depth"))
    return [Word.from_letters(word) for word in found]
