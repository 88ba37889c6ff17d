"""Series of the flow over an alphabet."""

from collections import Counter
from collections.abc import Iterable
from math import comb
from typing import cast

from ..algebra.expansions.arithmetic import Parts, join, words_to_brackets
from ..algebra.expansions.context import Context
from ..algebra.expansions.field_series import Expansion
from ..algebra.expansions.summed_series import SummedExpansion
from ..algebra.maps.arithmetic import as_map
from ..algebra.maps.endomorphism import BoundMap, Endomorphism, bind
from ..algebra.maps.functions import log_star
from ..algebra.maps.named import identity
from ..algebra.scalars.arguments import Exact, Grade, as_count
from ..algebra.words.word import Word
from ..kernel.lie import lyndon
from ..kernel.words.extents import Extent
from ..kernel.words.letters import Letters, require_grading
from ..runtime.errors import InvalidValueError
from ..runtime.progress import progress
from ..runtime.size_limits import require, term_cost
from .alphabets import Alphabet, as_alphabet
from .every_noise import summed_terms
from .spaces import WordSpace, as_space


def expansion(X: Endomorphism | Exact, space: WordSpace) -> Expansion:
    """The series Σ X(w) V_w over the words w of a space.

    For X = id it is the flow's stochastic Taylor series. See Ebrahimi-Fard et al.,
    doi:10.1098/rspa.2012.0024, section 2.

    Parameters
    ----------
    X : Endomorphism
        The map that gives the coefficients.
    space : WordSpace
        Its grading and its highest grade become those of the series. With ``Alphabet(d)`` for a
        Symbol d, the terms are sums over named letters.

    Returns
    -------
    Expansion
        Its coefficients are sums of words, or of Itô integrals if the alphabet is Itô's.

    Examples
    --------
    >>> from shufflealg import sinhlog
    >>> expansion(sinhlog(identity), WordSpace([1, 2], range(3)))["12"]
    Word("12")/2 - Word("21")/2
    """
    if not as_space(space).alphabet._is_finite:
        terms = summed_terms(as_map(X), space)
        return Expansion(terms, space.lengths[-1], "words", space.grading, space.alphabet)
    words, held = space._letter_tuples, 0
    bound = bind(as_map(X), space.alphabet)
    _require_room(bound, words)
    terms = {}
    for word in progress(words, "expanding"):
        image = bound.on_word(word)
        require(held := held + term_cost(len(image), len(word)), "This expansion")
        terms[word] = space.alphabet._write_words(image)
    extent = Extent.through(space.lengths[-1], space.grading)
    return Expansion._from_terms(terms, extent, "words", context_of(space.alphabet))


def context_of(alphabet: Alphabet) -> Context:
    """Standard Brownian motion is not named, as every call assumes it."""
    return Context.of(None if alphabet._has_standard_driver else alphabet)


def _require_room(bound: BoundMap, words: list[Letters]) -> None:
    """Estimate from a few evenly spaced words."""
    if len(words) > 1000:
        sample = words[len(words) // 7 :: len(words) // 7 + 1]
        sizes = sorted(len(bound.on_word(word)) for word in sample)
        require(sizes[len(sizes) // 2] * len(words), "This expansion")


def chen_strichartz(
    alphabet: Alphabet | Iterable[object], depth: Grade, grading: str = "length"
) -> Expansion:
    """The logarithm of the flow, Σ log⋆(id)(w) V_w, in standard Lyndon brackets.

    For a symbolic number of noises it is Σ log⋆(id)(w) [V_a, [V_b, ... V_c]] / n over the words
    w = a b ... c of each length n, by the theorem of Dynkin, Specht and Wever.

    Parameters
    ----------
    alphabet : Alphabet or list of letters
    depth : int
        The highest grade.
    grading : {"length", "variance"}
        The grade of a word: its length, or its length with the letter 0 counted twice.

    Returns
    -------
    Expansion
        Its coefficients are sums of words.

    Examples
    --------
    >>> chen_strichartz([1, 2], 2)["12"]
    Word("12")/2 - Word("21")/2
    >>> list(chen_strichartz([0, 1], 4, grading="variance"))
    [(0,), (1,), (0, 1), (0, 1, 1)]
    """
    alphabet, depth = as_alphabet(alphabet), as_count(depth, "The depth")
    grading, work = require_grading(grading), f"The Lie series to depth {depth}"
    if alphabet._word_is_ito:
        raise InvalidValueError(
            "The logarithm of the flow is a Lie series in Stratonovich's calculus only. Compute it "
            'without calculus="ito", and rewrite its coefficients with to_ito.'
        )
    if not alphabet._is_finite:
        space = WordSpace(alphabet, range(depth + 1), grading)
        return cast(SummedExpansion, expansion(log_star(identity), space))._lie_part()
    # One letter has no bracket, so its series ends at once.
    reach = depth if len(alphabet.letters) > 1 else min(depth, 2)
    space = WordSpace(alphabet, range(reach + 1), grading)
    require(space.dimension, work)
    # About one word in ``reach`` is a Lyndon word. Its logarithm and its bracket's term are held.
    require(2 * _pairs_of_rearrangements(space) // max(reach, 3), work)
    logarithm, words = bind(log_star(identity)), [*filter(lyndon.is_lyndon, space._letter_tuples)]
    series = {word: Parts(logarithm.on_word(word).items()) for word in progress(words, "expanding")}
    found = words_to_brackets(series, on_lyndon_words=True)
    terms = {word: join(parts) for word, parts in found.items()}
    extent = Extent.through(depth, grading)
    return Expansion._from_terms(terms, extent, "brackets", context_of(alphabet))


def _pairs_of_rearrangements(space: WordSpace) -> int:
    """The logarithm of a word holds only its rearrangements, so this bounds the terms."""
    depth, pairs = space.lengths[-1], Counter({(0, 0): 1})  # by length and grade
    for letter in space.alphabet.letters:
        step, before = space._grade_of((letter,)), list(pairs.items())
        for (length, grade), count in before:
            for k in range(1, (depth - grade) // step + 1):
                pairs[length + k, grade + k * step] += count * comb(length + k, k) ** 2
    return pairs.total()


def lyndon_words(alphabet: Alphabet | Iterable[object], depth: Grade) -> list[Word]:
    """The words that are smaller than all their rotations.

    Parameters
    ----------
    alphabet : Alphabet or list of letters
    depth : int
        The greatest length.

    Returns
    -------
    list of Word
        By length, and then in lexicographic order.

    Examples
    --------
    >>> lyndon_words([1, 2], 3)
    [Word("1"), Word("2"), Word("12"), Word("112"), Word("122")]
    """
    found = lyndon.lyndon_words(as_alphabet(alphabet).letters, as_count(depth, "The depth"))
    return [Word._from_letters(word) for word in found]
